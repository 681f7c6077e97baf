package io.polyspline.form;

import io.polyspline.linalg.FrontalQr;
import io.polyspline.linalg.Triangle;
import io.polyspline.network.Grid;
import io.polyspline.network.Network;
import io.polyspline.network.Terms;
import io.polyspline.space.FineSpace;
import io.polyspline.space.LocalBasis;
import java.util.Arrays;

/** The mean squared error on a sample. In the fine space it is solved by QR, first per box and then across boxes. */
public final class RegressionObjective implements Objective {
    /** Just enough roughness penalty to decide what the points leave open; it adds about 1e-24 to a loss at most. */
    private static final double LEAST_SMOOTHING = 1e-24;

    private static final int BATCH = 256;

    private final Sample sample;
    private final FineSpace space;
    private final LocalBasis basis;

    /** The objective of a sample that lies in the space's domain. */
    public RegressionObjective(Sample sample, FineSpace space) {
        this.sample = sample;
        this.space = space;
        basis = space.basis();
    }

    /** The training points. */
    public Sample sample() {
        return sample;
    }

    @Override
    public FineSpace space() {
        return space;
    }

    @Override
    public double unit() {
        return sample.unit();
    }

    @Override
    public QuadraticForm quadraticForm() {
        Terms terms = Terms.of(basis.dimension(), basis.degree());
        return new QuadraticForm(
                new RegressionBoxes(sample, space.domain(), space.grid(), terms), space.grid(), terms.size());
    }

    @Override
    public double loss(Network network) {
        return sample.points().meanSquaredError(network.field());
    }

    @Override
    public FineFit bestFit(double[][] knots) {
        Triangle[] data = compress(knots);
        return solve(knots, data, smoothed(knots, data, LEAST_SMOOTHING));
    }

    /** Each box's points as one triangle in the local basis. */
    public Triangle[] compress(double[][] knots) {
        Grid grid = space.grid();
        int[] boxOf = new int[sample.size()];
        int[] starts = new int[grid.boxes() + 2];
        double[] point = new double[grid.dimension()];
        for (int row = 0; row < boxOf.length; row++) {
            boxOf[row] = space.locate(knots, sample.points().point(row, point));
            starts[boxOf[row] + 2]++;
        }
        for (int i = 2; i < starts.length; i++) {
            starts[i] += starts[i - 1];
        }
        int[] byBox = new int[boxOf.length];
        for (int row = 0; row < boxOf.length; row++) {
            byBox[starts[boxOf[row] + 1]++] = row;
        }
        double[] rows = new double[BATCH * (basis.size() + 1)];
        Triangle[] triangles = new Triangle[grid.boxes()];
        for (int box = 0; box < triangles.length; box++) {
            triangles[box] = new Triangle(basis.size());
            for (int from = starts[box]; from < starts[box + 1]; from += BATCH) {
                int count = Math.min(BATCH, starts[box + 1] - from);
                writeRows(knots, box, byBox, from, count, rows);
                triangles[box].addRows(rows, count);
            }
        }
        return triangles;
    }

    private void writeRows(double[][] knots, int box, int[] byBox, int from, int count, double[] rows) {
        double[][] factors = new double[knots.length][basis.factorCount()];
        double[] lower = new double[knots.length];
        double[] widths = new double[knots.length];
        Arrays.setAll(lower, axis -> knots[axis][space.grid().interval(box, axis)]);
        Arrays.setAll(widths, axis -> space.width(knots, box, axis));
        for (int i = 0, at = 0; i < count; i++, at += basis.size() + 1) {
            int row = byBox[from + i];
            for (int axis = 0; axis < knots.length; axis++) {
                basis.factorValues((sample.inputs[axis][row] - lower[axis]) / widths[axis], factors[axis]);
            }
            basis.products(factors, rows, at);
            rows[at + basis.size()] = sample.outputs[row];
        }
    }

    /** Every box's triangle with the same weight on its roughness. */
    public Triangle[] smoothed(double[][] knots, Triangle[] data, double weight) {
        Triangle[] smoothed = new Triangle[data.length];
        Arrays.setAll(smoothed, box -> smoothed(knots, box, data[box], weight));
        return smoothed;
    }

    /**
     * A box's triangle with a penalty on its roughness: the differences along its edges, and its bubbles, the higher
     * the more. Constants are free, and a gap in the data is bridged by a straight line.
     */
    public Triangle smoothed(double[][] knots, int box, Triangle data, double weight) {
        Grid grid = space.grid();
        int width = basis.size() + 1;
        double[] rows = new double[(basis.size() + grid.dimension() * grid.corners() / 2) * width];
        int count = 0;
        for (int function = 0; function < basis.size(); function++) {
            int excess = basis.excess(function);
            if (excess > 0) {
                rows[count++ * width + function] = Math.sqrt(weight) * (1 + excess) * (1 + excess);
            }
            for (int axis = 0; excess == 0 && axis < grid.dimension(); axis++) {
                if (basis.factor(function, axis) == 1) {
                    double evenWidth = space.domain().length(axis) / grid.intervals(axis);
                    double entry = Math.sqrt(weight * evenWidth / space.width(knots, box, axis));
                    rows[count * width + function] = entry;
                    rows[count++ * width + basis.root(function, axis)] = -entry;
                }
            }
        }
        Triangle smoothed = data.copy();
        smoothed.addRows(rows, count);
        return smoothed;
    }

    /** The fit that minimises the smoothed triangles, with its loss on the data alone. */
    public FineFit solve(double[][] knots, Triangle[] data, Triangle[] smoothed) {
        int size = basis.size();
        double[] local = new double[size];
        FrontalQr qr = space.numbering().factor(size, 0, (front, box) -> {
            for (int row = 0; row < size; row++) {
                for (int column = 0; column < size; column++) {
                    local[column] = smoothed[box].get(row, column);
                }
                front.addRow(space.numbering().of(box), local, smoothed[box].get(row, size));
            }
        });
        double[] coefficients = qr.solution();
        double[] residual = new double[size];
        double sum = 0;
        for (int box = 0; box < data.length; box++) {
            sum += data[box].squaredResidual(space.numbering().gather(box, coefficients, local), residual);
        }
        return new FineFit(knots, coefficients, sum / sample.size(), qr.factor());
    }
}
