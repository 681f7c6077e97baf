package io.polyspline.report.summary;

import io.polyspline.store.Column;
import io.polyspline.store.ResultDirectory;
import io.polyspline.train.Setting;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** One problem's best trial, its fronts, and the trials that the page lists. Gathered while pareto is written. */
public final class Ranking {
    private static final List<String> PARETO_COSTS = List.of("parameters", "seconds");
    private static final List<String> FIGURES =
            List.of("error", "loss", "unknowns", "parameters", "seconds", "score", "suspect");

    private final TrialFigures best;

    private final List<TrialFigures> listed = new ArrayList<>();
    private final Map<String, List<TrialFigures>> fronts = new LinkedHashMap<>();

    private record FrontPoint(String cost, Row row) {}

    private Ranking(TrialFigures best) {
        this.best = best;

        Stream.concat(PARETO_COSTS.stream(), Stream.of("spent")).forEach(cost -> fronts.put(cost, new ArrayList<>()));
    }

    public static Dataset<Row> query(Tables tables, int listedTrials) {
        return tables.query(
                "ranking.sql",
                Map.of("settings", Tables.columns(Setting.ALL), "listed", Integer.toString(listedTrials)));
    }

    /** Writes the pareto summary, and returns the ranking of each problem that has a finished trial. */
    public static Map<String, Ranking> write(Tables tables, ResultDirectory directory, int listedTrials) {
        Map<String, Ranking> rankings = new TreeMap<>();
        Dataset<Row> query = query(tables, listedTrials);
        Stream<FrontPoint> points = tables.run(query).flatMap(row -> {
            TrialFigures trial = TrialFigures.of(row);
            rankings.computeIfAbsent(trial.settings().problem(), name -> new Ranking(trial))
                    .add(trial, row);
            return PARETO_COSTS.stream().filter(cost -> isOnFront(row, cost)).map(cost -> new FrontPoint(cost, row));
        });
        var names = Stream.of(Stream.of("trial_id"), Setting.ALL.stream().map(Setting::name), FIGURES.stream());
        var columns = new ArrayList<>(Rows.columns(query, names.flatMap(some -> some), FrontPoint::row));
        columns.add(0, Column.text("cost", FrontPoint::cost));
        directory.writeSummary("pareto", columns, points.iterator());
        return rankings;
    }

    private static boolean isOnFront(Row row, String cost) {
        return Rows.flag(row, "front_" + cost);
    }

    private void add(TrialFigures trial, Row row) {
        if (Rows.flag(row, "listed")) {
            listed.add(trial);
        }
        fronts.forEach((cost, front) -> {
            if (isOnFront(row, cost) && Objects.equals(best.league(), trial.league())) {
                front.add(trial);
            }
        });
    }

    public TrialFigures best() {
        return best;
    }

    public List<TrialFigures> listed() {
        return listed;
    }

    /** By cost, the trials that no cheaper one equals or beats. */
    public Map<String, List<TrialFigures>> fronts(int mostPoints) {
        Map<String, List<TrialFigures>> thinned = new LinkedHashMap<>();
        fronts.forEach((cost, front) -> thinned.put(cost, EvenSample.of(front, mostPoints)));
        return thinned;
    }
}
