package io.polyspline.regression;

import io.polyspline.form.Lanes;
import io.polyspline.linalg.Sums;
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
    /** [term][row] once filled. */
    private double[][] values = new double[0][];

    private final double[] rowValues;
    /** [row], in one dimension. */
    private double[] hats = new double[0];

    private double[] misses = new double[0];

    Residuals(TrainingPoints sample, Domain domain, Grid grid, Terms terms, BoxMoments moments) {
        this.sample = sample;
        this.domain = domain;
        this.grid = grid;
        this.terms = terms;
        this.moments = moments;
        intervals = grid.intervalTable();
        legendre = new double[grid.dimension()][terms.degree() + 1];
        cornerValues = new double[grid.corners()];
        rowValues = new double[terms.size()];
        cached = (long) sample.size() * (terms.size() + 2) <= MAX_CACHED;
    }

    double sumOfSquares(double[][] knots, double[] fit) {
        if (cached && values.length == 0) {
            fillCache();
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

    private void fillCache() {
        values = new double[terms.size()][sample.size()];
        for (int row = 0; row < sample.size(); row++) {
            evaluateTerms(row);
            for (int term = 0; term < values.length; term++) {
                values[term][row] = rowValues[term];
            }
        }
        if (legendre.length == 1) {
            hats = new double[sample.size()];
            misses = new double[sample.size()];
        }
    }

    private void evaluateTerms(int row) {
        for (int axis = 0; axis < legendre.length; axis++) {
            Legendre.values(domain.centred(axis, sample.inputs[axis][row]), terms.degree(), legendre[axis]);
        }
        terms.products(legendre, rowValues, 0);
    }

    /** In one dimension an interval's rows are consecutive, so they can be the inner loop, in vector instructions. */
    private double sumOverInterval(double[] knots, double[] fit, int interval) {
        int from = moments.slabs[0].cuts[interval];
        int to = moments.slabs[0].cuts[interval + 1];
        double[] inputs = sample.inputs[0];
        double lower = knots[interval];
        double perWidth = 1 / (knots[interval + 1] - lower);
        for (int row = from; row < to; row++) {
            hats[row] = (inputs[row] - lower) * perWidth;
            misses[row] = -sample.outputs[row];
        }
        for (int term = 0, at = interval * values.length; term < values.length; term++, at++) {
            addTerm(from, to, fit[at], fit[at + values.length] - fit[at], values[term]);
        }
        for (int row = from; row < to; row++) {
            misses[row] *= sample.weights[row] * misses[row];
        }
        return Sums.of(misses, from, to);
    }

    private void addTerm(int from, int to, double atLower, double rise, double[] term) {
        for (int row = from; row < to; row++) {
            misses[row] += (atLower + hats[row] * rise) * term[row];
        }
    }

    private double valueAt(double[][] knots, double[] fit, int row) {
        int size = terms.size();
        if (cached) {
            Lanes.pick(values, row, rowValues);
        } else {
            evaluateTerms(row);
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
                sum += fit[at + term] * rowValues[term];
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
