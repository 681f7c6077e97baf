package io.polyspline.report.summary;

import io.polyspline.store.TrialScore;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * A row of the convergence summary: the trials that differ only in their seed.
 *
 * @param settings theirs, with the seed at its default
 * @param row the figures, by the summary's column names
 * @param best the verdict of the first among them
 */
public record SeedGroup(Settings settings, Row row, TrialScore best) {
    /** The settings that give a network its shape. */
    static final List<Setting<?>> SHAPE = List.of(Setting.DEGREE, Setting.SPLINES, Setting.CELLS);

    /** The settings that trials of a group share. */
    static final List<Setting<?>> SHARED =
            Setting.ALL.stream().filter(setting -> setting != Setting.SEED).toList();

    /** The settings that a whole study shares, the problem first. */
    public static final List<Setting<?>> OF_STUDY =
            SHARED.stream().filter(setting -> !SHAPE.contains(setting)).toList();

    public static final Comparator<SeedGroup> BEST_FIRST = Comparator.comparing(SeedGroup::best, TrialScore.RANK);

    static SeedGroup of(Row row) {
        Row first = row.getAs("best");
        TrialScore best = new TrialScore(
                Rows.text(first, "trial_id"),
                Rows.text(first, "problem"),
                Rows.real(first, "score"),
                first.getAs("suspect"),
                Rows.real(first, "error"),
                Rows.real(first, "loss", Double.POSITIVE_INFINITY),
                first.getAs("league"));
        return new SeedGroup(Rows.settings(row, SHARED), row, best);
    }

    public @Nullable Double real(String column) {
        return Rows.real(row, column);
    }

    public long whole(String column) {
        return Rows.whole(row, column);
    }

    public long bestSeed() {
        return Rows.whole(row.getAs("best"), "seed");
    }

    public double medianScore() {
        return Rows.real(row, "score_median", Rows.real(row, "loss_median", Double.POSITIVE_INFINITY));
    }

    public double seconds() {
        return Rows.real(row, "seconds_total", 0);
    }

    /** The one with the better best trial. */
    public static SeedGroup better(SeedGroup a, SeedGroup b) {
        return BEST_FIRST.compare(a, b) <= 0 ? a : b;
    }

    boolean sharesStudyWith(SeedGroup other) {
        return OF_STUDY.stream().allMatch(setting -> settings.get(setting).equals(other.settings.get(setting)));
    }
}
