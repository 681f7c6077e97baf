package io.polyspline.report;

import io.polyspline.report.RateFit.Kind;
import io.polyspline.report.RateFit.Point;
import io.polyspline.store.Column;
import io.polyspline.store.SettingColumns;
import io.polyspline.train.Settings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A row of the rates summary: how the error falls along one series of a study.
 *
 * @param study the settings of the series' first point
 * @param measure the column whose median over seeds is fitted
 */
record Rate(Settings study, Series series, String measure, RateFit fit) {
    static final List<Column<Rate>> COLUMNS = columns();

    /**
     * What a series holds fixed. The setting that it refines is null, and so is {@code cells} where there are as many
     * cells as splines.
     */
    record Series(
            Kind kind,
            @Nullable Integer degree,
            @Nullable Integer splines,
            @Nullable Integer cells) {}

    /**
     * The rates of every series with two points or more.
     *
     * @param study its rows, by rising degree and then splines
     * @param scale the size of the function that is approximated
     */
    static List<Rate> of(List<Pooled> study, double scale) {
        boolean inL2 = study.stream().allMatch(pooled -> pooled.real("l2_error_median") != null);
        String measure = inL2 ? "l2_error" : "error";
        Map<Series, List<Point>> series = new LinkedHashMap<>();
        for (Pooled pooled : study) {
            Double error = pooled.real(measure + "_median");
            if (error == null) {
                continue;
            }
            Settings shape = pooled.settings();
            Point inH = new Point(shape.splines(), error);
            add(series, new Series(Kind.H, shape.degree(), null, shape.cells()), inH);
            if (shape.cells() == shape.splines()) {
                add(series, new Series(Kind.H, shape.degree(), null, null), inH);
            }
            add(series, new Series(Kind.P, null, shape.splines(), shape.cells()), new Point(shape.degree(), error));
        }
        return series.entrySet().stream()
                .filter(entry -> entry.getValue().size() > 1)
                .map(entry -> new Rate(
                        study.get(0).settings(),
                        entry.getKey(),
                        measure,
                        RateFit.of(entry.getKey().kind(), entry.getValue(), scale)))
                .toList();
    }

    private static void add(Map<Series, List<Point>> all, Series series, Point point) {
        all.computeIfAbsent(series, unused -> new ArrayList<>()).add(point);
    }

    /** "h" or "p". */
    String kind() {
        return series.kind().name().toLowerCase(Locale.ROOT);
    }

    /** The order in L2 on a smooth problem. Decay in p has no such constant. */
    @Nullable
    Double theory() {
        return series.kind() == Kind.H ? Objects.requireNonNull(series.degree()) + 2.0 : null;
    }

    double[] usedAt() {
        return fit.used().stream().mapToDouble(Point::at).toArray();
    }

    private static List<Column<Rate>> columns() {
        List<Column<Rate>> all = new ArrayList<>(SettingColumns.of(Pooled.OF_STUDY, Rate::study));
        all.addAll(
                1,
                List.of(
                        Column.text("kind", Rate::kind),
                        Column.int32("degree", rate -> rate.series.degree()),
                        Column.int32("splines", rate -> rate.series.splines()),
                        Column.int32("cells", rate -> rate.series.cells())));
        all.add(Column.text("measure", Rate::measure));
        all.add(Column.real("rate", rate -> rate.fit.rate()));
        all.add(Column.real("theory", Rate::theory));
        all.add(Column.real("r_squared", rate -> rate.fit.rSquared()));
        all.add(Column.int32("points", rate -> rate.fit.used().size()));
        all.add(Column.reals("used", Rate::usedAt));
        all.add(Column.reals(
                "errors",
                rate -> rate.fit.used().stream().mapToDouble(Point::error).toArray()));
        all.add(Column.text("note", rate -> rate.fit.note()));
        return List.copyOf(all);
    }
}
