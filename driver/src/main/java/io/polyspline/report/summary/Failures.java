package io.polyspline.report.summary;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.sql.Row;

/** The trials that failed and have not finished since. */
public final class Failures {
    /** The page lists no more, and at 1,000 characters each they take 200 kB of it. */
    private static final int MOST_CAUSES = 200;

    private final List<Cause> causes = new ArrayList<>();
    private final Map<String, Long> trials = new TreeMap<>();
    private final Map<String, Long> ofLastRun = new TreeMap<>();

    /** The trials of one problem that last failed for one reason, with one of them. */
    public record Cause(
            String problem, String reason, long trials, String trialId, long degree, long splines, long cells) {}

    private Failures() {}

    public static Failures of(Tables tables) {
        Failures failures = new Failures();
        if (tables.hasFailures()) {
            tables.run(tables.query("failures.sql", Map.of())).forEach(failures::add);
        }
        return failures;
    }

    private void add(Row row) {
        String problem = Rows.text(row, "problem");
        trials.merge(problem, Rows.whole(row, "trials"), Long::sum);
        ofLastRun.merge(problem, Rows.whole(row, "of_last_run"), Long::sum);
        if (causes.size() < MOST_CAUSES) {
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
    public List<Cause> causes() {
        return causes;
    }

    public Set<String> problems() {
        return trials.keySet();
    }

    public long trials(String problem) {
        return trials.getOrDefault(problem, 0L);
    }

    public long ofLastRun(String problem) {
        return ofLastRun.getOrDefault(problem, 0L);
    }
}
