package io.polyspline.report;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;

/** The best medians that one optimizer reached on one problem. */
final class OptimizerRecord {
    private static final int MOST_POINTS = 64;
    private static final Comparator<Pooled> BY_MEDIAN = Comparator.comparingDouble(Pooled::medianScore);

    private final Map<Integer, Pooled> byDegree = new TreeMap<>();
    private final Map<Integer, Pooled> bySplines = new TreeMap<>();
    private long trials;
    private double seconds;

    /** What the page shows. */
    record Shown(
            String name,
            long trials,
            double seconds,
            Study.Point best,
            List<Study.Point> degree,
            List<Study.Point> splines) {}

    void add(Pooled pooled) {
        trials += pooled.whole("seeds");
        seconds += pooled.seconds();
        byDegree.merge(pooled.settings().degree(), pooled, BinaryOperator.minBy(BY_MEDIAN));
        bySplines.merge(pooled.settings().splines(), pooled, BinaryOperator.minBy(BY_MEDIAN));
    }

    Shown shown(String name) {
        Pooled best = byDegree.values().stream().min(BY_MEDIAN).orElseThrow();
        return new Shown(name, trials, seconds, Study.Point.of(best), points(byDegree), points(bySplines));
    }

    private static List<Study.Point> points(Map<Integer, Pooled> best) {
        return EvenSample.of(best.values().stream().map(Study.Point::of).toList(), MOST_POINTS);
    }
}
