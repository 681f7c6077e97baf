package io.polyspline.report.page;

import io.polyspline.problem.Problem;
import io.polyspline.problems.Baselines;
import io.polyspline.problems.ProblemKind;
import io.polyspline.report.summary.Convergence;
import io.polyspline.report.summary.EvenSample;
import io.polyspline.report.summary.Rate;
import io.polyspline.report.summary.SeedGroup;
import io.polyspline.report.summary.TrialFigures;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is kept of one problem as its studies pass by. Its size is bounded, however many there are. */
public final class Highlights implements Convergence.Reader {
    /** Baselines are fitted for so many values of {@code samples} beside the best trial's, each at a cost of seconds. */
    private static final int SAMPLE_SIZES = 4;

    /** The most values of a setting at which baselines are fitted: enough for a line in a chart. */
    private static final int BASELINE_SIZES = 8;

    private static final Comparator<Study> FULLEST_FIRST =
            Comparator.<Study>comparingInt(study -> -study.points().size()).thenComparingDouble(Study::bestScore);

    final TrialFigures best;
    private final String lastRun;
    private final double scale;
    final PageBudget budget;
    final PaperFigures paper;

    final List<Study> studies = new ArrayList<>();
    private final List<SeedGroup> filmed = new ArrayList<>();
    private final Map<String, OptimizerRecord> optimizers = new TreeMap<>();
    private final Map<List<Object>, SeedGroup> bestByOptimizerAndDegree = new HashMap<>();
    private final TreeMap<Integer, SeedGroup> bestBySamples = new TreeMap<>();
    private final SortedSet<Integer> splines = new TreeSet<>();
    private final SortedSet<Integer> cells = new TreeSet<>();
    boolean studiesCut;
    private int highestDegree;
    long trials;
    long suspects;
    long ofLastRun;
    double seconds;

    /** The problem is null if its directory has rows of it but no definition. */
    public Highlights(@Nullable Problem problem, TrialFigures best, String lastRun, PageBudget budget) {
        this.lastRun = lastRun;
        this.best = best;
        this.scale = problem == null ? 1 : ProblemKind.of(problem).scale();
        this.paper = new PaperFigures(best.settings().problem(), problem);
        this.budget = budget;
    }

    @Override
    public void add(List<SeedGroup> study, List<Rate> rates) {
        study.forEach(this::add);
        if (study.size() > 1) {
            studiesCut |= study.size() > budget.studyPoints();
            studies.add(Study.of(study, rates, budget.studyPoints()));
            studies.sort(FULLEST_FIRST);
            while (studies.size() > PageBudget.STUDIES
                    || studies.stream().mapToInt(kept -> kept.points().size()).sum() > budget.studyPoints()) {
                studies.remove(studies.size() - 1);
                studiesCut = true;
            }
        }
    }

    private void add(SeedGroup group) {
        Settings settings = group.settings();
        trials += group.seeds();
        suspects += group.suspects();
        ofLastRun += group.trials().stream()
                .filter(trial -> trial.runId().equals(lastRun))
                .count();
        seconds += group.seconds();
        highestDegree = Math.max(highestDegree, settings.degree());
        splines.add(settings.splines());
        cells.add(settings.cells());
        paper.add(group);
        bestBySamples.merge(settings.get(Setting.SAMPLES), group, SeedGroup::better);
        if (bestBySamples.size() > SAMPLE_SIZES) {
            bestBySamples.pollFirstEntry();
        }
        if (settings.get(Setting.SNAPSHOTS) > 0) {
            filmed.add(group);
            filmed.sort(SeedGroup.BEST_FIRST);
            filmed.subList(Math.min(filmed.size(), budget.films()), filmed.size())
                    .clear();
        }
        if (Objects.equals(best.league(), group.best().league())) {
            String optimizer = settings.get(Setting.OPTIMIZER);
            optimizers.computeIfAbsent(optimizer, name -> new OptimizerRecord()).add(group);
            bestByOptimizerAndDegree.merge(List.of(optimizer, settings.degree()), group, SeedGroup::better);
        }
    }

    @Override
    public double scale() {
        return scale;
    }

    /** Baselines use the best trial's number of samples and the largest few others, each with its best trial's seed. */
    Baselines.Sizes sizes() {
        Map<Integer, Long> seeds = new TreeMap<>();
        bestBySamples.forEach(
                (samples, group) -> seeds.put(samples, group.settings().get(Setting.SEED)));
        seeds.put(best.settings().get(Setting.SAMPLES), best.settings().get(Setting.SEED));
        List<Integer> someSplines = EvenSample.of(List.copyOf(splines), BASELINE_SIZES);
        List<Integer> someCells = EvenSample.of(List.copyOf(cells), BASELINE_SIZES);
        return new Baselines.Sizes(
                best.settings(), best.unknowns(), best.parameters(), highestDegree, someSplines, someCells, seeds);
    }

    List<OptimizerRecord.Shown> optimizers() {
        return optimizers.entrySet().stream()
                .map(entry -> entry.getValue().shown(entry.getKey()))
                .toList();
    }

    /** The trials whose loss histories are drawn: the best of each optimizer and degree, each optimizer in turn. */
    List<String> historyTrials() {
        List<SeedGroup> ranked = bestByOptimizerAndDegree.values().stream()
                .sorted(SeedGroup.BEST_FIRST)
                .toList();
        return affordable(optimizers.keySet().stream()
                .flatMap(optimizer -> ranked.stream()
                        .filter(group -> group.settings().get(Setting.OPTIMIZER).equals(optimizer))
                        .limit(PageBudget.HISTORIES / optimizers.size())));
    }

    /** The best trials that kept snapshots. */
    List<String> filmTrials() {
        return affordable(filmed.stream());
    }

    /** The first, and as many more as can be read without straining the heap. */
    private static List<String> affordable(Stream<SeedGroup> candidates) {
        List<String> ids = new ArrayList<>();
        long numbers = 0;
        for (SeedGroup group : candidates.toList()) {
            numbers += group.parameters() * (1 + group.settings().get(Setting.SNAPSHOTS));
            if (ids.isEmpty() || numbers <= PageBudget.STORED_NUMBERS) {
                ids.add(group.best().trialId());
            }
        }
        return ids;
    }
}
