package io.polyspline.store;

import java.util.Map;

/**
 * What is kept about a run. It is stored as given, so the caller takes the secrets out.
 *
 * @param name the sweep's name
 * @param resolvedSweep the sweep file with every override applied
 * @param version polyspline's version
 * @param plannedTrials per problem, the most trials that the sweep holds
 * @param details other facts, such as the versions of Java and Spark
 * @param sparkSettings Spark's settings, less secrets
 */
public record RunRecord(
        String name,
        String resolvedSweep,
        String version,
        Map<String, Long> plannedTrials,
        Map<String, String> details,
        Map<String, String> sparkSettings) {

    /** Copies the maps. */
    public RunRecord {
        plannedTrials = Map.copyOf(plannedTrials);
        details = Map.copyOf(details);
        sparkSettings = Map.copyOf(sparkSettings);
    }
}
