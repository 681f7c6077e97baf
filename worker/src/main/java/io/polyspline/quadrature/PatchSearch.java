package io.polyspline.quadrature;

import io.polyspline.formula.Enclosure;
import io.polyspline.network.Legendre;
import io.polyspline.problem.Points;
import io.polyspline.quadrature.Approximation.Cut;
import io.polyspline.quadrature.Approximation.Task;
import io.polyspline.quadrature.Approximation.Use;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Cuts the patch of an {@link Approximation} that is most in doubt, until all are resolved or there are too many. */
final class PatchSearch {
    /** By the number of free axes. Each costs about a second at most. Even counts keep the points off the middle. */
    private static final Effort[] EFFORTS = {
        new Effort(1, 0, 1, 0),
        new Effort(20, 1e-14, 4000, 0),
        new Effort(16, 1e-12, 4000, 0),
        new Effort(12, 1e-10, 1000, 0)
    };

    /** For the lines through a patch that stays rough. */
    private static final Effort ON_A_LINE = new Effort(12, 1e-7, 24, 1e-7);

    /** Such a patch keeps its moments up to this degree, from two numbers of lines per axis that show their own error. */
    private static final int ROUGH_DEGREE = 3;

    private static final int[] LINES = {4, 6};

    /** Samples whose last coefficients are this share of their size say little about the integral. */
    private static final double UNRESOLVED = 1e-2;

    /** The share of the samples' size that the transform to coefficients loses. */
    private static final double ROUNDING = 2e-14;

    /** Terms that cancel, as in the derivatives of sin(x) / x, may leave this much more. */
    private static final double NOISE = 1e-8;

    /** The least width as a share of the whole, which leaves 1e-6 of the integral of x^-0.9. */
    private static final double FINEST = 1e-60;

    /** Beside a held face, a finer patch would lose more to cancellation than it gains. */
    private static final double FINEST_WHEN_HELD = 1e-15;

    /** At the least width, abs(x - 0.3)^-0.7 leaves less than this share in doubt, and 1 / x leaves far more. */
    private static final double DIVERGENT = 1e-4;

    /** An enclosure with no bound is taken to hide this many times the usual size. */
    private static final double UNBOUNDED = 1e6;

    private final Task task;
    private final Box whole;
    private final Effort effort;
    private final Roughness roughness;
    private final List<Cut> cuts = new ArrayList<>();
    private final List<Candidate> leaves = new ArrayList<>();
    private double size;

    /**
     * @param tolerance the doubt that one patch may leave, as a share of the formula's size
     * @param blur as {@link Roughness} takes it
     */
    private record Effort(int points, double tolerance, int patches, double blur) {}

    private final class Candidate {
        final Patch patch;
        final Enclosure enclosure;
        final double least;
        final double largest;

        /** What an error of 1 all over the patch counts. */
        final double weight;

        /** Its share of {@link PatchSearch#size}. */
        final double content;

        final double doubt;
        double tail;
        int tailAxis;

        Candidate(Box box) {
            int[] counts = new int[box.dimension()];
            Arrays.setAll(counts, axis -> box.width(axis) > 0 ? effort.points() : 1);
            double[] samples = Patch.sample(task.values(), box, counts);
            patch = Patch.through(box, counts, samples);
            enclosure = roughness.inside(box);
            double low = samples[0];
            double high = samples[0];
            double sum = 0;
            for (double sample : samples) {
                low = Math.min(low, sample);
                high = Math.max(high, sample);
                sum += Math.abs(sample);
            }
            least = enclosure.hidden() > 0 && enclosure.low() > 0 ? Math.min(low, enclosure.low()) : low;
            largest = Math.max(high, -low);
            double spread = high - low;
            box.freeAxes().forEach(axis -> findTail(axis, spread));
            weight = box.size() * nearness(box, task.heldFaces(), 1) / (task.use() == Use.POSITIVE ? least : 1);
            // A source may have no finite integral at the boundary, and must not set the scale by that.
            content = task.use() == Use.POSITIVE ? 0 : sum / samples.length * box.size() * nearness(box, -1, 1e3);
            double usual = Math.max(largest, (size + content) / whole.size());
            double hidden = enclosure.isBounded() ? enclosure.hidden() : UNBOUNDED * (usual > 0 ? usual : 1);
            doubt = weight * Math.max(tail, enclosure.hidden() > 0 ? hidden : 0);
        }

        /** Two coefficients, since symmetry cancels every other one. The points' own rounding does not count. */
        private void findTail(int axis, double spread) {
            double[] spectrum = patch.spectrum(axis);
            double last = Math.max(spectrum[spectrum.length - 1], spectrum[spectrum.length - 2]);
            if (last
                    > Math.max(
                            tail,
                            ROUNDING * largest
                                    + effort.points() * spread * patch.box.ulp(axis) / patch.box.width(axis))) {
                tail = last;
                tailAxis = axis;
            }
        }

        Optional<Cut> cut() {
            Box box = patch.box;
            double finest = task.heldFaces() == 0 ? FINEST : FINEST_WHEN_HELD;
            Predicate<Cut> allowed =
                    cut -> box.canHalve(cut.axis()) && box.width(cut.axis()) > finest * whole.width(cut.axis());
            return (enclosure.hidden() > 0 ? roughness.cut(box, enclosure) : Optional.<Cut>empty())
                    .filter(allowed)
                    .or(() -> Optional.of(new Cut(tailAxis, box.at(tailAxis, 0.5), false))
                            .filter(allowed))
                    .filter(cut -> (tail > 0 || enclosure.hidden() > 0) && largest < Math.sqrt(Points.MAX_OUTPUT));
        }

        /** Whether a small tail, which halving has only made larger, is the formula's own rounding. */
        boolean isNoiseBeside(Candidate half) {
            return enclosure.hidden() == 0
                    && tail < NOISE * Math.max(largest, size / whole.size())
                    && half.tailAxis == tailAxis
                    && half.tail >= tail;
        }

        /** Gauss points integrate twice the degree that they resolve. */
        double integralsDoubt() {
            return tail > 0 ? weight * tail * Math.min(1, tail / largest) : 0;
        }
    }

    private PatchSearch(Task task, Box whole, Effort effort) {
        this.task = task;
        this.whole = whole;
        this.effort = effort;
        roughness = new Roughness(task.formula(), whole, effort.blur());
        size = (task.use() == Use.POSITIVE ? 1 : task.negligible()) * whole.size();
        PriorityQueue<Candidate> open = new PriorityQueue<>(Comparator.comparingDouble(one -> -one.doubt));
        open.add(new Candidate(whole));
        size += open.element().content;
        while (!open.isEmpty() && cuts.size() + 1 < effort.patches() && !isResolved(open.element())) {
            Candidate worst = open.remove();
            Optional<Cut> cut = worst.cut();
            List<Candidate> parts = cut.stream()
                    .flatMap(at -> worst.patch.box.parts(at.axis(), at.at()).stream())
                    .map(Candidate::new)
                    .toList();
            if (parts.isEmpty() || parts.stream().anyMatch(worst::isNoiseBeside)) {
                leaves.add(worst);
            } else {
                cuts.add(cut.orElseThrow());
                open.addAll(parts);
                size = Math.max(0, size - worst.content) + parts.get(0).content + parts.get(1).content;
            }
        }
        leaves.addAll(open);
    }

    static Approximation run(Task task, Box box) {
        return new PatchSearch(task, box, EFFORTS[(int) box.freeAxes().count()]).finish();
    }

    private boolean isResolved(Candidate candidate) {
        return candidate.doubt <= effort.tolerance() * size;
    }

    /** The product, over some faces, of a box's distance from each as a share of the whole, times a factor, up to 1. */
    private double nearness(Box box, int faces, double factor) {
        double product = 1;
        for (int face = 0; face < 2 * box.dimension(); face++) {
            int axis = face / 2;
            if ((faces >> face & 1) == 1 && whole.width(axis) > 0) {
                product *= Math.min(
                        1, factor * Math.abs(box.at(axis, 0.5) - whole.end(axis, face % 2)) / whole.width(axis));
            }
        }
        return product;
    }

    private Approximation finish() {
        List<Patch> patches = new ArrayList<>();
        double[] doubts = new double[leaves.size()];
        double scatter = 0;
        double atLimit = 0;
        for (int i = 0; i < doubts.length; i++) {
            Candidate leaf = leaves.get(i);
            Patch patch = leaf.patch;
            doubts[i] = leaf.integralsDoubt();
            if (!isResolved(leaf) && (leaf.enclosure.hidden() > 0 || leaf.tail > UNRESOLVED * leaf.largest)) {
                if (leaf.cut().isEmpty()) {
                    atLimit += doubts[i];
                } else if (whole.freeAxes().count() > 1) {
                    double[] linesDoubt = new double[1];
                    double coarse = byLines(leaf, LINES[0], new double[1]).mean();
                    patch = byLines(leaf, LINES[1], linesDoubt);
                    doubts[i] = leaf.weight * linesDoubt[0];
                    // Lines err to either side, so these add as noise does.
                    scatter = Math.hypot(scatter, leaf.weight * (patch.mean() - coarse));
                }
                patch = task.use() != Use.LOAD && leaf.least >= 0 ? patch.above(leaf.least / 2) : patch;
            }
            double usual = task.use() == Use.POSITIVE ? leaf.least : size / whole.size();
            double slight = Math.max(ROUNDING / 4 * leaf.largest, effort.tolerance() / 10 * usual);
            Patch kept = patch;
            if (DoubleStream.of(kept.coefficients).anyMatch(coefficient -> Math.abs(coefficient) > slight)) {
                patches.add(kept.truncated(axis -> kept.degree(axis, slight)));
            }
        }
        int worst = IntStream.range(0, doubts.length)
                .boxed()
                .max(Comparator.comparingDouble(i -> doubts[i]))
                .orElseThrow();
        double unit = task.use() == Use.POSITIVE
                ? leaves.stream()
                                .mapToDouble(leaf -> leaf.patch.mean() * leaf.patch.box.size())
                                .sum()
                        / size
                : 1;
        double doubt = DoubleStream.of(doubts).sum() + scatter;
        return new Approximation(
                whole,
                patches,
                cuts,
                unit * size,
                unit * doubt,
                atLimit > DIVERGENT * size,
                leaves.get(worst).patch.box);
    }

    /**
     * The low moments of a patch that a jump or a front crosses at an angle. Along a line that crosses it too, it is a
     * break like any other.
     *
     * @param doubt receives the mean of what the lines themselves leave in doubt, per unit of length
     */
    private Patch byLines(Candidate leaf, int lines, double[] doubt) {
        Box box = leaf.patch.box;
        int across = leaf.tail > 0 ? leaf.tailAxis : Integer.numberOfTrailingZeros(leaf.enclosure.roughAxes());
        int[] counts = new int[box.dimension()];
        Arrays.setAll(counts, axis -> box.width(axis) > 0 ? lines : 1);
        Map<List<Double>, double[]> byLine = new HashMap<>();
        ToDoubleFunction<double[]> projected = point -> {
            double[] values = new double[ROUGH_DEGREE + 1];
            Legendre.values(2 * (point[across] - box.lower[across]) / box.width(across) - 1, ROUGH_DEGREE, values);
            Box line = box.line(across, point);
            double[] series =
                    byLine.computeIfAbsent(DoubleStream.of(line.lower).boxed().toList(), key -> series(line, across));
            return IntStream.rangeClosed(0, ROUGH_DEGREE)
                    .mapToDouble(k -> series[k] * values[k])
                    .sum();
        };
        Patch patch = Patch.through(box, counts, Patch.sample(projected, box, counts));
        doubt[0] = byLine.values().stream()
                        .mapToDouble(series -> series[ROUGH_DEGREE + 1])
                        .sum()
                / byLine.size();
        return patch.truncated(axis -> ROUGH_DEGREE);
    }

    /** The first Legendre coefficients along a line, and last the doubt of its mean. */
    private double[] series(Box line, int axis) {
        int count = ROUGH_DEGREE + 1;
        double[] series = new double[count + 1];
        double[] table = new double[ON_A_LINE.points() * count];
        double[][] scratch = new double[2][ON_A_LINE.points()];
        Task plain = new Task(task.formula(), task.values(), Use.LOAD, task.negligible(), 0);
        for (Candidate piece : new PatchSearch(plain, line, ON_A_LINE).leaves) {
            int rows = piece.patch.moments(axis, line.lower[axis], line.upper[axis], count, table, scratch);
            for (int i = 0; i < rows * count; i++) {
                series[i % count] +=
                        (2 * (i % count) + 1) * table[i] * piece.patch.coefficients[i / count] / line.size();
            }
            series[count] += piece.integralsDoubt() / line.size();
        }
        return series;
    }
}
