package io.polyspline.quadrature;

import io.polyspline.network.GaussRule;
import io.polyspline.problem.Problem;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * Cuts one axis, once per trial, into panels on which a PDE's data is as good as a polynomial. Quadrature splits at
 * their edges wherever the knots are, so the knots cannot learn its error, even near a singularity or a jump that the
 * problem does not declare.
 */
public final class Panels {
    /** On a whole panel the data needs this many Gauss points. */
    private static final int POINTS = 10;

    private static final double[] TOLERANCE = {1e-13, 1e-11, 1e-9};
    private static final int[] MAX_BISECTIONS = {400, 40, 10};

    private final double[] edges;
    private final double logTolerance;

    /**
     * One function of the data, and the lines along which it is looked at.
     *
     * @param lines a point on each line
     * @param negligible a size below which the function's variation does not matter
     */
    public record Probe(ToDoubleFunction<double[]> function, List<double[]> lines, double negligible) {}

    private record Panel(double lower, double upper, double doubt) {}

    private Panels(double[] edges, double tolerance) {
        this.edges = edges;
        logTolerance = Math.log(tolerance);
    }

    /** Bisects the worst panel, starting from the problem's breaks and the given edges, until all are resolved. */
    public static Panels resolve(Problem problem, int axis, List<Probe> probes, double... known) {
        int dimension = problem.domain().dimension();
        double lower = problem.domain().lower(axis);
        double upper = problem.domain().upper(axis);
        double[] start = problem.breaks()
                .mergedWith(
                        axis,
                        DoubleStream.concat(DoubleStream.of(lower, upper), DoubleStream.of(known))
                                .toArray());
        double[] scales =
                probes.stream().mapToDouble(probe -> scale(probe, axis, start)).toArray();
        PriorityQueue<Panel> open = new PriorityQueue<>(Comparator.comparingDouble(panel -> -panel.doubt()));
        for (int i = 0; i + 1 < start.length; i++) {
            open.add(assess(probes, scales, axis, start[i], start[i + 1]));
        }
        double tolerance = TOLERANCE[dimension - 1];
        for (int i = 0; i < MAX_BISECTIONS[dimension - 1] && open.element().doubt() > tolerance; i++) {
            Panel worst = open.remove();
            double middle = worst.lower() + (worst.upper() - worst.lower()) / 2;
            open.add(assess(probes, scales, axis, worst.lower(), middle));
            open.add(assess(probes, scales, axis, middle, worst.upper()));
        }
        List<Double> edges = new ArrayList<>(List.of(upper));
        open.forEach(panel -> edges.add(panel.lower()));
        return new Panels(
                edges.stream().mapToDouble(Double::doubleValue).sorted().toArray(), tolerance);
    }

    private static double scale(Probe probe, int axis, double[] edges) {
        double scale = probe.negligible()
                * (edges[edges.length - 1] - edges[0])
                * probe.lines().size();
        for (double[] line : probe.lines()) {
            for (int i = 0; i + 1 < edges.length; i++) {
                scale += integrals(probe, line, axis, edges[i], edges[i + 1], 2 * POINTS)[2];
            }
        }
        return Math.max(scale, Double.MIN_NORMAL);
    }

    private static Panel assess(List<Probe> probes, double[] scales, int axis, double lower, double upper) {
        // Narrower than this, Gauss points would round onto the edge, where the data may be singular.
        if (upper - lower < 1e5 * Math.ulp(Math.max(Math.abs(lower), Math.abs(upper)))) {
            return new Panel(lower, upper, 0);
        }
        double doubt = 0;
        for (int i = 0; i < scales.length; i++) {
            for (double[] line : probes.get(i).lines()) {
                double[] coarse = integrals(probes.get(i), line, axis, lower, upper, POINTS);
                double[] fine = integrals(probes.get(i), line, axis, lower, upper, 3 * POINTS);
                doubt += (Math.abs(coarse[0] - fine[0]) + Math.abs(coarse[1] - fine[1])) / scales[i];
            }
        }
        return new Panel(lower, upper, doubt);
    }

    /** The integrals of the function, of it times a line (which symmetry cannot also cancel), and of its size. */
    private static double[] integrals(Probe probe, double[] line, int axis, double lower, double upper, int points) {
        GaussRule rule = GaussRule.withPoints(points);
        double[] point = line.clone();
        double[] sums = new double[3];
        for (int i = 0; i < points; i++) {
            point[axis] = lower + (upper - lower) * rule.node(i);
            double share = (upper - lower) * rule.weight(i) * probe.function().applyAsDouble(point);
            sums[0] += share;
            sums[1] += share * rule.node(i);
            sums[2] += Math.abs(share);
        }
        return sums;
    }

    /** The panels' edges, the axis's ends included. */
    public double[] edges() {
        return edges;
    }

    /** The Gauss points that the data needs on a share of a panel: n points err like (share x rate)^2n. */
    public int pointsFor(double share) {
        double logRate = logTolerance / (2 * POINTS);
        return (int) Math.ceil(POINTS * logRate / (logRate + Math.log(Math.min(1, share))));
    }
}
