package io.polyspline.report.page;

import io.polyspline.report.summary.Rate;
import io.polyspline.report.summary.SeedGroup;
import io.polyspline.store.TrialMeasures;
import io.polyspline.train.Setting;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the page shows of the trials that differ only in degree, splines, cells and seed. */
record Study(Map<String, Object> settings, List<Point> points, List<Rate> rates, double bestScore) {

    /** Medians over the seeds, with the best and the worst error. */
    record Point(
            int degree,
            int splines,
            int cells,
            long seeds,
            long suspects,
            @Nullable Double score,
            @Nullable Double estimate,
            @Nullable Double error,
            @Nullable Double best,
            @Nullable Double worst,
            @Nullable Double l2,
            @Nullable Double h1,
            @Nullable Double loss) {

        static Point of(SeedGroup group) {
            return new Point(
                    group.settings().degree(),
                    group.settings().splines(),
                    group.settings().cells(),
                    group.seeds(),
                    group.suspects(),
                    group.median(TrialMeasures::score),
                    group.median(TrialMeasures::errorEstimate),
                    group.median(TrialMeasures::error),
                    group.least(TrialMeasures::error),
                    group.greatest(TrialMeasures::error),
                    group.median(TrialMeasures::l2Error),
                    group.median(TrialMeasures::h1Error),
                    group.median(TrialMeasures::loss));
        }
    }

    /** A study of more than {@code limit} rows is cut off there. */
    static Study of(List<SeedGroup> rows, List<Rate> rates, int limit) {
        Map<String, Object> settings = new LinkedHashMap<>();
        for (Setting<?> setting : SeedGroup.OF_STUDY) {
            settings.put(setting.name(), rows.get(0).settings().get(setting));
        }
        return new Study(
                settings,
                rows.stream().limit(limit).map(Point::of).toList(),
                rates.stream().limit(limit).toList(),
                rows.stream().mapToDouble(SeedGroup::medianScore).min().orElseThrow());
    }
}
