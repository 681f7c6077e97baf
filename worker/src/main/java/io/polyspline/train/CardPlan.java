package io.polyspline.train;

import io.polyspline.cuda.CardTrial;
import io.polyspline.cuda.Ending;
import io.polyspline.cuda.Shape;
import io.polyspline.form.Objective;
import io.polyspline.form.WeightedPoints;
import io.polyspline.network.FreeKnots;
import io.polyspline.problem.Problem;
import io.polyspline.space.FineSpace;
import java.util.List;
import java.util.stream.IntStream;

/** {@link LsgdAdam} for a card: what the kernel is told of a trial, and how its answer reads as an optimizer's. */
record CardPlan(Objective objective, CardTrial trial) {
    /** The rank-revealing solve of {@code ridge: 0} is the host's alone. */
    static boolean covers(Problem problem, Settings settings) {
        int points = TrialSize.of(problem, settings).points();
        return points > 0
                && !settings.isLifted()
                && settings.get(Setting.RIDGE) > 0
                && shape(problem, settings, points).isWithinLimits();
    }

    static CardPlan of(Problem problem, Settings settings, WeightedPoints points) {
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
        CardTrial trial = new CardTrial(
                shape(problem, settings, points.outputs().length),
                problem.domain(),
                points,
                schedule,
                FreeKnots.even(problem.domain(), settings.splines()),
                StartingGates.of(space.grid(), settings),
                spacedEpochs(OptimizerRun.HISTORY_LENGTH, settings.epochs()),
                spacedEpochs(settings.get(Setting.SNAPSHOTS), settings.epochs()));
        return new CardPlan(objective, trial);
    }

    private static Shape shape(Problem problem, Settings settings, int points) {
        return new Shape(
                problem.domain().dimension(),
                settings.degree(),
                settings.splines(),
                settings.cells(),
                points,
                Math.min(OptimizerRun.HISTORY_LENGTH, settings.epochs() + 1),
                Math.min(settings.get(Setting.SNAPSHOTS), settings.epochs() + 1));
    }

    private static int[] spacedEpochs(int count, int last) {
        return IntStream.rangeClosed(0, last)
                .filter(epoch -> OptimizerRun.isAmong(count, epoch, last))
                .toArray();
    }

    OptimizerRun run(Ending.Trained trained) {
        List<TrialResult.Step> history = IntStream.range(0, trained.history().size())
                .mapToObj(i -> new TrialResult.Step(
                        trial.historyEpochs()[i], trained.history().get(i)))
                .toList();
        List<TrialResult.Frame> frames = IntStream.range(0, trained.frames().size())
                .mapToObj(i -> frame(trial.frameEpochs()[i], trained.frames().get(i)))
                .toList();
        TrialResult.Step best =
                new TrialResult.Step(trained.bestEpoch(), trained.best().loss());
        return OptimizerRun.withBest(trained.best().network(), best, history, frames);
    }

    private static TrialResult.Frame frame(int epoch, Ending.Kept kept) {
        return new TrialResult.Frame(epoch, kept.loss(), kept.network());
    }
}
