package io.polyspline.report.summary;

import io.polyspline.store.ResultDirectory;
import io.polyspline.train.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Writes the convergence and rates summaries in one pass over a query's rows, holding one study at a time. */
public final class Convergence {
    /** The query's last columns, which serve only the page. */
    private static final List<String> UNWRITTEN = List.of("best", "of_last_run");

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
        return tables.query(
                "convergence.sql",
                Map.of("shared", Tables.columns(SeedGroup.SHARED), "study", Tables.columns(SeedGroup.OF_STUDY)));
    }

    /** Writes both summaries, and shows each study to the reader of its problem. */
    public static void write(Tables tables, ResultDirectory directory, Function<String, ? extends Reader> readers) {
        Convergence pass = new Convergence(readers);
        Dataset<Row> query = query(tables);
        var names = Stream.of(query.columns()).filter(name -> !UNWRITTEN.contains(name));
        var groups = tables.run(query).map(row -> pass.note(SeedGroup.of(row)));
        directory.writeSummary("convergence", Rows.columns(query, names, SeedGroup::row), groups.iterator());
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
}
