package io.polyspline.gpu;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;

/** Examines every executor, and every GPU of each, once. */
public final class Doctor {
    /** On an executor: what has been found there. The tasks that share a place wait for the first. */
    private static final Map<String, Checkup> FOUND_HERE = new ConcurrentHashMap<>();

    private final Map<String, Checkup> byPlace = new TreeMap<>();

    /** A doctor that has examined nothing yet. */
    public Doctor() {}

    /**
     * Examines what the cluster has now. Spark cannot aim a task at an executor, so this fills all its slots at once.
     *
     * @param slots how many tasks can run at once
     */
    public void examine(JavaSparkContext context, int slots) {
        boolean embedded = context.isLocal();
        context.parallelize(Collections.nCopies(slots, 0), slots)
                .map(ignored -> examineHere(embedded))
                .collect()
                .forEach(checkup -> byPlace.put(checkup.place(), checkup));
    }

    /** All that has been found, by place. */
    public Collection<Checkup> checkups() {
        return List.copyOf(byPlace.values());
    }

    private static Checkup examineHere(boolean embedded) {
        List<String> gpus = EngineChoice.grantedGpus();
        SparkEnv executor = SparkEnv.get();
        String place = (embedded ? "This process" : "Executor " + executor.executorId()) + " on "
                + executor.blockManager().blockManagerId().host() + (gpus.isEmpty() ? "" : ", GPU " + gpus.get(0));
        return FOUND_HERE.computeIfAbsent(place, key -> Examination.run(key, gpus, embedded));
    }
}
