package io.polyspline.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.sql.Row;

/** The trials that failed and have not finished since. */
final class Failures {
    private final List<Cause> causes = new ArrayList<>();
    private final Map<String, Long> trials = new TreeMap<>();
    private final Map<String, Long> ofLastRun = new TreeMap<>();

    /** The trials of one problem that last failed for one reason, with one of them. */
    record Cause(String problem, String reason, long trials, String trialId, long degree, long splines, long cells) {}

    private Failures() {}

    static Failures of(Tables tables) {
        Failures failures = new Failures();
        if (tables.hasFailures()) {
            tables.run(tables.query("failures.sql", Map.of())).forEachRemaining(failures::add);
        }
        return failures;
    }

    private void add(Row row) {
        String problem = Rows.text(row, "problem");
        trials.merge(problem, Rows.whole(row, "trials"), Long::sum);
        ofLastRun.merge(problem, Rows.whole(row, "of_last_run"), Long::sum);
        if (causes.size() < PageBudget.FAILURE_CAUSES) {
            Row example = row.getAs("example");
            causes.add(new Cause(
                    problem,
                    Rows.text(row, "reason"),
                    Rows.whole(row, "trials"),
                    Rows.text(example, "trial_id"),
                    Rows.whole(example, "degree"),
                    Rows.whole(example, "splines"),
                    Rows.whole(example, "cells")));
        }
    }

    /** The commonest causes. */
    List<Cause> causes() {
        return causes;
    }

    Set<String> problems() {
        return trials.keySet();
    }

    long trials(String problem) {
        return trials.getOrDefault(problem, 0L);
    }

    long ofLastRun(String problem) {
        return ofLastRun.getOrDefault(problem, 0L);
    }
}
