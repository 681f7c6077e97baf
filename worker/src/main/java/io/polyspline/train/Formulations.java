package io.polyspline.train;

import io.polyspline.BadInputException;
import io.polyspline.form.Formulation;
import io.polyspline.problem.DataProblem;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Problem;
import io.polyspline.problem.RegressionProblem;
import io.polyspline.regression.RegressionFormulation;
import io.polyspline.regression.Smoothing;
import io.polyspline.ritz.Dirichlet;
import io.polyspline.ritz.RitzFormulation;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** The one place in the worker that asks what kind a problem is. */
record Formulations(Settings settings) implements Problem.Cases<Formulation> {
    /** The values of the setting {@code dirichlet}. */
    enum Imposition {
        PENALTY,
        EXACT
    }

    /** The values of the setting {@code train_on}. */
    enum TrainOn {
        SPLIT,
        ALL
    }

    static Formulation of(Problem problem, Settings settings) {
        if (settings.isLocal() && !(settings.isLifted() && settings.isDefault(Setting.SNAPSHOTS))) {
            throw new BadInputException(
                    "basis: local has no gates to train or to show, so it needs optimizer: lifted, and no snapshots");
        }
        return problem.match(new Formulations(settings));
    }

    @Override
    public Formulation function(FunctionProblem problem) {
        return regression(problem, Optional.empty());
    }

    @Override
    public Formulation data(DataProblem problem) {
        return regression(problem, Optional.of(problem));
    }

    @Override
    public Formulation pde(PdeProblem problem) {
        for (Setting<String> setting : List.of(Setting.SMOOTHING, Setting.BASIS)) {
            if (!settings.isDefault(setting)) {
                throw new BadInputException(settings.describe(setting) + " is for data and functions, and "
                        + settings.problem() + " is a PDE");
            }
        }
        return new RitzFormulation(
                problem,
                switch (settings.choice(Setting.DIRICHLET, Imposition.class)) {
                    case PENALTY -> new Dirichlet.Penalty(settings.get(Setting.PENALTY));
                    case EXACT -> new Dirichlet.Nitsche();
                });
    }

    private Formulation regression(RegressionProblem problem, Optional<DataProblem> data) {
        String weight = settings.get(Setting.SMOOTHING);
        Optional<Smoothing> smoothing = switch (weight) {
            case "none" -> Optional.empty();
            case "auto" -> Optional.of(new Smoothing(OptionalDouble.empty()));
            default -> Optional.of(new Smoothing(OptionalDouble.of(Double.parseDouble(weight))));
        };
        return new RegressionFormulation(
                problem,
                data,
                settings.get(Setting.SAMPLES),
                settings.get(Setting.SEED),
                settings.choice(Setting.TRAIN_ON, TrainOn.class) == TrainOn.ALL,
                smoothing);
    }
}
