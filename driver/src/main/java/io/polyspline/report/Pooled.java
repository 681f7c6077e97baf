package io.polyspline.report;

import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.util.List;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * A row of the convergence summary: the trials that differ only in their seed.
 *
 * @param settings theirs, with the seed at its default
 * @param row the figures, by the summary's column names
 */
record Pooled(Settings settings, Row row) {
    /** The settings that give a network its shape. */
    static final List<Setting<?>> SHAPE = List.of(Setting.DEGREE, Setting.SPLINES, Setting.CELLS);

    /** The settings that pooled trials share. */
    static final List<Setting<?>> SHARED =
            Setting.ALL.stream().filter(setting -> setting != Setting.SEED).toList();

    /** The settings that a whole study shares, the problem first. */
    static final List<Setting<?>> OF_STUDY =
            SHARED.stream().filter(setting -> !SHAPE.contains(setting)).toList();

    static Pooled of(Row row) {
        return new Pooled(Rows.settings(row, SHARED), row);
    }

    @Nullable
    Double real(String column) {
        return Rows.real(row, column);
    }

    long whole(String column) {
        return Rows.whole(row, column);
    }

    String bestTrialId() {
        return Rows.text(row, "best_trial_id");
    }

    double bestScore() {
        return Rows.real(row, "error_best", Rows.real(row, "loss_best", Double.POSITIVE_INFINITY));
    }

    double medianScore() {
        return Rows.real(row, "error_median", Rows.real(row, "loss_median", Double.POSITIVE_INFINITY));
    }

    double seconds() {
        return Rows.real(row, "seconds_total", 0);
    }

    /** The one with the better best trial. Ties go to the lower id, as they do in the ranking. */
    static Pooled better(Pooled a, Pooled b) {
        int order = Double.compare(a.bestScore(), b.bestScore());
        return order < 0 || (order == 0 && a.bestTrialId().compareTo(b.bestTrialId()) <= 0) ? a : b;
    }

    boolean sharesStudyWith(Pooled other) {
        return OF_STUDY.stream().allMatch(setting -> settings.get(setting).equals(other.settings.get(setting)));
    }
}
