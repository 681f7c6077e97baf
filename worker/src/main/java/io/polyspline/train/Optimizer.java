package io.polyspline.train;

import io.polyspline.engine.EngineProvider;
import io.polyspline.form.Objective;

/** The values of the setting {@code optimizer}. */
enum Optimizer {
    /** LSGD-Adam, differentiating through the solve. */
    LSGD,
    /** LSGD-Adam, differentiating at fixed experts. */
    LSGD_CALLBACK,
    /** The best fit in the fine space, moving only the knots. */
    LIFTED;

    OptimizerRun run(Objective objective, Settings settings, EngineProvider engines, Runnable stopCheck) {
        return switch (this) {
            case LSGD, LSGD_CALLBACK -> new LsgdAdam(objective, settings, engines, stopCheck).train();
            case LIFTED -> new LiftedOptimizer(objective, settings, stopCheck).train();
        };
    }
}
