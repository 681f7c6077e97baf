package io.polyspline.train;

import io.polyspline.BadInputException;
import io.polyspline.engine.EngineProvider;
import io.polyspline.form.Figures;
import io.polyspline.form.Objective;
import io.polyspline.form.Verdict;
import io.polyspline.linalg.Lapack;
import io.polyspline.network.Network;
import io.polyspline.problem.Problem;
import io.polyspline.space.FineSpace;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs one trial, from settings to result. On one engine and machine, the same trial gives the same bits. */
public final class Trainer {
    private Trainer() {}

    /** What is likely to spoil a trial, and can be told before it runs. The sentences do not name the problem. */
    public static List<String> warnings(Problem problem, Settings settings) {
        return Formulations.of(problem, settings).warnings();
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
        TrialSize size = TrialSize.of(problem, settings);
        size.requireWithinLimits();
        FineSpace space = FineSpace.of(problem.domain(), settings.degree(), settings.splines());
        Objective objective = Formulations.of(problem, settings).objective(space);

        EngineProvider used = settings.isLifted() ? EngineProvider.cpu() : engines;
        OptimizerRun run = settings.optimizer().run(objective, settings, used, stopCheck);
        stopCheck.run();

        return measure(run, objective, size, used, start);
    }

    private static TrialResult measure(
            OptimizerRun run, Objective objective, TrialSize size, EngineProvider engines, long start) {
        Network network = run.network().withUnits(objective.space().domain().units());
        Figures figures = objective.measure(network);
        if (!Stream.of(figures.loss(), figures.error(), figures.l2Error())
                .allMatch(x -> x == null || Double.isFinite(x))) {
            throw new ArithmeticException("the trained network's loss or error is not finite");
        }
        double squaredUnit = objective.unit() * objective.unit();
        Double floor = size.hasFloor() ? objective.bestFit(network.knots()).loss() * squaredUnit : null;
        Verdict verdict = objective.judge(network, figures);
        return new TrialResult(
                network,
                figures.loss(),
                figures.validationMse(),
                figures.l2Error(),
                figures.h1Error(),
                figures.error(),
                floor,
                size.unknowns(),
                size.parameters(),
                (System.nanoTime() - start) / 1e9,
                engines.name(),
                engines.device(),
                run.history(),
                run.frames(),
                warning(objective, size, figures.loss(), floor),
                verdict.score(),
                verdict.suspect(),
                verdict.errorEstimate(),
                verdict.boundaryError());
    }

    private static @Nullable String warning(Objective objective, TrialSize size, double loss, @Nullable Double floor) {
        if (floor == null) {
            return "floor_loss is left out: its solve is past the size limit";
        }
        if (size.usesAdam() || !objective.isFarAbove(loss, floor)) {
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
