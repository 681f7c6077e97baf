package io.polyspline.report.summary;

import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * A trial without its network.
 *
 * @param spent the training seconds of its problem up to and including this trial, in the order of finishing
 */
public record TrialFigures(
        String id,
        Settings settings,
        @Nullable Double score,
        @Nullable String suspect,
        @Nullable String league,
        @Nullable Double estimate,
        @Nullable Double boundary,
        @Nullable Double error,
        @Nullable Double loss,
        @Nullable Double floor,
        @Nullable Double l2,
        @Nullable Double h1,
        long unknowns,
        long parameters,
        double seconds,
        double spent) {

    static TrialFigures of(Row row) {
        return new TrialFigures(
                Rows.text(row, "trial_id"),
                Rows.settings(row, Setting.ALL),
                Rows.real(row, "score"),
                row.getAs("suspect"),
                row.getAs("league"),
                Rows.real(row, "error_estimate"),
                Rows.real(row, "boundary_error"),
                Rows.real(row, "error"),
                Rows.real(row, "loss"),
                Rows.real(row, "floor_loss"),
                Rows.real(row, "l2_error"),
                Rows.real(row, "h1_error"),
                Rows.whole(row, "unknowns"),
                Rows.whole(row, "parameters"),
                Rows.real(row, "seconds", 0),
                Rows.real(row, "spent", 0));
    }
}
