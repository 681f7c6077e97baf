package io.polyspline.regression;

import io.polyspline.form.Formulation;
import io.polyspline.form.Objective;
import io.polyspline.problem.RegressionProblem;
import io.polyspline.space.FineSpace;
import io.polyspline.space.SpaceSize;

/** Least squares on the points that {@code samples} and {@code seed} choose. */
public record RegressionFormulation(RegressionProblem problem, int samples, long seed) implements Formulation {
    @Override
    public Objective objective(FineSpace space) {
        return new RegressionObjective(problem, problem.split(samples, seed), space);
    }

    @Override
    public Cost cost(SpaceSize size) {
        double points = problem.trainingSize(samples);
        double epoch = size.boxes() * 4 * Math.pow(size.nodalFunctions(), 2) + points * size.terms();
        double split = size.dimension() == 1 ? 2e-8 * Math.pow(Math.min(points, PieceSplit.THINNED), 2) : 0;
        // The band is factored by QR, which is slower than Cholesky and has the rows of a whole layer to take in.
        return new Cost(points, 0, 6, 0, epoch / SCALAR_RATE, split, 0, 0, 80);
    }
}
