package io.polyspline.report.page;

import io.polyspline.report.summary.EvenSample;
import io.polyspline.report.summary.SeedGroup;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;

/** The best medians that one optimizer reached on one problem. */
final class OptimizerRecord {
    /** More markers than this overlap in a chart. */
    private static final int MOST_POINTS = 64;

    private static final Comparator<SeedGroup> BY_MEDIAN = Comparator.comparing(
                    (SeedGroup group) -> group.best().isSuspect())
            .thenComparingDouble(SeedGroup::medianScore);

    private final Map<Integer, SeedGroup> byDegree = new TreeMap<>();
    private final Map<Integer, SeedGroup> bySplines = new TreeMap<>();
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

    void add(SeedGroup group) {
        trials += group.seeds();
        seconds += group.seconds();
        byDegree.merge(group.settings().degree(), group, BinaryOperator.minBy(BY_MEDIAN));
        bySplines.merge(group.settings().splines(), group, BinaryOperator.minBy(BY_MEDIAN));
    }

    Shown shown(String name) {
        SeedGroup best = byDegree.values().stream().min(BY_MEDIAN).orElseThrow();
        return new Shown(name, trials, seconds, Study.Point.of(best), points(byDegree), points(bySplines));
    }

    private static List<Study.Point> points(Map<Integer, SeedGroup> best) {
        return EvenSample.of(best.values().stream().map(Study.Point::of).toList(), MOST_POINTS);
    }
}
