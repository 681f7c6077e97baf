package io.polyspline.report.page;

import static io.polyspline.report.page.Sketcher.VALUE_DIGITS;
import static io.polyspline.report.page.Sketcher.pick;

import io.polyspline.network.Field;
import io.polyspline.problem.Points;
import io.polyspline.report.summary.EvenSample;
import io.polyspline.yaml.Json.Raw;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Samples a fit at its rows of data, for the page's charts. */
record RowSketcher(List<ChartAxis> axes, Field fit, int mostPoints) {
    /** An effect's curve is a mean over this many rows, which holds its level to a few percent of their spread. */
    private static final int EFFECT_ROWS = 250;

    /** Some rows of data, with the network less the data at each. */
    record DataRows(String name, List<Raw> inputs, Raw outputs, Raw fitted, Raw residuals) {}

    /** The mean of the fit over some rows, with one input set to each x in turn. */
    record Effect(Raw x, Raw value) {}

    DataRows rows(String name, Points points) {
        // Each row is drawn in up to two charts per input.
        int[] shown = EvenSample.indices(points.size(), mostPoints / Math.max(1, axes.size() - 1));
        double[] point = new double[axes.size()];
        IntToDoubleFunction fitted = row -> fit.evaluate(points.point(row, point), null);
        return new DataRows(
                name,
                IntStream.range(0, point.length)
                        .mapToObj(axis -> pick(
                                shown,
                                row -> points.input(row, axis),
                                axes.get(axis).digits()))
                        .toList(),
                pick(shown, points::output, VALUE_DIGITS),
                pick(shown, fitted, VALUE_DIGITS),
                pick(shown, row -> fitted.applyAsDouble(row) - points.output(row), VALUE_DIGITS));
    }

    Effect effect(int axis, Points points) {
        // Even steps through a table that is a grid could meet one value of an input only.
        int[] sample = points.size() <= EFFECT_ROWS
                ? IntStream.range(0, points.size()).toArray()
                : new SplittableRandom(0).ints(EFFECT_ROWS, 0, points.size()).toArray();
        int steps = mostPoints / axes.size();
        double[] x = IntStream.rangeClosed(0, steps)
                .mapToDouble(step -> axes.get(axis).at(step / (double) steps))
                .toArray();
        double[] means = new double[x.length];
        double[] point = new double[axes.size()];
        for (int row : sample) {
            points.point(row, point);
            for (int step = 0; step < x.length; step++) {
                point[axis] = x[step];
                means[step] += fit.evaluate(point, null) / sample.length;
            }
        }
        return new Effect(PageJson.rounded(x, axes.get(axis).digits()), PageJson.rounded(means, VALUE_DIGITS));
    }
}
