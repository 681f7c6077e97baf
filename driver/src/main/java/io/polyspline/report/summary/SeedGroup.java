package io.polyspline.report.summary;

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
public record SeedGroup(Settings settings, Row row) {
    /** The settings that give a network its shape. */
    static final List<Setting<?>> SHAPE = List.of(Setting.DEGREE, Setting.SPLINES, Setting.CELLS);

    /** The settings that trials of a group share. */
    static final List<Setting<?>> SHARED =
            Setting.ALL.stream().filter(setting -> setting != Setting.SEED).toList();

    /** The settings that a whole study shares, the problem first. */
    public static final List<Setting<?>> OF_STUDY =
            SHARED.stream().filter(setting -> !SHAPE.contains(setting)).toList();

    static SeedGroup of(Row row) {
        return new SeedGroup(Rows.settings(row, SHARED), row);
    }

    public @Nullable Double real(String column) {
        return Rows.real(row, column);
    }

    public long whole(String column) {
        return Rows.whole(row, column);
    }

    public String bestTrialId() {
        return Rows.text(row, "best_trial_id");
    }

    public double bestScore() {
        return Rows.real(row, "error_best", Rows.real(row, "loss_best", Double.POSITIVE_INFINITY));
    }

    public double medianScore() {
        return Rows.real(row, "error_median", Rows.real(row, "loss_median", Double.POSITIVE_INFINITY));
    }

    public double seconds() {
        return Rows.real(row, "seconds_total", 0);
    }

    /** The one with the better best trial. Ties go to the lower id, as they do in the ranking. */
    public static SeedGroup better(SeedGroup a, SeedGroup b) {
        int order = Double.compare(a.bestScore(), b.bestScore());
        return order < 0 || (order == 0 && a.bestTrialId().compareTo(b.bestTrialId()) <= 0) ? a : b;
    }

    boolean sharesStudyWith(SeedGroup other) {
        return OF_STUDY.stream().allMatch(setting -> settings.get(setting).equals(other.settings.get(setting)));
    }
}
