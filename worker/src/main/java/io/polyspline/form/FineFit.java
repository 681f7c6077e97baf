package io.polyspline.form;

import io.polyspline.linalg.Factor;

/**
 * A minimum of an {@link Objective} over the fine space on fixed knots. Its arrays must not be changed.
 *
 * @param coefficients in the fine space's numbering
 * @param loss in scaled units
 * @param factor the U for which any other coefficients x are worse in proportion to |U (x - coefficients)| squared
 */
@SuppressWarnings("ArrayRecordComponent")
public record FineFit(double[][] knots, double[] coefficients, double loss, Factor factor) {}
