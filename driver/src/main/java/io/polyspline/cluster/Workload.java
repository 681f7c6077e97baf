package io.polyspline.cluster;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/** Keeps count of how much of a run is done, in estimated seconds, and of how good the estimates have been. */
final class Workload {
    /** A trial that outlasts its estimate must not look finished. */
    private static final double MOST_CREDIT = 0.9;

    private static final class Submitted {
        final double estimate;
        boolean hasStarted;
        long startNanos;

        Submitted(double estimate) {
            this.estimate = estimate;
        }
    }

    private final LongSupplier nanos;

    /** The batches that Spark holds, by their first trial's id, in the order in which it starts them. */
    private final Map<String, Submitted> submitted = new LinkedHashMap<>();

    private int trialsLeft;
    private double estimateOfAll;
    private double estimateOfEnded;

    /** Both start at a second, so that the first few trials do not decide the pace. */
    private double secondsMeasured = 1;

    private double secondsEstimated = 1;

    Workload(LongSupplier nanos) {
        this.nanos = nanos;
    }

    void addWave(List<SizedTrial> trials) {
        trialsLeft = trials.size();
        estimateOfAll += trials.stream().mapToDouble(SizedTrial::seconds).sum();
    }

    void submitted(Batch batch) {
        submitted.put(key(batch), new Submitted(batch.seconds()));
    }

    /** Notes that a batch's task has ended, in whatever way. */
    void ended(Batch batch) {
        submitted.remove(key(batch));
    }

    private static String key(Batch batch) {
        return batch.trials().get(0).trial().id();
    }

    /** The estimates are for a core, so a card's times say nothing of them. */
    void finished(SizedTrial trial, double seconds) {
        if (!trial.isForCard()) {
            secondsMeasured += seconds;
            secondsEstimated += trial.seconds();
        }
        settled(trial);
    }

    /** Notes that a trial will not run again. */
    void settled(SizedTrial trial) {
        trialsLeft--;
        estimateOfEnded += trial.seconds();
    }

    /** Of the current wave. */
    int trialsLeft() {
        return trialsLeft;
    }

    /** Measured seconds per estimated second. */
    double pace() {
        return secondsMeasured / secondsEstimated;
    }

    /** From 0 to 1. A long trial counts while it runs, or a sweep of such trials would seem to stand still. */
    double shareDone(int slots) {
        long now = nanos.getAsLong();
        double done = estimateOfEnded;
        for (Submitted running : submitted.values().stream().limit(slots).toList()) {
            if (!running.hasStarted) {
                running.hasStarted = true;
                running.startNanos = now;
            }
            if (running.estimate * pace() > 2 * Backlog.LONGEST_BATCH_SECONDS) {
                done += Math.min(MOST_CREDIT * running.estimate, (now - running.startNanos) / 1e9 / pace());
            }
        }
        return Math.min(1, done / estimateOfAll);
    }
}
