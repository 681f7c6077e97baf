package io.polyspline.report.summary;

import io.polyspline.store.ResultDirectory;
import io.polyspline.store.TrialMeasures;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The convergence and rates summaries. A study is the trials that differ only in their shape and seed. */
public final class Convergence {
    private static final Comparator<TrialMeasures> BY_STUDY = by(SeedGroup.OF_STUDY);
    private static final Comparator<TrialMeasures> BY_SHAPE = by(SeedGroup.SHAPE);

    private final List<Study> studies = new ArrayList<>();

    /** Its rows are made again for each use, since keeping them could double the report's heap. */
    private record Study(List<TrialMeasures> trials, double scale) {
        List<SeedGroup> groups() {
            return equalStretches(trials, BY_SHAPE).stream().map(SeedGroup::of).toList();
        }

        List<Rate> rates(List<SeedGroup> groups) {
            return groups.size() > 1 ? Rate.of(groups, scale) : List.of();
        }

        Stream<Map.Entry<Settings, Rate>> rateRows() {
            return rates(groups()).stream().map(rate -> Map.entry(trials.get(0).settings(), rate));
        }
    }

    /** Takes one problem's studies as they pass. */
    public interface Reader {
        /** The size of the problem's function. */
        double scale();

        void add(List<SeedGroup> study, List<Rate> rates);
    }

    /** Adds one problem's trials, and shows each of its studies to the reader. */
    public void add(List<TrialMeasures> trials, Reader reader) {
        List<TrialMeasures> sorted = new ArrayList<>(trials);
        sorted.sort(BY_STUDY.thenComparing(BY_SHAPE));
        for (List<TrialMeasures> ofStudy : equalStretches(sorted, BY_STUDY)) {
            Study study = new Study(ofStudy, reader.scale());
            studies.add(study);
            List<SeedGroup> groups = study.groups();
            reader.add(groups, study.rates(groups));
        }
    }

    public void write(ResultDirectory directory) {
        Stream<SeedGroup> groups = studies.stream().flatMap(study -> study.groups().stream());
        directory.writeSummary("convergence", SeedGroup.COLUMNS, groups.iterator());
        directory.writeSummary(
                "rates", Rate.COLUMNS, studies.stream().flatMap(Study::rateRows).iterator());
    }

    private static List<List<TrialMeasures>> equalStretches(
            List<TrialMeasures> sorted, Comparator<TrialMeasures> order) {
        List<List<TrialMeasures>> stretches = new ArrayList<>();
        for (int start = 0, end = 1; end <= sorted.size(); end++) {
            if (end == sorted.size() || order.compare(sorted.get(start), sorted.get(end)) != 0) {
                stretches.add(sorted.subList(start, end));
                start = end;
            }
        }
        return stretches;
    }

    @SuppressWarnings("unchecked") // Every setting is a number or a text.
    private static Comparator<TrialMeasures> by(List<Setting<?>> settings) {
        return (a, b) -> {
            int order = 0;
            for (int i = 0; order == 0 && i < settings.size(); i++) {
                Setting<?> setting = settings.get(i);
                order = ((Comparable<Object>) a.settings().get(setting))
                        .compareTo(b.settings().get(setting));
            }
            return order;
        };
    }
}
