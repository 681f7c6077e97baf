package io.polyspline.form;

import io.polyspline.problem.Points;

/**
 * Training points, sorted along the first axis. Training sees the outputs divided by their root mean square, so that
 * Adam's epsilon and every tolerance mean the same in any units.
 */
public final class Sample {
    /** [axis][row]. */
    final double[][] inputs;
    /** Divided by {@link #unit}. */
    final double[] outputs;

    private final Points points;
    private final double unit;

    private Sample(Points sorted) {
        points = sorted;
        inputs = new double[sorted.dimension()][];
        for (int axis = 0; axis < inputs.length; axis++) {
            inputs[axis] = sorted.inputs(axis);
        }
        outputs = sorted.outputs();
        unit = rootMeanSquare(outputs);
        for (int row = 0; row < outputs.length; row++) {
            outputs[row] /= unit;
        }
    }

    /** Prepares points for training. */
    public static Sample of(Points points) {
        return new Sample(points.select(points.orderAlong(0)));
    }

    private static double rootMeanSquare(double[] values) {
        double largest = 0;
        for (double value : values) {
            largest = Math.max(largest, Math.abs(value));
        }
        if (largest == 0) {
            return 1;
        }
        double sum = 0;
        for (double value : values) {
            sum += (value / largest) * (value / largest);
        }
        return largest * Math.sqrt(sum / values.length);
    }

    /** The sorted points, in their own units. */
    public Points points() {
        return points;
    }

    /** The number of points. */
    public int size() {
        return outputs.length;
    }

    /** What a fit to the scaled outputs is multiplied by. */
    public double unit() {
        return unit;
    }

    /** A scaled output. */
    public double output(int row) {
        return outputs[row];
    }
}
