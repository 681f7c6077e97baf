package io.polyspline.report;

import io.polyspline.train.Setting;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** What the page shows of the trials that differ only in degree, splines, cells and seed. */
record Study(Map<String, Object> settings, List<Point> points, List<FittedRate> rates, double bestScore) {

    /** Medians over the seeds, with the best and the worst error. */
    record Point(
            int degree,
            int splines,
            int cells,
            long seeds,
            @Nullable Double error,
            @Nullable Double best,
            @Nullable Double worst,
            @Nullable Double l2,
            @Nullable Double h1,
            @Nullable Double loss) {

        static Point of(Pooled pooled) {
            return new Point(
                    pooled.settings().degree(),
                    pooled.settings().splines(),
                    pooled.settings().cells(),
                    pooled.whole("seeds"),
                    pooled.real("error_median"),
                    pooled.real("error_best"),
                    pooled.real("error_worst"),
                    pooled.real("l2_error_median"),
                    pooled.real("h1_error_median"),
                    pooled.real("loss_median"));
        }
    }

    record FittedRate(
            String kind,
            @Nullable Integer degree,
            @Nullable Integer splines,
            @Nullable Integer cells,
            @Nullable Double rate,
            @Nullable Double theory,
            List<Double> used,
            @Nullable String note) {

        static FittedRate of(Rate rate) {
            Rate.Series series = rate.series();
            return new FittedRate(
                    rate.kind(),
                    series.degree(),
                    series.splines(),
                    series.cells(),
                    rate.fit().rate(),
                    rate.theory(),
                    DoubleStream.of(rate.usedAt()).boxed().toList(),
                    rate.fit().note());
        }
    }

    /** A study of more than {@code limit} rows is cut off there. */
    static Study of(List<Pooled> rows, List<Rate> rates, int limit) {
        Map<String, Object> settings = new LinkedHashMap<>();
        for (Setting<?> setting : Pooled.OF_STUDY) {
            settings.put(setting.name(), rows.get(0).settings().get(setting));
        }
        return new Study(
                settings,
                rows.stream().limit(limit).map(Point::of).toList(),
                rates.stream().limit(limit).map(FittedRate::of).toList(),
                rows.stream().mapToDouble(Pooled::medianScore).min().orElseThrow());
    }
}
