package io.polyspline.cluster;

import io.polyspline.problem.Problem;
import io.polyspline.sweep.Pace;
import io.polyspline.sweep.Trial;
import io.polyspline.train.CardTrainer;
import io.polyspline.train.TrialSize;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A trial with the estimates by which it is ordered and packed.
 *
 * @param seconds on one core
 * @param isForCard whether the cuda engine is expected to train it
 */
record SizedTrial(Trial trial, double seconds, long resultBytes, boolean isForCard) {
    static SizedTrial of(Trial trial, Problem problem, @Nullable Duration timeout, boolean expectsCards) {
        TrialSize size = TrialSize.of(problem, trial.settings());
        double limit = timeout == null ? Double.POSITIVE_INFINITY : timeout.toNanos() / 1e9;
        boolean isForCard = expectsCards && CardTrainer.covers(problem, trial.settings());
        return new SizedTrial(trial, Math.min(size.estimatedSeconds(), limit), size.resultBytes(), isForCard);
    }

    Pace.Kind kind() {
        return Pace.Kind.of(trial.settings(), seconds, isForCard);
    }
}
