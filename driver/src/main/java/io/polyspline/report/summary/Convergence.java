package io.polyspline.report.summary;

import io.polyspline.store.Column;
import io.polyspline.store.ResultDirectory;
import io.polyspline.store.SettingColumns;
import io.polyspline.train.Settings;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Writes the convergence and rates summaries in one pass over a query's rows, holding one study at a time. */
public final class Convergence {
    private static final List<Column<SeedGroup>> COLUMNS = columns();

    private final Function<String, ? extends Reader> readers;
    private final List<SeedGroup> study = new ArrayList<>();
    private final List<Map.Entry<Settings, Rate>> rates = new ArrayList<>();

    /** Takes one problem's studies as they pass. */
    public interface Reader {
        /** The size of the problem's function. */
        double scale();

        void add(List<SeedGroup> study, List<Rate> rates);
    }

    private Convergence(Function<String, ? extends Reader> readers) {
        this.readers = readers;
    }

    public static Dataset<Row> query(Tables tables) {
        return tables.query("convergence.sql", Map.of("study", Tables.columns(SeedGroup.OF_STUDY)));
    }

    /** Writes both summaries, and shows each study to the reader of its problem. */
    public static void write(
            Iterator<Row> rows, ResultDirectory directory, Function<String, ? extends Reader> readers) {
        Convergence pass = new Convergence(readers);
        directory.writeSummary(
                "convergence",
                COLUMNS,
                Rows.stream(rows).map(row -> pass.note(SeedGroup.of(row))).iterator());
        pass.endStudy();
        directory.writeSummary("rates", Rate.COLUMNS, pass.rates.iterator());
    }

    private SeedGroup note(SeedGroup group) {
        if (!study.isEmpty() && !group.sharesStudyWith(study.get(0))) {
            endStudy();
        }
        study.add(group);
        return group;
    }

    private void endStudy() {
        if (!study.isEmpty()) {
            Reader reader = readers.apply(study.get(0).settings().problem());
            List<Rate> fitted = study.size() > 1 ? Rate.of(study, reader.scale()) : List.of();
            fitted.forEach(rate -> rates.add(Map.entry(study.get(0).settings(), rate)));
            reader.add(study, fitted);
            study.clear();
        }
    }

    private static List<Column<SeedGroup>> columns() {
        List<Column<SeedGroup>> all = new ArrayList<>(SettingColumns.of(SeedGroup.SHARED, SeedGroup::settings));
        all.add(whole("seeds"));
        Stream.of("error", "loss")
                .flatMap(figure ->
                        Stream.of("_median", "_best", "_worst", "_spread").map(figure::concat))
                .forEach(name -> all.add(real(name)));
        Stream.of("floor_loss", "floor_gap", "validation_mse", "l2_error", "h1_error")
                .forEach(figure -> all.add(real(figure + "_median")));
        all.addAll(List.of(whole("unknowns"), whole("parameters"), real("seconds_median"), real("seconds_total")));
        all.add(Column.text("best_trial_id", SeedGroup::bestTrialId));
        return List.copyOf(all);
    }

    private static Column<SeedGroup> real(String name) {
        return Column.real(name, group -> group.real(name));
    }

    private static Column<SeedGroup> whole(String name) {
        return Column.int64(name, group -> group.whole(name));
    }
}
