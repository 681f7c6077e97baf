package io.polyspline.train;

import io.polyspline.BadInputException;
import io.polyspline.engine.EngineProvider;
import io.polyspline.form.Objective;
import io.polyspline.form.RegressionObjective;
import io.polyspline.form.RitzObjective;
import io.polyspline.form.Sample;
import io.polyspline.linalg.Lapack;
import io.polyspline.network.Network;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Points;
import io.polyspline.problem.Problem;
import io.polyspline.problem.RegressionProblem;
import io.polyspline.problem.TrueErrors;
import io.polyspline.space.FineSpace;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Runs one trial, from settings to result. On one engine and machine, the same trial gives the same bits. */
public final class Trainer {
    /** A lifted network this many times above its floor gets a warning, unless both are rounding. */
    private static final double FAR_ABOVE_FLOOR = 2;

    private static final double ROUNDING_MSE = 1e-24;
    private static final double ENERGY_GAP = 1e-6;

    private final Problem problem;
    private final TrialSize size;
    private final Objective objective;
    private final Optional<Points> validation;

    private Trainer(Problem problem, Settings settings) {
        this.problem = problem;
        size = TrialSize.of(problem, settings);
        size.requireWithinLimits();
        FineSpace space = FineSpace.of(problem.domain(), settings.degree(), settings.splines());
        if (problem instanceof RegressionProblem regression) {
            RegressionProblem.Split split = regression.split(settings.get(Setting.SAMPLES), settings.get(Setting.SEED));
            objective = new RegressionObjective(Sample.of(split.training()), space);
            validation = split.validation();
        } else {
            boolean penalised = settings.get(Setting.DIRICHLET).equals("penalty");
            OptionalDouble penalty =
                    penalised ? OptionalDouble.of(settings.get(Setting.PENALTY)) : OptionalDouble.empty();
            objective = new RitzObjective((PdeProblem) problem, space, penalty);
            validation = Optional.empty();
        }
    }

    /** Trains on the cpu engine, to the end. */
    public static TrialResult train(Problem problem, Settings settings) {
        return train(problem, settings, EngineProvider.cpu(), () -> {});
    }

    /**
     * Trains a network.
     *
     * @param engines does the dense half of LSGD-Adam; a lifted trial uses the cpu engine whatever this is
     * @param stopCheck is run between steps, and cancels the trial by throwing
     * @throws BadInputException if the trial is past a size limit, or a formula is not finite at a point that it needs
     * @throws ArithmeticException if training breaks down
     */
    public static TrialResult train(Problem problem, Settings settings, EngineProvider engines, Runnable stopCheck) {
        Lapack.load();
        long start = System.nanoTime();
        Trainer trainer = new Trainer(problem, settings);
        EngineProvider used = settings.isLifted() ? EngineProvider.cpu() : engines;
        Training training = settings.isLifted()
                ? new LiftedOptimizer(trainer.objective, settings, stopCheck).train()
                : new LsgdAdam(trainer.objective, settings, used, stopCheck).train();
        stopCheck.run();
        return trainer.assess(training, used, start);
    }

    private TrialResult assess(Training training, EngineProvider engines, long start) {
        Network network = training.network();
        double loss = objective.loss(network);
        Optional<Double> validationMse = validation.map(points -> points.meanSquaredError(network.field()));
        Optional<TrueErrors> errors = TrueErrors.of(problem, network.field(), network.knots(), network.degree() + 1);
        Optional<Double> l2 = errors.map(TrueErrors::l2);
        Optional<Double> h1 = errors.filter(known -> known.h1().isPresent())
                .map(known -> known.h1().getAsDouble());
        Optional<Double> error = validationMse
                .map(Math::sqrt)
                .or(() -> l2)
                .or(() -> problem instanceof RegressionProblem ? Optional.of(Math.sqrt(loss)) : Optional.empty());
        if (!Double.isFinite(loss) || !Double.isFinite(error.orElse(0.0) + l2.orElse(0.0))) {
            throw new ArithmeticException("the trained network's loss or error is not finite");
        }
        Double floor = size.hasFloor() ? objective.bestFit(network.knots()).loss() * squaredUnit() : null;
        return new TrialResult(
                network,
                loss,
                validationMse.orElse(null),
                l2.orElse(null),
                h1.orElse(null),
                error.orElse(null),
                floor,
                size.unknowns(),
                size.parameters(),
                (System.nanoTime() - start) / 1e9,
                engines.name(),
                engines.device(),
                training.history(),
                training.frames(),
                warning(loss, floor));
    }

    private double squaredUnit() {
        return objective.unit() * objective.unit();
    }

    private @Nullable String warning(double loss, @Nullable Double floor) {
        if (floor == null) {
            return "floor_loss is left out: its solve is past the size limit";
        }
        boolean farAbove = problem instanceof RegressionProblem
                ? loss > FAR_ABOVE_FLOOR * floor + ROUNDING_MSE * squaredUnit()
                : loss - floor > ENERGY_GAP * Math.abs(floor) + ROUNDING_MSE;
        if (size.usesAdam() || !farAbove) {
            return null;
        }
        return String.format(
                Locale.ROOT,
                "the loss %.7g is well above the floor %.7g: the best fit on these knots is wild between the points,"
                        + " or too ill-conditioned to store as experts; use fewer splines or a lower degree",
                loss,
                floor);
    }
}
