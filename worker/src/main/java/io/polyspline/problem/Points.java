package io.polyspline.problem;

import io.polyspline.BadInputException;
import io.polyspline.network.Field;
import java.io.Serializable;
import java.util.Arrays;

/** Rows of finite inputs with one output each. Immutable. */
public final class Points implements Serializable {
    /** The most rows. */
    public static final int MAX_SIZE = 20_000_000;

    /** The largest size of an output. Sums of squares stay finite below it. */
    public static final double MAX_OUTPUT = 1e140;

    private static final long serialVersionUID = 1L;

    /** [axis][row]. */
    private final double[][] inputs;

    private final double[] outputs;

    Points(double[][] inputs, double[] outputs) {
        this.inputs = inputs;
        this.outputs = outputs;
    }

    /**
     * Copies of the given columns.
     *
     * @param inputs one array per axis
     * @throws BadInputException if there is no row, the lengths differ, or a value is not finite
     */
    public static Points of(double[][] inputs, double[] outputs) {
        if (outputs.length == 0 || outputs.length > MAX_SIZE || inputs.length == 0) {
            throw new BadInputException("data needs an input and 1 to " + MAX_SIZE + " rows, not " + outputs.length);
        }
        for (double[] column : inputs) {
            if (column.length != outputs.length) {
                throw new BadInputException("an input has " + column.length + " rows, the output " + outputs.length);
            }
            requireWithin(column, Double.MAX_VALUE);
        }
        requireWithin(outputs, MAX_OUTPUT);
        return new Points(Arrays.stream(inputs).map(double[]::clone).toArray(double[][]::new), outputs.clone());
    }

    private static void requireWithin(double[] column, double limit) {
        for (int row = 0; row < column.length; row++) {
            if (!(Math.abs(column[row]) <= limit)) {
                throw new BadInputException("data row " + (row + 1) + " holds " + column[row]
                        + ", which is not a finite number of size at most " + limit);
            }
        }
    }

    /** The number of rows. */
    public int size() {
        return outputs.length;
    }

    /** The number of inputs. */
    public int dimension() {
        return inputs.length;
    }

    /** One input of one row. */
    public double input(int row, int axis) {
        return inputs[axis][row];
    }

    /** The output of one row. */
    public double output(int row) {
        return outputs[row];
    }

    /** Copies a row's inputs into {@code point}, and returns it. */
    public double[] point(int row, double[] point) {
        for (int axis = 0; axis < inputs.length; axis++) {
            point[axis] = inputs[axis][row];
        }
        return point;
    }

    /** A copy of one input column. */
    public double[] inputs(int axis) {
        return inputs[axis].clone();
    }

    /** A copy of the outputs. */
    public double[] outputs() {
        return outputs.clone();
    }

    /** The given rows, in the given order. */
    public Points select(int[] rows) {
        return new Points(
                Arrays.stream(inputs).map(column -> select(column, rows)).toArray(double[][]::new),
                select(outputs, rows));
    }

    private static double[] select(double[] column, int[] rows) {
        double[] chosen = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            chosen[i] = column[rows[i]];
        }
        return chosen;
    }

    /** The row numbers by rising input on one axis. Equal inputs keep their order. */
    public int[] orderAlong(int axis) {
        return RadixOrder.of(inputs[axis]);
    }

    /** The mean squared difference between a function and the outputs. */
    public double meanSquaredError(Field field) {
        double[] point = new double[inputs.length];
        double sum = 0;
        for (int row = 0; row < outputs.length; row++) {
            double residual = field.evaluate(point(row, point), null) - outputs[row];
            sum += residual * residual;
        }
        return sum / outputs.length;
    }

    void addTo(Digest digest) {
        for (double[] column : inputs) {
            digest.addReals(column);
        }
        digest.addReals(outputs);
    }
}
