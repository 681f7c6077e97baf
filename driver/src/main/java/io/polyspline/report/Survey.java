package io.polyspline.report;

import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What is kept of one problem as its studies pass by. Its size is bounded, however many there are. */
final class Survey {
    private static final int SAMPLE_SIZES = 4;
    private static final Comparator<Pooled> BEST_FIRST = Comparator.comparingDouble(Pooled::bestScore);
    private static final Comparator<Study> FULLEST_FIRST =
            Comparator.<Study>comparingInt(study -> -study.points().size()).thenComparingDouble(Study::bestScore);

    private final TrialFigures best;
    private final double scale;
    private final PageBudget budget;
    private final PaperFigures paper;

    private final List<Study> studies = new ArrayList<>();
    private final List<Pooled> filmed = new ArrayList<>();
    private final Map<String, OptimizerRecord> optimizers = new TreeMap<>();
    private final Map<List<Object>, Pooled> bestByOptimizerAndDegree = new HashMap<>();
    private final TreeMap<Integer, Pooled> bestBySamples = new TreeMap<>();
    private final SortedSet<Integer> splines = new TreeSet<>();
    private final SortedSet<Integer> cells = new TreeSet<>();
    private boolean studiesCut;
    private int highestDegree;
    private long trials;
    private long ofLastRun;
    private double seconds;

    /** {@code scale} is the size of the problem's function. */
    Survey(TrialFigures best, double scale, PaperFigures paper, PageBudget budget) {
        this.best = best;
        this.scale = scale;
        this.paper = paper;
        this.budget = budget;
    }

    void add(List<Pooled> study, List<Rate> rates) {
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

    private void add(Pooled pooled) {
        Settings settings = pooled.settings();
        trials += pooled.whole("seeds");
        ofLastRun += pooled.whole("of_last_run");
        seconds += pooled.seconds();
        highestDegree = Math.max(highestDegree, settings.degree());
        splines.add(settings.splines());
        cells.add(settings.cells());
        paper.add(pooled);
        bestBySamples.merge(settings.get(Setting.SAMPLES), pooled, Pooled::better);
        if (bestBySamples.size() > SAMPLE_SIZES) {
            bestBySamples.pollFirstEntry();
        }
        if (settings.get(Setting.SNAPSHOTS) > 0) {
            filmed.add(pooled);
            filmed.sort(BEST_FIRST);
            filmed.subList(Math.min(filmed.size(), budget.films()), filmed.size())
                    .clear();
        }
        if (best.isComparableTo(settings)) {
            String optimizer = settings.get(Setting.OPTIMIZER);
            optimizers.computeIfAbsent(optimizer, name -> new OptimizerRecord()).add(pooled);
            bestByOptimizerAndDegree.merge(List.of(optimizer, settings.degree()), pooled, Pooled::better);
        }
    }

    TrialFigures best() {
        return best;
    }

    double scale() {
        return scale;
    }

    PaperFigures paper() {
        return paper;
    }

    long trials() {
        return trials;
    }

    long ofLastRun() {
        return ofLastRun;
    }

    double seconds() {
        return seconds;
    }

    int highestDegree() {
        return highestDegree;
    }

    List<Integer> splines() {
        return List.copyOf(splines);
    }

    List<Integer> cells() {
        return List.copyOf(cells);
    }

    /** For the best trial's number of samples and the largest few others, the seed of the best trial that has it. */
    Map<Integer, Long> seedBySamples() {
        Map<Integer, Long> seeds = new TreeMap<>();
        bestBySamples.forEach((samples, pooled) -> seeds.put(samples, pooled.whole("best_seed")));
        seeds.put(best.settings().get(Setting.SAMPLES), best.settings().get(Setting.SEED));
        return seeds;
    }

    List<Study> studies() {
        return studies;
    }

    boolean studiesCut() {
        return studiesCut;
    }

    List<OptimizerRecord.Shown> optimizers() {
        return optimizers.entrySet().stream()
                .map(entry -> entry.getValue().shown(entry.getKey()))
                .toList();
    }

    /** The trials whose loss histories are drawn: the best of each optimizer and degree, each optimizer in turn. */
    List<String> historyTrials() {
        List<Pooled> ranked =
                bestByOptimizerAndDegree.values().stream().sorted(BEST_FIRST).toList();
        return affordable(optimizers.keySet().stream()
                .flatMap(optimizer -> ranked.stream()
                        .filter(pooled ->
                                pooled.settings().get(Setting.OPTIMIZER).equals(optimizer))
                        .limit(PageBudget.HISTORIES / optimizers.size())));
    }

    /** The best trials that kept snapshots. */
    List<String> filmTrials() {
        return affordable(filmed.stream());
    }

    /** The first, and as many more as can be read without straining the heap. */
    private static List<String> affordable(Stream<Pooled> candidates) {
        List<String> ids = new ArrayList<>();
        long numbers = 0;
        for (Pooled pooled : candidates.toList()) {
            numbers += pooled.whole("parameters") * (1 + pooled.settings().get(Setting.SNAPSHOTS));
            if (ids.isEmpty() || numbers <= PageBudget.STORED_NUMBERS) {
                ids.add(pooled.bestTrialId());
            }
        }
        return ids;
    }
}
