package io.polyspline.report;

import io.polyspline.store.Column;
import io.polyspline.store.ResultDirectory;
import io.polyspline.store.SettingColumns;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Writes the convergence and rates summaries in one pass over a query's rows, holding one study at a time. */
final class Convergence {
    private static final List<Column<Pooled>> COLUMNS = columns();

    private final Function<String, Survey> surveys;
    private final List<Pooled> study = new ArrayList<>();
    private final List<Rate> rates = new ArrayList<>();

    private Convergence(Function<String, Survey> surveys) {
        this.surveys = surveys;
    }

    static Dataset<Row> query(Tables tables) {
        return tables.query("convergence.sql", Map.of("study", Tables.columns(Pooled.OF_STUDY)));
    }

    /** Writes both summaries, and shows each study to the survey of its problem. */
    static void write(Iterator<Row> rows, ResultDirectory directory, Function<String, Survey> surveys) {
        Convergence pass = new Convergence(surveys);
        directory.writeSummary(
                "convergence",
                COLUMNS,
                Rows.stream(rows).map(row -> pass.note(Pooled.of(row))).iterator());
        pass.endStudy();
        directory.writeSummary("rates", Rate.COLUMNS, pass.rates.iterator());
    }

    private Pooled note(Pooled pooled) {
        if (!study.isEmpty() && !pooled.sharesStudyWith(study.get(0))) {
            endStudy();
        }
        study.add(pooled);
        return pooled;
    }

    private void endStudy() {
        if (!study.isEmpty()) {
            Survey survey = surveys.apply(study.get(0).settings().problem());
            List<Rate> fitted = study.size() > 1 ? Rate.of(study, survey.scale()) : List.of();
            rates.addAll(fitted);
            survey.add(study, fitted);
            study.clear();
        }
    }

    private static List<Column<Pooled>> columns() {
        List<Column<Pooled>> all = new ArrayList<>(SettingColumns.of(Pooled.SHARED, Pooled::settings));
        all.add(whole("seeds"));
        Stream.of("error", "loss")
                .flatMap(figure ->
                        Stream.of("_median", "_best", "_worst", "_spread").map(figure::concat))
                .forEach(name -> all.add(real(name)));
        Stream.of("floor_loss", "floor_gap", "validation_mse", "l2_error", "h1_error")
                .forEach(figure -> all.add(real(figure + "_median")));
        all.addAll(List.of(whole("unknowns"), whole("parameters"), real("seconds_median"), real("seconds_total")));
        all.add(Column.text("best_trial_id", Pooled::bestTrialId));
        return List.copyOf(all);
    }

    private static Column<Pooled> real(String name) {
        return Column.real(name, pooled -> pooled.real(name));
    }

    private static Column<Pooled> whole(String name) {
        return Column.int64(name, pooled -> pooled.whole(name));
    }
}
