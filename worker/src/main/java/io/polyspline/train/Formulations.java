package io.polyspline.train;

import io.polyspline.form.Formulation;
import io.polyspline.problem.DataProblem;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Problem;
import io.polyspline.problem.RegressionProblem;
import io.polyspline.regression.RegressionFormulation;
import io.polyspline.ritz.Dirichlet;
import io.polyspline.ritz.RitzFormulation;

/** The one place in the worker that asks what kind a problem is. */
record Formulations(Settings settings) implements Problem.Cases<Formulation> {
    /** The values of the setting {@code dirichlet}. */
    enum Imposition {
        PENALTY,
        EXACT
    }

    static Formulation of(Problem problem, Settings settings) {
        return problem.match(new Formulations(settings));
    }

    @Override
    public Formulation function(FunctionProblem problem) {
        return regression(problem);
    }

    @Override
    public Formulation data(DataProblem problem) {
        return regression(problem);
    }

    @Override
    public Formulation pde(PdeProblem problem) {
        return new RitzFormulation(
                problem,
                switch (settings.choice(Setting.DIRICHLET, Imposition.class)) {
                    case PENALTY -> new Dirichlet.Penalty(settings.get(Setting.PENALTY));
                    case EXACT -> new Dirichlet.Nitsche();
                });
    }

    private Formulation regression(RegressionProblem problem) {
        return new RegressionFormulation(problem, settings.get(Setting.SAMPLES), settings.get(Setting.SEED));
    }
}
