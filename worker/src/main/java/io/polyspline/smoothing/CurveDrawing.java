package io.polyspline.smoothing;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * One model's posterior at samples. Left to itself, a smoothing spline follows the derivatives at the edge of the data
 * however far that takes it. Here it follows them only as long as they are known to within the outputs' own spread: a
 * long gap tends to a straight bridge, and the line beyond an end levels off.
 */
final class CurveDrawing {
    /** How far the function is expected to stray from a bridge, as a variance, where the outputs' is 1. */
    private static final double STRAYING = 1;

    /** The most variance that a gap adds, and that a range's length beyond an end adds. */
    private static final double MOST_IN_GAP = 4;

    private static final double MOST_BEYOND = 36;

    /** In a gap, the curve is held back once it is this share of the outputs' range outside it, and never gets twice as far. */
    private static final double OVERSHOOT = 0.2;

    final double[] means;
    final double[] variances;

    private final double[] places;
    private final DoubleSummaryStatistics outputs;

    /** The samples rise, and include every place of the observations. */
    CurveDrawing(Observations data, Warp warp, CurveModel model, double[] samples) {
        places = Arrays.stream(samples).map(warp::place).toArray();
        outputs = Arrays.stream(data.means()).summaryStatistics();
        int[] at = Arrays.stream(data.inputs()[0])
                .mapToInt(x -> Arrays.binarySearch(samples, x + 0.0))
                .toArray();
        int first = at[0];
        int last = at[at.length - 1];
        double[] measured = new double[samples.length];
        double[] weights = new double[samples.length];
        double[] logs = new double[samples.length - 1];
        double[] jumps = new double[logs.length];
        double[] own = model.intensity().logs();
        Arrays.fill(logs, 0, first, own[0]);
        Arrays.fill(logs, last, logs.length, own[own.length - 1]);
        for (int place = 0; place < at.length; place++) {
            measured[at[place]] = data.means()[place];
            weights[at[place]] = data.weights()[place];
            for (int i = at[place]; place < own.length && i < at[place + 1]; i++) {
                logs[i] = own[place];
                jumps[i] = model.jumps()[place] / (at[place + 1] - at[place]);
            }
        }
        ChainSmoother chain = new ChainSmoother(model.order(), places);
        chain.filter(measured, weights, logs, jumps);
        chain.smooth();
        means = chain.values;
        variances = chain.variances;
        Arrays.setAll(variances, i -> model.noise() * variances[i]);
        for (int place = 0; place < own.length; place++) {
            bridge(at[place], at[place + 1]);
        }
        extend(first, -1, chain.slopes[first]);
        extend(last, 1, chain.slopes[last]);
    }

    private void bridge(int from, int to) {
        double known = Math.max(variances[from], variances[to]);
        for (int i = from + 1; i < to && places[to] > places[from]; i++) {
            double line =
                    means[from] + (means[to] - means[from]) * (places[i] - places[from]) / (places[to] - places[from]);
            double doubt = Math.max(0, variances[i] - known);
            double trusted = line + (means[i] - line) * trust(doubt);
            means[i] = heldBack(trusted, line);
            variances[i] =
                    Math.min(variances[i], known + limited(doubt, MOST_IN_GAP)) + Math.pow(trusted - means[i], 2);
        }
    }

    private double heldBack(double value, double line) {
        double room = OVERSHOOT * (outputs.getMax() - outputs.getMin());
        double free = Math.max(
                Math.min(line, outputs.getMin()) - room, Math.min(Math.max(line, outputs.getMax()) + room, value));
        return value == free || room == 0 ? free : free + room * Math.tanh((value - free) / room);
    }

    private void extend(int end, int direction, double slope) {
        for (int i = end + direction; i >= 0 && i < places.length; i += direction) {
            double doubt = Math.max(0, variances[i] - variances[end]);
            double line = means[i - direction] + (places[i] - places[i - direction]) * slope * trust(doubt);
            double distance = places[i] - places[end];
            doubt += (means[i] - line) * (means[i] - line);
            means[i] = line;
            variances[i] = variances[end] + limited(doubt, MOST_IN_GAP + MOST_BEYOND * distance * distance);
        }
    }

    private static double trust(double doubt) {
        return STRAYING / (STRAYING + doubt);
    }

    private static double limited(double variance, double most) {
        return variance * most / (variance + most);
    }
}
