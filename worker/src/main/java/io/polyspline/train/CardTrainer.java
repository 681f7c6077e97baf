package io.polyspline.train;

import io.polyspline.cuda.Card;
import io.polyspline.cuda.CardBatch;
import io.polyspline.cuda.CardTrial;
import io.polyspline.cuda.Ending;
import io.polyspline.cuda.Standing;
import io.polyspline.engine.DeviceException;
import io.polyspline.form.Formulation;
import io.polyspline.form.WeightedPoints;
import io.polyspline.linalg.Lapack;
import io.polyspline.problem.Problem;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The cuda engine: {@link Trainer} for many trials at once, on one card. One thread does it all. It keeps the card
 * going, and while a launch runs it formulates the next batch and measures the trials that have ended.
 */
public final class CardTrainer {
    /** What the {@code engine} column records. */
    public static final String ENGINE = "cuda";

    /** A hundredth of a launch. CUDA's own wait would spin on a core, and could not be cancelled. */
    private static final long PAUSE_NANOS = 1_000_000;

    /** Of a card's free memory; the driver needs some to load code, and ND4J may share the card. */
    private static final double USABLE_MEMORY = 0.8;

    /** A part of a trial that the engine {@link #covers}. */
    public record Job(Problem problem, Settings settings, Stint stint) {
        /** The whole trial. */
        public Job(Problem problem, Settings settings) {
            this(problem, settings, Stint.WHOLE);
        }
    }

    /**
     * Hears each job's outcome, once, by its place among the jobs. A checkpoint must not wait, so once a trial has paused,
     * the jobs that have not reached the card are left without an outcome.
     */
    public interface Listener {
        /** It has been trained and measured, has paused, or could not go on. */
        void ended(int job, Stint.End end);

        /** The error is what {@link Trainer#train} would throw, or a {@link TimeoutException}. */
        void failed(int job, Throwable error);
    }

    private record Planned(int job, CardPlan plan, double hostSeconds) {}

    private record Ended(Planned planned, Ending ending) {}

    private final Card card;
    private final int sharers;
    private final double mostSeconds;
    private final List<Job> jobs;
    private final Listener listener;
    private final Map<Formulation, WeightedPoints> points = new HashMap<>();
    private final List<Planned> planned = new ArrayList<>();
    private final Queue<Ended> ended = new ArrayDeque<>();
    private final long start = System.nanoTime();

    /** How long it took to get the first batch onto the card. */
    private double setupSeconds;

    private int nextJob;
    private List<Planned> onCard = List.of();
    private @Nullable CardBatch batch;

    /**
     * A trainer for some jobs.
     *
     * @param sharers how many such trainers use the card at once
     * @param mostSeconds the longest that a trial may be on the card; it may be infinite
     */
    public CardTrainer(Card card, int sharers, double mostSeconds, List<Job> jobs, Listener listener) {
        this.card = card;
        this.sharers = sharers;
        this.mostSeconds = mostSeconds;
        this.jobs = jobs;
        this.listener = listener;
    }

    /** Whether this engine can train a trial. It needs no card to say. */
    public static boolean covers(Problem problem, Settings settings) {
        return CardPlan.covers(problem, settings);
    }

    /** A value that is equal for trials of which this engine holds the points only once. */
    public static Object pointsKey(Problem problem, Settings settings) {
        return Formulations.of(problem, settings);
    }

    /** The most trials in a batch: one trainer's share of the blocks that the card runs at once. */
    public static int batchSize(Card card, int sharers) {
        return (card.blocks() + sharers - 1) / sharers;
    }

    /**
     * Trains all the jobs.
     *
     * @param stopCheck is run between steps, and cancels all the trials by throwing
     * @throws DeviceException if the card fails, once the trials that had left it have been measured
     */
    public void train(Runnable stopCheck) {
        Lapack.load();
        try {
            while (batch != null || nextJob < jobs.size() || !planned.isEmpty() || !ended.isEmpty()) {
                stopCheck.run();
                if (!tendCard() && !workOnHost(stopCheck)) {
                    LockSupport.parkNanos(PAUSE_NANOS);
                }
            }
        } catch (DeviceException e) {
            ended.forEach(this::measure);
            throw e;
        } finally {
            unload();
        }
    }

    /** Returns whether the card needed anything. */
    private boolean tendCard() {
        CardBatch current = batch;
        if (current == null) {
            return !planned.isEmpty() && !canPlanMore() && load();
        }
        if (!current.isIdle()) {
            return false;
        }
        double seconds = Trainer.secondsSince(start);
        current.collect(mostSeconds, place -> shouldPause(onCard.get(place), seconds), (place, ending) -> {
            ended.add(new Ended(onCard.get(place), ending));
            if (ending instanceof Ending.Paused) {
                nextJob = jobs.size();
                planned.clear();
            }
        });
        if (current.isFinished()) {
            unload();
        } else {
            current.launch();
        }
        return true;
    }

    private boolean shouldPause(Planned trial, double seconds) {
        return trial.plan().fitsCheckpoint()
                && seconds > jobs.get(trial.job()).stint().secondsAfter(setupSeconds);
    }

    private boolean canPlanMore() {
        return nextJob < jobs.size() && planned.size() < batchSize(card, sharers);
    }

    /** Returns false if other threads hold so much of the card's memory that there is no room for even one trial. */
    private boolean load() {
        for (int count = countThatFits(); count > 0; count /= 2) {
            List<Planned> chosen = planned.subList(0, count);
            List<CardTrial> trials =
                    chosen.stream().map(each -> each.plan().trial()).toList();
            Optional<CardBatch> loaded = CardBatch.load(card, trials);
            if (loaded.isPresent()) {
                batch = loaded.get();
                onCard = List.copyOf(chosen);
                chosen.clear();
                setupSeconds = setupSeconds > 0 ? setupSeconds : Trainer.secondsSince(start);
                loaded.get().launch();
                return true;
            }
        }
        return false;
    }

    private int countThatFits() {
        double room = USABLE_MEMORY * card.freeBytes() / sharers;
        int count = 0;
        for (Planned each : planned) {
            room -= (double) each.plan().trial().shape().bytes();
            count += room >= 0 ? 1 : 0;
        }
        return Math.max(1, count);
    }

    private void unload() {
        if (batch != null) {
            batch.close();
        }
        batch = null;
        onCard = List.of();
    }

    /** Returns whether there was anything to do. */
    private boolean workOnHost(Runnable stopCheck) {
        if (canPlanMore()) {
            plan(nextJob++, stopCheck);
        } else if (!ended.isEmpty()) {
            measure(ended.remove());
        } else {
            return false;
        }
        return true;
    }

    /** Smoothing the points can take long, so that is held to the time limit too. */
    private void plan(int place, Runnable stopCheck) {
        Job job = jobs.get(place);
        Stint.Refused refusal = job.stint().refusal(ENGINE);
        if (refusal != null) {
            listener.ended(place, refusal);
            return;
        }
        long begun = System.nanoTime();
        Runnable check = () -> {
            stopCheck.run();
            if (Trainer.secondsSince(begun) > mostSeconds) {
                throw new CancellationException();
            }
        };
        try {
            TrialSize.of(job.problem(), job.settings()).requireWithinLimits();
            WeightedPoints own = points.computeIfAbsent(
                    Formulations.of(job.problem(), job.settings()),
                    formulation -> formulation.weightedPoints(check).orElseThrow());
            CardPlan.of(job.problem(), job.settings(), job.stint(), own)
                    .ifPresentOrElse(
                            plan -> planned.add(new Planned(place, plan, Trainer.secondsSince(begun))),
                            () -> listener.ended(place, Stint.Refused.MISFIT));
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError error) {
            stopCheck.run();
            listener.failed(place, error instanceof CancellationException ? new TimeoutException() : error);
        }
    }

    private void measure(Ended each) {
        int place = each.planned().job();
        try {
            if (each.ending() instanceof Ending.Trained trained) {
                listener.ended(place, finished(each.planned(), trained));
            } else if (each.ending() instanceof Ending.Paused paused) {
                CardPlan plan = each.planned().plan();
                plan.keep(paused.history(), paused.frames());
                listener.ended(
                        place,
                        new Stint.Paused(plan.checkpoint(
                                paused.standing(), each.planned().hostSeconds())));
            } else if (each.ending() instanceof Ending.BrokeDown brokeDown) {
                listener.failed(place, new ArithmeticException(brokeDown.reason()));
            } else {
                listener.failed(place, new TimeoutException());
            }
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError error) {
            listener.failed(place, error);
        }
    }

    private Stint.Finished finished(Planned trial, Ending.Trained trained) {
        Job job = jobs.get(trial.job());
        CardPlan plan = trial.plan();
        long begun = System.nanoTime() - (long) (1e9 * (trial.hostSeconds() + trained.seconds()));
        plan.keep(trained.history(), trained.frames());
        TrialSize size = TrialSize.of(job.problem(), job.settings());
        Standing handover = trained.handover();
        return new Stint.Finished(
                Trainer.measure(plan.run(trained), plan.objective(), size, ENGINE, card.device(), begun),
                handover == null ? null : plan.checkpoint(handover, trial.hostSeconds()));
    }
}
