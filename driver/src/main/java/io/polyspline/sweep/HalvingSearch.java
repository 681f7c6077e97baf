package io.polyspline.sweep;

import io.polyspline.problem.Problem;
import io.polyspline.problems.ProblemKind;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import io.polyspline.train.TrialSize;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Successive halving over epochs, among candidates whose figures can be compared. Each round is made of ordinary
 * trials, which start afresh.
 */
final class HalvingSearch implements Search {
    /** Fewer Adam steps than this hardly move the knots, so that a round would rank only the starting values. */
    private static final int FEWEST_EPOCHS = 5;

    private final Problem problem;
    private final int factor;
    private final int fullEpochs;
    private final int lastRound;
    private final List<Trial> firstRound;

    HalvingSearch(Problem problem, List<Trial> candidates, int factor) {
        this.problem = problem;
        this.factor = factor;
        this.fullEpochs = candidates.get(0).settings().epochs();
        this.lastRound = cuts(candidates.size(), fullEpochs, factor);
        this.firstRound = inRound(0, candidates);
    }

    /** Whether trials of the problem have no error, and so rank by loss. */
    static boolean ranksByLoss(Problem problem) {
        return ProblemKind.of(problem).wording().lossIsEnergy()
                && problem.truth().isEmpty();
    }

    /** One cut is always made if it can be. More are made until one candidate is left or the epochs run out. */
    private static int cuts(int candidates, int epochs, int factor) {
        int cuts = candidates > 1 && epochs >= factor ? 1 : 0;
        for (double shrink = (double) factor * factor;
                shrink / factor < candidates && epochs / shrink >= FEWEST_EPOCHS;
                shrink *= factor) {
            cuts++;
        }
        return cuts;
    }

    @Override
    public List<Trial> wave(Outcomes known, int slots) {
        List<List<Trial>> rounds = rounds(known);
        return rounds.get(rounds.size() - 1);
    }

    @Override
    public Prospect prospect(Outcomes known) {
        List<List<Trial>> rounds = rounds(known);
        List<Trial> costliest = new ArrayList<>(rounds.get(rounds.size() - 1));
        costliest.sort(Comparator.comparingDouble(
                trial -> -TrialSize.of(problem, trial.settings()).estimatedSeconds()));
        List<Trial> standIns = new ArrayList<>();
        for (int round = rounds.size(); round <= lastRound; round++) {
            costliest = costliest.subList(0, survivors(costliest.size()));
            standIns.addAll(inRound(round, costliest));
        }
        return new Prospect(rounds.stream().flatMap(List::stream).toList(), standIns, standIns.isEmpty());
    }

    @Override
    public Optional<String> conclusion(Outcomes known) {
        List<Trial> last = wave(known, 1);
        if (!allKnown(last, known)) {
            return Optional.empty();
        }
        String start = firstRound.get(0).settings().problem() + ": halving ";
        return ranked(last, known).stream()
                .findFirst()
                .map(best -> String.format(
                        Locale.ROOT,
                        "%schose trial %s of %,d candidates, with %s %.3e: %s",
                        start,
                        best.id(),
                        firstRound.size(),
                        ranksByLoss(problem) ? "loss" : "error",
                        known.score(best).orElseThrow(),
                        best.settings()))
                .or(() -> Optional.of(start + "chose nothing, because every trial of a round failed"));
    }

    /** The rounds that are decided, up to the first that is not over. */
    private List<List<Trial>> rounds(Outcomes known) {
        List<List<Trial>> rounds = new ArrayList<>(List.of(firstRound));
        List<Trial> current = firstRound;
        while (rounds.size() <= lastRound && allKnown(current, known)) {
            List<Trial> best = ranked(current, known);
            current = inRound(rounds.size(), best.subList(0, Math.min(best.size(), survivors(current.size()))));
            rounds.add(current);
        }
        return rounds;
    }

    private static boolean allKnown(List<Trial> trials, Outcomes known) {
        return trials.stream().allMatch(trial -> known.isKnown(trial.id()));
    }

    /** The finished trials, best first. The sort is stable, so ties keep their order. */
    private static List<Trial> ranked(List<Trial> trials, Outcomes known) {
        return trials.stream()
                .filter(trial -> known.score(trial).isPresent())
                .sorted(Comparator.comparingDouble(trial -> known.score(trial).orElseThrow()))
                .toList();
    }

    private int survivors(int count) {
        return (count + factor - 1) / factor;
    }

    private List<Trial> inRound(int round, List<Trial> trials) {
        long epochs = Math.round(fullEpochs / StrictMath.pow(factor, lastRound - round));
        return trials.stream()
                .map(trial -> {
                    Settings settings = trial.settings().with(Setting.EPOCHS, epochs);
                    return new Trial(settings.trialId(problem), settings);
                })
                .toList();
    }
}
