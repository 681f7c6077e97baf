package io.polyspline.train;

import io.polyspline.cuda.CardTrial;
import io.polyspline.cuda.Ending;
import io.polyspline.cuda.Shape;
import io.polyspline.cuda.Standing;
import io.polyspline.form.Objective;
import io.polyspline.form.WeightedPoints;
import io.polyspline.network.FreeKnots;
import io.polyspline.problem.Problem;
import io.polyspline.space.FineSpace;
import java.util.List;
import java.util.Optional;

/** {@link LsgdAdam} for a card: what the kernel is told of a trial, and how its answer reads as an optimizer's. */
record CardPlan(Objective objective, CardTrial trial, Trace trace, boolean fitsCheckpoint) {
    /** The rank-revealing solve of {@code ridge: 0} is the host's alone. */
    static boolean covers(Problem problem, Settings settings) {
        int points = TrialSize.of(problem, settings).points();
        return points > 0
                && !settings.isLifted()
                && settings.get(Setting.RIDGE) > 0
                && shape(
                                problem,
                                settings,
                                points,
                                Math.min(OptimizerRun.HISTORY_LENGTH, settings.epochs() + 1),
                                Math.min(settings.get(Setting.SNAPSHOTS), settings.epochs() + 1))
                        .isWithinLimits();
    }

    /** Nothing if the stint's checkpoint is not one of this trial. */
    static Optional<CardPlan> of(Problem problem, Settings settings, Stint stint, WeightedPoints points) {
        Trace trace = new Trace(settings, stint);
        Shape shape =
                shape(problem, settings, points.outputs().length, trace.historyEpochs.length, trace.frameEpochs.length);
        Checkpoint from = stint.from();
        if (from != null
                && !(from.state().length == shape.stateBytes()
                        && trace.restore(from, problem.domain().names()))) {
            return Optional.empty();
        }
        FineSpace space = FineSpace.of(problem.domain(), settings.degree(), settings.splines());
        Objective objective = points.objectives().apply(space);
        double rate = settings.get(Setting.LEARNING_RATE);
        CardTrial.Schedule schedule = new CardTrial.Schedule(
                settings.epochs(),
                rate,
                rate * settings.get(Setting.DECAY),
                settings.get(Setting.RESTART_EVERY),
                settings.get(Setting.RIDGE),
                settings.optimizer() == Optimizer.LSGD,
                !objective.dependsOnKnots(settings.cells()));
        long mostBytes = shape.stateBytes() + shape.keptBytes() + (from == null ? 0 : from.trace().length);
        boolean fitsCheckpoint = !schedule.isStationary() && mostBytes <= stint.mostBytes();
        CardTrial trial = new CardTrial(
                shape,
                problem.domain(),
                points,
                schedule,
                FreeKnots.even(problem.domain(), settings.splines()),
                StartingGates.of(space.grid(), settings),
                trace.historyEpochs,
                trace.frameEpochs,
                from == null ? null : new Standing(from.epoch(), from.seconds(), from.state()),
                fitsCheckpoint && !stint.laterEpochs().isEmpty());
        return Optional.of(new CardPlan(objective, trial, trace, fitsCheckpoint));
    }

    private static Shape shape(Problem problem, Settings settings, int points, int history, int frames) {
        return new Shape(
                problem.domain().dimension(),
                settings.degree(),
                settings.splines(),
                settings.cells(),
                points,
                history,
                frames);
    }

    /** Takes in the losses and networks that the card has kept. */
    void keep(List<Double> history, List<Ending.Kept> frames) {
        for (int i = 0; i < history.size(); i++) {
            trace.add(new TrialResult.Step(trace.historyEpochs[i], history.get(i)));
        }
        for (int i = 0; i < frames.size(); i++) {
            trace.add(new TrialResult.Frame(
                    trace.frameEpochs[i], frames.get(i).loss(), frames.get(i).network()));
        }
    }

    OptimizerRun run(Ending.Trained trained) {
        return trace.run(
                trained.best().network(),
                new TrialResult.Step(trained.bestEpoch(), trained.best().loss()));
    }

    Checkpoint checkpoint(Standing standing, double hostSeconds) {
        return new Checkpoint(
                CardTrainer.ENGINE,
                standing.epoch(),
                standing.seconds() + hostSeconds,
                trace.save(standing.epoch()),
                standing.state());
    }
}
