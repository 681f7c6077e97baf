package io.polyspline.train;

import io.polyspline.engine.AdamStep;
import io.polyspline.engine.EngineProvider;
import io.polyspline.form.Objective;
import io.polyspline.network.FreeKnots;
import io.polyspline.space.FineSpace;
import java.util.ArrayList;
import java.util.List;

/** Alternates a least-squares solve for the experts with an Adam step on gates and knots, and keeps the best iterate. */
final class LsgdAdam {
    private final Objective objective;
    private final Settings settings;
    private final EngineProvider engines;
    private final Runnable stopCheck;

    LsgdAdam(Objective objective, Settings settings, EngineProvider engines, Runnable stopCheck) {
        this.objective = objective;
        this.settings = settings;
        this.engines = engines;
        this.stopCheck = stopCheck;
    }

    OptimizerRun train() {
        FineSpace space = objective.space();
        return trainFrom(FreeKnots.even(space.domain(), settings.splines()), StartingGates.of(space.grid(), settings));
    }

    OptimizerRun trainFrom(double[][] knots, double[] logits) {
        int epochs = settings.epochs();
        int snapshots = settings.get(Setting.SNAPSHOTS);
        int restartEvery = settings.get(Setting.RESTART_EVERY);
        double earlyRate = settings.get(Setting.LEARNING_RATE);
        double lateRate = earlyRate * settings.get(Setting.DECAY);
        List<TrialResult.Step> history = new ArrayList<>();
        List<TrialResult.Frame> frames = new ArrayList<>();
        double bestLoss = Double.POSITIVE_INFINITY;
        int bestEpoch = -1;
        double loss = bestLoss;
        boolean stationary = !objective.dependsOnKnots(settings.cells());
        try (Epoch state = new Epoch(objective, settings, engines, knots, logits)) {
            for (int epoch = 0; epoch <= epochs; epoch++) {
                stopCheck.run();
                if (epoch == 0 || !stationary) {
                    loss = state.solve() * objective.unit() * objective.unit();
                }
                if (!Double.isFinite(loss)) {
                    throw new ArithmeticException("the loss is " + loss + " at epoch " + epoch);
                }
                if (loss < bestLoss) {
                    bestLoss = loss;
                    bestEpoch = epoch;
                    state.keepAsBest();
                }
                if (OptimizerRun.isAmong(OptimizerRun.HISTORY_LENGTH, epoch, epochs)) {
                    history.add(new TrialResult.Step(epoch, loss));
                }
                if (OptimizerRun.isAmong(snapshots, epoch, epochs)) {
                    frames.add(new TrialResult.Frame(epoch, loss, state.current()));
                }
                if (epoch < epochs && !stationary) {
                    state.differentiate();
                    int sinceReset = restartEvery > 0 ? epoch % restartEvery : epoch;
                    state.step(new AdamStep(2L * epoch < epochs ? earlyRate : lateRate, sinceReset + 1));
                }
            }
            return OptimizerRun.withBest(state.best(), new TrialResult.Step(bestEpoch, bestLoss), history, frames);
        }
    }
}
