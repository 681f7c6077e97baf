package io.polyspline.smoothing;

import io.polyspline.network.Domain;
import io.polyspline.network.Field;
import io.polyspline.problem.Points;
import java.util.Arrays;
import java.util.BitSet;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * Finds the rows that lie far from the smooth fit of the others. Stiff fits come first, as they cannot follow an outlier.
 * The full fit then takes back what only looked like one, such as a narrow peak. Every round judges all rows anew.
 */
public final class Outliers {
    /** With fewer rows, none can be called unlike the rest. */
    private static final int FEWEST_ROWS = 8;

    private static final int STIFF_ROUNDS = 5;
    private static final int FULL_ROUNDS = 3;

    /** A row is out beyond this many deviations, or this many past the largest that normal noise would have. */
    private static final double LEAST_LIMIT = 4;

    private static final double PAST_LARGEST = 0.8;

    /** Many outliers hide each other by bending the fit, so the first rounds are stricter. */
    private static final double FIRST_LIMIT = 2.5;

    /** A run of at least so many rows is a peak of the function if no step in it, or into it, is this share of its height. */
    private static final int SHORTEST_PEAK = 4;

    private static final double STEEPEST_PEAK = 0.5;

    /** The deviation of normal noise over the median of its size. */
    private static final double PER_MEDIAN = 1.4826;

    /** Exact data have no noise to measure by, so it counts as at least this share of the outputs' spread. */
    private static final double LEAST_NOISE = 2e-3;

    /** In one input the noise may vary, so a row must also stand out of this many on each side. */
    private static final int WINDOW = 15;

    /** Above this many rows, no row's leverage is worth computing. */
    private static final int MOST_LEVERAGES = 20_000;

    private static final double MOST_LEVERAGE = 0.95;

    private final Points rows;
    private final Domain domain;
    private final Runnable stopCheck;

    private Outliers(Points sorted, Domain domain, Runnable stopCheck) {
        rows = sorted;
        this.domain = domain;
        this.stopCheck = stopCheck;
    }

    /** The outliers' row numbers. They are fewer than half. */
    public static int[] find(Points rows, Domain domain, Runnable stopCheck) {
        if (rows.size() < FEWEST_ROWS) {
            return new int[0];
        }
        int[] order = rows.order();
        Outliers search = new Outliers(rows.select(order), domain, stopCheck);
        double limit = Math.max(LEAST_LIMIT, Math.sqrt(2 * Math.log(rows.size())) + PAST_LARGEST);
        BitSet out = search.settle(new BitSet(), Smoother.Effort.STIFF, FIRST_LIMIT, STIFF_ROUNDS);
        out = search.settle(out, Smoother.Effort.STIFF, limit, STIFF_ROUNDS);
        if (!out.isEmpty()) {
            out = search.settle(out, Smoother.Effort.FULL, limit, FULL_ROUNDS);
        }
        return out.stream().map(row -> order[row]).toArray();
    }

    private BitSet settle(BitSet start, Smoother.Effort effort, double deviations, int rounds) {
        BitSet out = start;
        for (int round = 0; round < rounds; round++) {
            BitSet next = judge(out, effort, deviations);
            if (next.equals(out) || !canBeFitted(without(next))) {
                break;
            }
            out = next;
        }
        return out;
    }

    private Points without(BitSet out) {
        return rows.select(
                IntStream.range(0, rows.size()).filter(row -> !out.get(row)).toArray());
    }

    private boolean canBeFitted(Points kept) {
        return 2 * kept.size() > rows.size()
                && Smoother.obstacle(Observations.of(kept), domain).isEmpty();
    }

    private BitSet judge(BitSet out, Smoother.Effort effort, double deviations) {
        Points kept = without(out);
        Smoother smoother = Smoother.of(kept, domain, OptionalDouble.empty(), effort, stopCheck);
        Field fit = smoother.spline(3, Integer.MAX_VALUE).field();
        double meanWeight = kept.meanWeight();
        double[] point = new double[rows.dimension()];
        double[] residuals = new double[rows.size()];
        Arrays.setAll(residuals, row -> rows.output(row) - fit.evaluate(rows.point(row, point), null));
        // Outliers on one side shift the whole fit.
        double shift = Observations.median(residuals);
        double[] leverages =
                rows.size() > MOST_LEVERAGES ? new double[rows.size()] : smoother.leverages(rows, meanWeight);
        double[] sizes = new double[rows.size()];
        Arrays.setAll(sizes, row -> {
            double variance = out.get(row) ? 1 + leverages[row] : 1 - Math.min(MOST_LEVERAGE, leverages[row]);
            return Math.abs(residuals[row] - shift) * Math.sqrt(rows.weight(row) / meanWeight / variance);
        });
        double limit = PER_MEDIAN * deviations;
        double noise = Math.max(Observations.median(sizes), LEAST_NOISE * spread());
        // In the first rounds, residuals that are large all around may be those of a fit that outliers have bent.
        boolean local = point.length == 1 && deviations > FIRST_LIMIT;
        BitSet next = new BitSet();
        for (int row = 0; row < sizes.length; row++) {
            next.set(
                    row,
                    sizes[row] > limit * noise
                            && (!local || sizes[row] > limit * Observations.medianAround(sizes, row, WINDOW)));
        }
        if (point.length == 1) {
            keepPeaks(next, residuals);
        }
        return next;
    }

    private static void keepPeaks(BitSet out, double[] residuals) {
        for (int from = out.nextSetBit(0), to; from >= 0; from = out.nextSetBit(to)) {
            to = out.nextClearBit(from);
            double height =
                    Arrays.stream(residuals, from, to).map(Math::abs).max().orElseThrow();
            boolean gradual = IntStream.rangeClosed(Math.max(1, from), Math.min(residuals.length - 1, to))
                    .allMatch(row -> Math.abs(residuals[row] - residuals[row - 1]) < STEEPEST_PEAK * height);
            if (to - from >= SHORTEST_PEAK && gradual) {
                out.clear(from, to);
            }
        }
    }

    /** The range of the middle nine tenths of the outputs, but no less than their rounding. */
    private double spread() {
        double[] sorted = rows.outputs();
        Arrays.sort(sorted);
        int trimmed = Math.max(1, sorted.length / 20);
        double middle = Math.abs(sorted[sorted.length / 2]);
        return Math.max(sorted[sorted.length - 1 - trimmed] - sorted[trimmed], 1e-9 * middle);
    }
}
