package io.polyspline.train;

import io.polyspline.cuda.Card;
import io.polyspline.engine.DeviceException;
import io.polyspline.network.Domain;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.Problem;
import io.polyspline.train.CardTrainer.Job;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Shows on the user's own card that the cuda engine trains as the cpu engine does. */
public final class CardProof {
    /** Far above the rounding of these trials, and far below what a race or a wrong instruction gives. */
    public static final double TOLERANCE = 1e-8;

    /** Large enough to keep the solve well conditioned, and to make the adjoint count. */
    private static final double RIDGE = 1e-2;

    private static final List<Problem> BY_DIMENSION = List.of(
            FunctionProblem.of("abs(sin(5*x)) + x/3", Domain.interval("x", -1, 2)),
            FunctionProblem.of(
                    "sin(3*x)*exp(x*y) + abs(y - x)",
                    Domain.of(List.of("x", "y"), new double[] {0, -1}, new double[] {2, 0.5})),
            FunctionProblem.of(
                    "abs(sin(3*x + y))*exp(y*z)",
                    Domain.of(List.of("x", "y", "z"), new double[] {0, 1, -1}, new double[] {1, 2, 1})));

    private CardProof() {}

    /** Tiny trials that go through every step of the kernel. */
    public static List<Job> quick() {
        return List.of(trial(1, 3, 9, 5, 300, 5), trial(2, 1, 3, 4, 200, 5), trial(3, 1, 2, 3, 150, 5));
    }

    /** Sizes on either side of a panel, a warp and a block; one of everything; and more boxes than points. */
    public static List<Job> awkward() {
        int[][] sizes = {
            {1, 0, 1, 1, 5}, {1, 0, 2, 2, 7}, {1, 1, 1, 2, 129}, {1, 6, 3, 1, 127}, {1, 3, 5, 2, 128},
            {1, 2, 7, 3, 1000}, {1, 0, 33, 31, 257}, {1, 1, 40, 33, 600}, {1, 3, 31, 33, 900}, {1, 1, 129, 5, 100},
            {1, 12, 2, 3, 300}, {1, 0, 140, 130, 700}, {2, 0, 1, 2, 33}, {2, 1, 2, 3, 2001}, {2, 2, 5, 7, 500},
            {2, 4, 3, 9, 700}, {2, 1, 12, 17, 130}, {3, 0, 1, 3, 65}, {3, 1, 3, 5, 513}, {3, 2, 2, 13, 400},
            {3, 0, 6, 4, 150}
        };
        return Arrays.stream(sizes)
                .map(size -> trial(size[0], size[1], size[2], size[3], size[4], 20))
                .toList();
    }

    /** The other settings vary with the size. */
    private static Job trial(int dimension, int degree, int splines, int cells, int points, int epochs) {
        Settings settings = Settings.of(dimension + "D", degree, splines, cells)
                .with(Setting.SAMPLES, points)
                .with(Setting.EPOCHS, epochs)
                .with(Setting.SNAPSHOTS, 3)
                .with(Setting.RIDGE, RIDGE)
                .with(Setting.OPTIMIZER, splines % 3 == 2 ? "lsgd-callback" : "lsgd")
                .with(Setting.INIT, cells % 2 == 1 ? "random" : "local")
                .with(Setting.DECAY, 0.5)
                .with(Setting.RESTART_EVERY, points % 2 == 0 ? 3 : 0);
        return new Job(BY_DIMENSION.get(dimension - 1), settings);
    }

    /**
     * Trains some trials on both engines, and on the card twice.
     *
     * @return the largest difference: of a loss in any epoch over its size, or of a snapshot's gate
     * @throws DeviceException if that is above {@link #TOLERANCE}, or if the card does not repeat itself
     */
    public static double require(Card card, List<Job> jobs) {
        List<Job> twice = new ArrayList<>(jobs);
        twice.addAll(jobs);
        List<TrialResult> results = train(card, twice);
        double largest = 0;
        for (int i = 0; i < jobs.size(); i++) {
            Job trial = jobs.get(i);
            double difference = difference(Trainer.train(trial.problem(), trial.settings()), results.get(i));
            if (!(difference <= TOLERANCE)) {
                String how = String.format(
                        Locale.ROOT,
                        "differs from the cpu engine's by %.1e, and not by %.0e at most",
                        difference,
                        TOLERANCE);
                throw refusal(card, trial, how);
            }
            if (difference(results.get(i), results.get(jobs.size() + i)) != 0) {
                throw refusal(card, trial, "came out in two different ways");
            }
            largest = Math.max(largest, difference);
        }
        return largest;
    }

    /**
     * Trains trials that are known to be sound, with the card to itself.
     *
     * @throws DeviceException if one fails
     */
    public static List<TrialResult> train(Card card, List<Job> jobs) {
        TrialResult[] results = new TrialResult[jobs.size()];
        CardTrainer.Listener listener = new CardTrainer.Listener() {
            @Override
            public void ended(int job, Stint.End end) {
                results[job] = ((Stint.Finished) end).result();
            }

            @Override
            public void failed(int job, Throwable error) {
                throw refusal(card, jobs.get(job), "failed: " + DeviceException.reason(error));
            }
        };
        new CardTrainer(card, 1, Double.POSITIVE_INFINITY, jobs, listener).train(() -> {});
        return List.of(results);
    }

    private static double difference(TrialResult expected, TrialResult actual) {
        if (expected.history().size() != actual.history().size()) {
            return Double.NaN;
        }
        double largest = Math.abs(actual.loss() / expected.loss() - 1);
        for (int i = 0; i < expected.history().size(); i++) {
            double ratio =
                    actual.history().get(i).loss() / expected.history().get(i).loss();
            largest = Math.max(largest, Math.abs(ratio - 1));
        }
        for (int frame = 0; frame < expected.frames().size(); frame++) {
            double[] one = expected.frames().get(frame).network().gates();
            double[] other = actual.frames().get(frame).network().gates();
            largest = IntStream.range(0, one.length)
                    .mapToDouble(i -> Math.abs(one[i] - other[i]))
                    .reduce(largest, Math::max);
        }
        return largest;
    }

    private static DeviceException refusal(Card card, Job trial, String how) {
        return new DeviceException("The cuda engine cannot be trusted on " + card.device() + ": its test trial ("
                + trial.settings() + ") " + how + ".");
    }
}
