package io.polyspline.regression;

import io.polyspline.network.Domain;
import io.polyspline.network.Grid;
import io.polyspline.network.Legendre;
import io.polyspline.network.Terms;

/** The sum of squared residuals of a fit, point by point, for losses so small that the quadratic form cancels. */
final class Residuals {
    /** The terms at every point are kept if they are at most this many numbers, and otherwise recomputed. */
    private static final int MAX_CACHED = 1 << 24;

    private final TrainingPoints sample;
    private final Domain domain;
    private final Grid grid;
    private final Terms terms;
    private final BoxMoments moments;
    private final int[][] intervals;
    private final double[][] legendre;
    private final double[] cornerValues;
    private final boolean cached;
    /** [row][term] once filled, or one row's terms. */
    private double[] values = new double[0];

    Residuals(TrainingPoints sample, Domain domain, Grid grid, Terms terms, BoxMoments moments) {
        this.sample = sample;
        this.domain = domain;
        this.grid = grid;
        this.terms = terms;
        this.moments = moments;
        intervals = grid.intervalTable();
        legendre = new double[grid.dimension()][terms.degree() + 1];
        cornerValues = new double[grid.corners()];
        cached = (long) sample.size() * terms.size() <= MAX_CACHED;
    }

    double sumOfSquares(double[][] knots, double[] fit) {
        if (values.length == 0) {
            values = new double[cached ? sample.size() * terms.size() : terms.size()];
            for (int row = 0; cached && row < sample.size(); row++) {
                evaluateTerms(row, row * terms.size());
            }
        }
        double sum = 0;
        if (cached && knots.length == 1) {
            for (int interval = 0; interval + 1 < knots[0].length; interval++) {
                sum += sumOverInterval(knots[0], fit, interval);
            }
            return sum;
        }
        for (int row = 0; row < sample.size(); row++) {
            double residual = valueAt(knots, fit, row) - sample.outputs[row];
            sum += sample.weights[row] * residual * residual;
        }
        return sum;
    }

    private void evaluateTerms(int row, int offset) {
        for (int axis = 0; axis < legendre.length; axis++) {
            Legendre.values(domain.centred(axis, sample.inputs[axis][row]), terms.degree(), legendre[axis]);
        }
        terms.products(legendre, values, offset);
    }

    /** In one dimension an interval's points are consecutive. They go two at a time, to share the loop over terms. */
    private double sumOverInterval(double[] knots, double[] fit, int interval) {
        int size = terms.size();
        int node = interval * size;
        double[] inputs = sample.inputs[0];
        double lower = knots[interval];
        double perWidth = 1 / (knots[interval + 1] - lower);
        double sum = 0;
        for (int row = moments.slabs[0].cuts[interval], end = moments.slabs[0].cuts[interval + 1];
                row < end;
                row += 2) {
            int next = Math.min(row + 1, end - 1);
            double hat = (inputs[row] - lower) * perWidth;
            double nextHat = (inputs[next] - lower) * perWidth;
            double residual = -sample.outputs[row];
            double nextResidual = -sample.outputs[next];
            for (int term = 0; term < size; term++) {
                double atLower = fit[node + term];
                double rise = fit[node + size + term] - atLower;
                residual += (atLower + hat * rise) * values[row * size + term];
                nextResidual += (atLower + nextHat * rise) * values[next * size + term];
            }
            sum += sample.weights[row] * residual * residual
                    + (next > row ? sample.weights[next] * nextResidual * nextResidual : 0);
        }
        return sum;
    }

    private double valueAt(double[][] knots, double[] fit, int row) {
        int size = terms.size();
        int offset = cached ? row * size : 0;
        if (!cached) {
            evaluateTerms(row, 0);
        }
        int box = moments.boxOf[row];
        int firstNode = 0;
        for (int axis = 0; axis < knots.length; axis++) {
            firstNode += intervals[axis][box] * grid.nodeStride(axis);
        }
        for (int corner = 0; corner < cornerValues.length; corner++) {
            int at = (firstNode + grid.cornerOffset(corner)) * size;
            double sum = 0;
            for (int term = 0; term < size; term++) {
                sum += fit[at + term] * values[offset + term];
            }
            cornerValues[corner] = sum;
        }
        for (int axis = 0, half = cornerValues.length / 2; half > 0; axis++, half /= 2) {
            double lower = knots[axis][intervals[axis][box]];
            double s = (sample.inputs[axis][row] - lower) / (knots[axis][intervals[axis][box] + 1] - lower);
            for (int corner = 0; corner < half; corner++) {
                cornerValues[corner] += s * (cornerValues[corner + half] - cornerValues[corner]);
            }
        }
        return cornerValues[0];
    }
}
