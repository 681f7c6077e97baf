package io.polyspline.ritz;

import io.polyspline.quadrature.Approximation;
import io.polyspline.quadrature.Box;
import io.polyspline.space.Dissection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses a space whose solution is well nearer the truth than any in a trial's: halved intervals and one more degree,
 * with knots at the data's breaks, and more wherever the data has detail that both spaces could otherwise miss alike.
 */
final class ReferenceMesh {
    /** Any trial may spend this on its reference, which is about a tenth of a second. */
    private static final double FREE_WORK = 3e9;

    /** By dimension, a larger trial may spend this many of its own solves. In 3D that buys a degree, and no halving. */
    private static final double[] SOLVES = {64, 64, 10};

    /** Half a minute, and 512 MiB. */
    private static final double MOST_WORK = 1e12;

    private static final double MOST_NUMBERS = 1 << 26;

    /** A patch's detail is what its coefficients hold down to this share of the largest. */
    private static final double DETAIL = 0.03;

    /** Thinner intervals, as a share of the axis, would lose more to rounding than they resolve. */
    private static final double THINNEST = 1e-7;

    /** A singular corner gets this many layers, each a quarter as thick as the last. */
    private static final int LAYERS = 5;

    final int degree;
    private final PdeData data;
    private final double allowance;
    private final List<TreeSet<Double>> edges = new ArrayList<>();

    ReferenceMesh(PdeData data, double[][] knots, int trialDegree) {
        this.data = data;
        int dimension = knots.length;
        double boxes = Stream.of(knots).mapToDouble(axis -> axis.length - 1).reduce(1, (a, b) -> a * b);
        allowance = allowance(dimension, trialDegree, boxes);
        Plan plan = plan(dimension, trialDegree, boxes);
        degree = plan.degree();
        for (int axis = 0; axis < dimension; axis++) {
            edges.add(new TreeSet<>(List.of(knots[axis][0], knots[axis][knots[axis].length - 1])));
        }
        for (int axis = 0; axis < dimension; axis++) {
            addKnots(axis, knots[axis], plan.step());
        }
        Set<List<Double>> breaks = new HashSet<>();
        all().flatMap(one -> one.cuts().stream())
                .filter(Approximation.Cut::isBreak)
                .forEach(cut -> addBreak(cut.axis(), cut.at(), breaks));
        addDetail();
        if (dimension > 1) {
            gradeCorners();
        }
    }

    /** A degree, and intervals that each span {@code step} of the trial's, before the data adds any. */
    record Plan(int dimension, int degree, double step, double trialBoxes) {
        double work() {
            return Dissection.work(dimension, degree, trialBoxes / Math.pow(step, dimension));
        }

        double numbers() {
            return Dissection.numbers(dimension, degree, trialBoxes / Math.pow(step, dimension));
        }

        boolean isWithin(double allowance) {
            return work() <= allowance && numbers() <= MOST_NUMBERS;
        }
    }

    private static double allowance(int dimension, int degree, double boxes) {
        return Math.min(MOST_WORK, FREE_WORK + SOLVES[dimension - 1] * Dissection.work(dimension, degree, boxes));
    }

    /** The richest that can be afforded. On a large grid in 3D it trades intervals for degrees. */
    static Plan plan(int dimension, int degree, double boxes) {
        double allowance = allowance(dimension, degree, boxes);
        Stream<Plan> coarser = DoubleStream.iterate(1, step -> 2 * step)
                .boxed()
                .flatMap(step -> Stream.of(2, 1).map(more -> new Plan(dimension, degree + more, step, boxes)));
        return Stream.concat(Stream.of(new Plan(dimension, degree + 1, 0.5, boxes)), coarser)
                .filter(plan -> plan.isWithin(allowance))
                .findFirst()
                .orElseThrow();
    }

    double[][] knots() {
        return edges.stream()
                .map(axis -> axis.stream().mapToDouble(Double::doubleValue).toArray())
                .toArray(double[][]::new);
    }

    private Stream<Approximation> all() {
        return Stream.of(data.coefficients.values(), data.holds, data.heldValues, data.fluxes, List.of(data.source))
                .flatMap(some -> some.stream());
    }

    private void addKnots(int axis, double[] knots, double step) {
        for (double place = step; place < knots.length - 1; place += step) {
            int knot = (int) place;
            edges.get(axis).add(knots[knot] + (place - knot) * (knots[knot + 1] - knots[knot]) + 0.0);
        }
    }

    /** A knot that all but meets a break gives way to it, since the sliver between them would cost digits. */
    private void addBreak(int axis, double at, Set<List<Double>> breaks) {
        TreeSet<Double> own = edges.get(axis);
        if (add(axis, at, 0) || own.contains(at)) {
            breaks.add(List.of((double) axis, at));
            Double below = own.lower(at);
            Double above = own.higher(at);
            if (below != null && above != null) {
                double near = at - below < above - at ? below : above;
                boolean inner = near > own.first() && near < own.last();
                if (inner
                        && Math.abs(near - at) < DETAIL * (above - below)
                        && !breaks.contains(List.of((double) axis, near))) {
                    own.remove(near);
                }
            }
        }
    }

    /** Adds an edge unless another is within some distance, or the allowance is spent. */
    private boolean add(int axis, double at, double apart) {
        TreeSet<Double> own = edges.get(axis);
        double boxes = edges.stream().mapToDouble(one -> one.size() - 1).reduce(1, (a, b) -> a * b);
        return at > own.first()
                && at < own.last()
                && own.subSet(at - apart, true, at + apart, true).isEmpty()
                && new Plan(edges.size(), degree, 1, boxes * own.size() / (own.size() - 1)).isWithin(allowance)
                && own.add(at + 0.0);
    }

    /** Patches take their turn by how much of the solution their variation may account for. */
    private void addDetail() {
        record Detail(Box box, int axis, int waves, double effect) {}
        List<Detail> details = new ArrayList<>();
        all().forEach(one -> one.patches().forEach(patch -> {
            Box box = patch.box();
            double usual = one.size() / one.whole().size();
            for (int axis = 0; axis < edges.size(); axis++) {
                double swing =
                        DoubleStream.of(patch.spectrum(axis)).skip(1).max().orElse(0);
                double effect = swing
                        / usual
                        * Math.sqrt(box.size() / one.whole().size())
                        * box.width(axis)
                        / data.whole.width(axis);
                if (swing > 0) {
                    details.add(new Detail(box, axis, patch.degree(axis, DETAIL * swing), effect));
                }
            }
        }));
        details.sort(Comparator.comparingDouble(detail -> -detail.effect()));
        for (Detail detail : details) {
            int pieces = (int) Math.ceil(1.5 * detail.waves() / (degree + 1));
            double spacing = detail.box().width(detail.axis()) / pieces;
            for (int i = 0; i <= pieces && spacing > THINNEST * data.whole.width(detail.axis()); i++) {
                add(detail.axis(), detail.box().at(detail.axis(), i / (double) pieces), spacing / 2);
            }
        }
    }

    /** The solution is singular where jumps of the diffusion cross, and where the boundary's condition changes. */
    private void gradeCorners() {
        for (int layer = 0; layer < LAYERS; layer++) {
            for (int axis = 0; axis < edges.size(); axis++) {
                for (double at : corners(axis)) {
                    TreeSet<Double> own = edges.get(axis);
                    for (Double next : Arrays.asList(own.lower(at), own.higher(at))) {
                        if (next != null && Math.abs(next - at) > 4 * THINNEST * data.whole.width(axis)) {
                            add(axis, at + (next - at) / 4, 0);
                        }
                    }
                }
            }
        }
    }

    private double[] corners(int axis) {
        DoubleStream faces = IntStream.range(0, 2)
                .filter(side -> !data.holds.get(2 * axis + side).cuts().isEmpty())
                .mapToDouble(side -> data.whole.end(axis, side));
        Stream<Approximation> jumping =
                Stream.concat(data.problem.weakForm().fluxTerms().stream().map(data::coefficient), data.holds.stream());
        return DoubleStream.concat(faces, jumping.flatMapToDouble(one -> one.breaks(axis)))
                .distinct()
                .toArray();
    }
}
