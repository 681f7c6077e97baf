package io.polyspline.sweep;

import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What is known so far about trials, by id. The caller fills it, from any thread; searches read it. */
public final class Outcomes {
    private final Map<String, Double> scores = new ConcurrentHashMap<>();
    private final Set<String> failures = ConcurrentHashMap.newKeySet();

    /** Nothing known yet. */
    public Outcomes() {}

    /** Records a finished trial, of this run or an earlier one. It ranks by its error, or by its loss without one. */
    public void finished(String id, @Nullable Double error, double loss) {
        scores.put(id, error != null ? error : loss);
    }

    /** Records a trial that failed in this run. It is not offered again, and never ranks. */
    public void failed(String id) {
        failures.add(id);
    }

    /** Whether the trial has finished. */
    public boolean isFinished(String id) {
        return scores.containsKey(id);
    }

    /** Whether the trial has finished or failed. */
    public boolean isKnown(String id) {
        return isFinished(id) || failures.contains(id);
    }

    /** Lower is better. Empty unless the trial has finished with a finite figure. */
    OptionalDouble score(Trial trial) {
        Double score = scores.get(trial.id());
        return score != null && Double.isFinite(score) ? OptionalDouble.of(score) : OptionalDouble.empty();
    }
}
