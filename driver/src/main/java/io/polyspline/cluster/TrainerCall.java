package io.polyspline.cluster;

import io.polyspline.engine.EngineProvider;
import io.polyspline.problem.Problem;
import io.polyspline.train.Settings;
import io.polyspline.train.TrialResult;
import java.io.Serializable;

/** Trains one trial. Tests put faults in here; the product passes {@code Trainer::train}. */
@FunctionalInterface
interface TrainerCall extends Serializable {
    TrialResult train(Problem problem, Settings settings, EngineProvider engine, Runnable stopCheck);
}
