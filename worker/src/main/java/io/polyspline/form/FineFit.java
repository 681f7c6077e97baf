package io.polyspline.form;

import io.polyspline.linalg.Factor;

/** A minimum of an {@link Objective} over the fine space on fixed knots. Its arrays must not be changed. */
public final class FineFit {
    private final double[][] knots;
    private final double[] coefficients;
    private final double loss;
    private final Factor factor;

    /** A fit that keeps the given arrays. */
    public FineFit(double[][] knots, double[] coefficients, double loss, Factor factor) {
        this.knots = knots;
        this.coefficients = coefficients;
        this.loss = loss;
        this.factor = factor;
    }

    /** The knots, [axis][knot]. */
    public double[][] knots() {
        return knots;
    }

    /** The coefficients, in the fine space's numbering. */
    public double[] coefficients() {
        return coefficients;
    }

    /** The loss, in scaled units. */
    public double loss() {
        return loss;
    }

    /** The U for which any other coefficients x are worse in proportion to |U (x - coefficients)| squared. */
    public Factor factor() {
        return factor;
    }
}
