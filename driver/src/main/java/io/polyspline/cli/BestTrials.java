package io.polyspline.cli;

import io.polyspline.store.ResultDirectory;
import io.polyspline.store.TrialRow;
import io.polyspline.store.TrialScore;
import io.polyspline.train.Setting;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;

/** Ranks stored trials, and prints the winners. */
final class BestTrials {
    /** The id settles ties, so that the order in which trials finished does not. */
    private static final Comparator<TrialScore> RANK = Comparator.<TrialScore>comparingDouble(
                    score -> score.error() != null ? score.error() : score.loss())
            .thenComparing(TrialScore::trialId);

    private BestTrials() {}

    /**
     * A problem's trial with the least error; none if it has no trial. A PDE with no exact solution ranks by loss, which
     * compares only under one boundary term, so it has a winner for each.
     */
    static List<TrialScore> of(String problem, List<TrialScore> scores) {
        return List.copyOf(scores.stream()
                .filter(score -> score.problem().equals(problem))
                .collect(Collectors.toMap(
                        score -> score.error() != null ? "" : score.dirichlet() + " " + score.penalty(),
                        score -> score,
                        BinaryOperator.minBy(RANK),
                        TreeMap::new))
                .values());
    }

    /** Prints a table with a line for each winner, or nothing if there is none. */
    static void print(
            Collection<String> problems, List<TrialScore> scores, ResultDirectory directory, PrintWriter out) {
        List<String> ids = problems.stream()
                .flatMap(problem -> of(problem, scores).stream())
                .map(TrialScore::trialId)
                .toList();
        if (ids.isEmpty()) {
            return;
        }
        Map<String, TrialRow> rows = directory.trials(ids.stream().collect(Collectors.toSet()));
        List<List<String>> table = new ArrayList<>();
        table.add(List.of("problem", "best error", "trial", "settings"));
        ids.forEach(id -> table.add(cells(Objects.requireNonNull(rows.get(id)))));
        Words.table(table, Terminal.width()).forEach(out::println);
        out.println();
    }

    private static List<String> cells(TrialRow row) {
        Double error = row.result().error();
        String settings = Setting.ALL.stream()
                .filter(setting -> setting != Setting.PROBLEM && !row.settings().isDefault(setting))
                .map(row.settings()::describe)
                .collect(Collectors.joining(" "));
        return List.of(
                Terminal.printable(row.settings().problem()),
                error != null
                        ? Words.scientific(error)
                        : String.format(Locale.ROOT, "loss %.8g", row.result().loss()),
                row.trialId(),
                settings);
    }
}
