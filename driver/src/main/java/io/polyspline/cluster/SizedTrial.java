package io.polyspline.cluster;

import io.polyspline.problem.Problem;
import io.polyspline.sweep.Trial;
import io.polyspline.train.TrialSize;

/** A trial with the estimates by which it is ordered and packed. */
record SizedTrial(Trial trial, double seconds, long resultBytes) {
    static SizedTrial of(Trial trial, Problem problem) {
        TrialSize size = TrialSize.of(problem, trial.settings());
        return new SizedTrial(trial, size.estimatedSeconds(), size.resultBytes());
    }
}
