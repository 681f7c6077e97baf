package io.polyspline.cluster;

import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeoutException;
import org.apache.spark.ExceptionFailure;
import org.apache.spark.ExecutorLostFailure;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskFailedReason;
import org.apache.spark.TaskKilled;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.jspecify.annotations.Nullable;

/** Hears why tasks were lost, which a job's result does not say. */
final class TaskLosses extends SparkListener {
    /** Where a task was lost, and why. */
    record Loss(String host, String reason) {}

    private final Set<String> lostExecutors = new HashSet<>();
    private final Queue<String> notices = new ConcurrentLinkedQueue<>();
    private volatile Loss latest = new Loss("unknown", "its task was lost");

    @Override
    public void onTaskEnd(SparkListenerTaskEnd end) {
        String host = end.taskInfo().host();
        if (end.reason() instanceof ExecutorLostFailure lost) {
            String cause = firstLine(lost.reason().isDefined() ? lost.reason().get() : "no reason given");
            latest = new Loss(
                    host,
                    "its executor died each time that it ran, also with no other trial running, as happens when"
                            + " memory runs out: " + cause);
            if (lostExecutors.add(lost.execId())) {
                notices.add("Lost executor " + lost.execId() + " on " + host + "; its trials will run again. " + cause);
            }
        } else if (end.reason() instanceof ExceptionFailure thrown) {
            latest = new Loss(host, firstLine(thrown.className() + ": " + thrown.description()));
        } else if (end.reason() instanceof TaskFailedReason failed && !(failed instanceof TaskKilled)) {
            latest = new Loss(host, firstLine(failed.toErrorString()));
        }
    }

    static String firstLine(@Nullable String text) {
        return String.valueOf(text).strip().lines().findFirst().orElse("");
    }

    /** The latest loss, once Spark has delivered what it knows. */
    Loss latest(SparkContext context) {
        try {
            context.listenerBus().waitUntilEmpty();
        } catch (TimeoutException e) {
            return new Loss("unknown", "its task was lost");
        }
        return latest;
    }

    /** News for the user that has not been taken yet, or null. */
    @Nullable
    String takeNotice() {
        return notices.poll();
    }
}
