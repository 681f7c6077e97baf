package io.polyspline.report.summary;

import io.polyspline.store.Column;
import io.polyspline.store.ResultDirectory;
import io.polyspline.store.SettingColumns;
import io.polyspline.train.Setting;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** One problem's best trial, its fronts, and the trials that the page lists. Gathered while pareto is written. */
public final class Ranking {
    private static final List<String> PARETO_COSTS = List.of("parameters", "seconds");
    private static final List<Column<FrontPoint>> COLUMNS = columns();

    private final TrialFigures best;
    private final int mostListed;
    private final List<TrialFigures> listed = new ArrayList<>();
    private final Map<String, EvenSample<TrialFigures>> fronts = new LinkedHashMap<>();

    private record FrontPoint(String cost, TrialFigures trial) {}

    private Ranking(TrialFigures best, int listedTrials, int frontPoints) {
        this.best = best;
        // The query adds the best quarter to its even sample.
        mostListed = listedTrials + listedTrials / 4;
        Stream.concat(PARETO_COSTS.stream(), Stream.of("spent"))
                .forEach(cost -> fronts.put(cost, new EvenSample<>(frontPoints)));
    }

    public static Dataset<Row> query(Tables tables, int listedTrials) {
        return tables.query(
                "ranking.sql",
                Map.of("settings", Tables.columns(Setting.ALL), "listed", Integer.toString(listedTrials)));
    }

    /** Writes the pareto summary, and returns the ranking of each problem that has a finished trial. */
    public static Map<String, Ranking> write(
            Iterator<Row> rows, ResultDirectory directory, int listedTrials, int frontPoints) {
        Map<String, Ranking> rankings = new TreeMap<>();
        Stream<FrontPoint> points = Rows.stream(rows).flatMap(row -> {
            TrialFigures trial = TrialFigures.of(row);
            rankings.computeIfAbsent(trial.settings().problem(), name -> new Ranking(trial, listedTrials, frontPoints))
                    .add(trial, row);
            return PARETO_COSTS.stream().filter(cost -> isOnFront(row, cost)).map(cost -> new FrontPoint(cost, trial));
        });
        directory.writeSummary("pareto", COLUMNS, points.iterator());
        return rankings;
    }

    private static boolean isOnFront(Row row, String cost) {
        return Rows.flag(row, "front_" + cost);
    }

    private void add(TrialFigures trial, Row row) {
        if (Rows.flag(row, "listed") && listed.size() < mostListed) {
            listed.add(trial);
        }
        fronts.forEach((cost, front) -> {
            if (isOnFront(row, cost) && best.isComparableTo(trial.settings())) {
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
    public Map<String, List<TrialFigures>> fronts() {
        Map<String, List<TrialFigures>> thinned = new LinkedHashMap<>();
        fronts.forEach((cost, front) -> thinned.put(cost, front.items()));
        return thinned;
    }

    private static List<Column<FrontPoint>> columns() {
        List<Column<FrontPoint>> all = new ArrayList<>();
        all.add(Column.text("cost", FrontPoint::cost));
        all.add(Column.text("trial_id", point -> point.trial.id()));
        all.addAll(SettingColumns.of(Setting.ALL, point -> point.trial.settings()));
        all.add(Column.real("error", point -> point.trial.error()));
        all.add(Column.real("loss", point -> point.trial.loss()));
        all.add(Column.int64("unknowns", point -> point.trial.unknowns()));
        all.add(Column.int64("parameters", point -> point.trial.parameters()));
        all.add(Column.real("seconds", point -> point.trial.seconds()));
        return List.copyOf(all);
    }
}
