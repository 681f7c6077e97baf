package io.polyspline.cuda;

import io.polyspline.BadInputException;
import io.polyspline.engine.DeviceException;
import io.polyspline.network.Network;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Trials that are on a card together, one to a block of threads. Each launch gives all of them about the same work, so a
 * small trial goes through more epochs than a large one, and no result depends on where the launches end.
 *
 * <p>Use it from one thread: {@link #launch}, do something else until it {@link #isIdle}, {@link #collect}, and again
 * until it {@link #isFinished}. Each of these throws {@link DeviceException} if the card fails.
 */
public final class CardBatch implements AutoCloseable {
    /** Long against the microseconds that a launch costs, and short against a wait for Ctrl-C or a display's watchdog. */
    private static final double LAUNCH_SECONDS = 0.1;

    /** A block's multiply-adds in the first launch: few enough for the slowest card. */
    private static final double FIRST_WORK = 5e7;

    private static final double MOST_GROWTH = 8;

    private final List<CardTrial> trials;
    private final BatchLayout layout;
    private final CardStream stream;
    private final List<Running> running = new ArrayList<>();
    private double work = FIRST_WORK;

    private static final class Running {
        final int trial;
        final double workPerEpoch;
        int epochsLeft;
        int epochsLaunched;
        double seconds;
        boolean owesHandover;

        @Nullable
        Standing handover;

        Running(int trial, CardTrial definition) {
            this.trial = trial;
            workPerEpoch = definition.shape().work();
            Standing from = definition.from();
            epochsLeft = definition.schedule().epochs() + 1 - (from == null ? 0 : from.epoch());
            seconds = from == null ? 0 : from.seconds();
            owesHandover = definition.handsOver() && epochsLeft > 1;
        }

        double workLaunched() {
            return epochsLaunched * workPerEpoch;
        }
    }

    private CardBatch(List<CardTrial> trials, BatchLayout layout, CardStream stream) {
        this.trials = trials;
        this.layout = layout;
        this.stream = stream;
        IntStream.range(0, trials.size()).forEach(i -> running.add(new Running(i, trials.get(i))));
    }

    /**
     * Sends trials to a card.
     *
     * @return nothing if it has no room now, but may have for fewer or later
     */
    public static Optional<CardBatch> load(Card card, List<CardTrial> trials) {
        BatchLayout layout = new BatchLayout(trials);
        return CardStream.open(card, layout.bytes(), layout.mirroredBytes, trials.size() == 1)
                .map(stream -> {
                    try {
                        layout.send(stream);
                        CardBatch batch = new CardBatch(List.copyOf(trials), layout, stream);
                        batch.restore();
                        return batch;
                    } catch (RuntimeException | OutOfMemoryError e) {
                        stream.close();
                        throw e;
                    }
                });
    }

    /** A launch of no epochs makes the tables of the trials that go on, and then their state replaces the first one. */
    private void restore() {
        List<Running> resumed = running.stream()
                .filter(each -> trials.get(each.trial).from() != null)
                .toList();
        if (resumed.isEmpty()) {
            return;
        }
        launch(resumed);
        readProgress();
        for (Running each : resumed) {
            ByteBuffer state = ByteBuffer.wrap(
                    Objects.requireNonNull(trials.get(each.trial).from()).state());
            forEachSpanOfState(each.trial, (place, bytes) -> {
                stream.mirror(place, bytes).put(state.slice(state.position(), bytes));
                state.position(state.position() + bytes);
                stream.upload(place, bytes);
            });
        }
    }

    private Standing standing(Running trial, Progress progress) {
        ByteBuffer state = ByteBuffer.allocate(
                Math.toIntExact(trials.get(trial.trial).shape().stateBytes()));
        forEachSpanOfState(trial.trial, (place, bytes) -> state.put(stream.download(place, bytes)));
        Progress.clearCounts(state);
        return new Standing(progress.epoch(), trial.seconds, state.array());
    }

    private void forEachSpanOfState(int trial, BiConsumer<Long, Integer> span) {
        span.accept(layout.progressAt + (long) trial * Progress.BYTES, Progress.BYTES);
        for (Part part : Part.values()) {
            long bytes = trials.get(trial).shape().stateBytes(part);
            if (bytes > 0) {
                span.accept(layout.place(trial, part), Math.toIntExact(bytes));
            }
        }
    }

    /** Starts the next launch, and returns at once. */
    public void launch() {
        launch(Integer.MAX_VALUE);
    }

    /** The same, with a limit on every trial's epochs. */
    public void launch(int mostEpochs) {
        for (Running each : running) {
            int affordable = (int) Math.max(1, work / each.workPerEpoch);
            each.epochsLaunched =
                    Math.min(Math.min(affordable, mostEpochs), each.epochsLeft - (each.owesHandover ? 1 : 0));
        }
        launch(running);
    }

    private void launch(List<Running> some) {
        long bytes = (long) some.size() * BatchLayout.TURN_BYTES;
        ByteBuffer turns = stream.mirror(layout.turnsAt, bytes);
        some.forEach(each -> turns.putInt(each.trial).putInt(each.epochsLaunched));
        stream.upload(layout.turnsAt, bytes);
        stream.launch(some.size(), layout.trialsAt, layout.progressAt, layout.turnsAt);
    }

    /** Whether the last launch has ended. */
    public boolean isIdle() {
        return stream.isIdle();
    }

    /** Whether every trial has been collected. */
    public boolean isFinished() {
        return running.isEmpty();
    }

    /**
     * Takes off the card the trials that ended in the last launch, which it waits for, and those that are out of time.
     *
     * @param endings is given each one's place in the batch
     */
    public void collect(double mostSeconds, BiConsumer<Integer, Ending> endings) {
        collect(mostSeconds, place -> false, endings);
    }

    /** The same, and pauses the trials at the chosen places, unless they are about to end. */
    public void collect(double mostSeconds, IntPredicate shouldPause, BiConsumer<Integer, Ending> endings) {
        ByteBuffer structs = readProgress();
        chargeLaunch(stream.launchSeconds());
        for (Running each : List.copyOf(running)) {
            Progress progress = Progress.read(structs, each.trial);
            boolean isLate = each.seconds > mostSeconds;
            if (progress.state() != Progress.State.TRAINING
                    || isLate
                    || (each.epochsLeft > 1 && shouldPause.test(each.trial))) {
                endings.accept(each.trial, ending(each, progress, isLate));
                running.remove(each);
            } else if (each.owesHandover && each.epochsLeft == 1) {
                each.handover = standing(each, progress);
                each.owesHandover = false;
            }
        }
    }

    /** It waits for the last launch. */
    private ByteBuffer readProgress() {
        return stream.download(layout.progressAt, (long) trials.size() * Progress.BYTES);
    }

    /** Blocks run side by side, so the one with the most work took the whole launch, and the others their part of it. */
    private void chargeLaunch(double seconds) {
        double most = running.stream().mapToDouble(Running::workLaunched).max().orElseThrow();
        for (Running each : running) {
            each.seconds += seconds * each.workLaunched() / most;
            each.epochsLeft -= each.epochsLaunched;
        }
        work = most * Math.min(MOST_GROWTH, LAUNCH_SECONDS / seconds);
    }

    private Ending ending(Running ended, Progress progress, boolean isLate) {
        return switch (progress.state()) {
            case TRAINING -> isLate ? new Ending.TimedOut() : readKept(ended, progress);
            case NOT_DEFINITE -> new Ending.BrokeDown("the experts' system is not positive definite, or not finite");
            case NOT_FINITE -> new Ending.BrokeDown("the loss is " + progress.loss() + " at epoch " + progress.epoch());
            case TRAINED -> readKept(ended, progress);
        };
    }

    private Ending readKept(Running ended, Progress progress) {
        CardTrial trial = trials.get(ended.trial);
        DoubleBuffer losses = read(ended.trial, Part.HISTORY);
        List<Double> history =
                Arrays.stream(take(losses, progress.history())).boxed().toList();
        DoubleBuffer networks = read(ended.trial, Part.NETWORKS);
        List<Ending.Kept> kept = new ArrayList<>();
        try {
            while (kept.size() <= progress.frames()) {
                kept.add(takeNetwork(trial, networks));
            }
        } catch (BadInputException notANetwork) {
            return new Ending.BrokeDown(String.valueOf(notANetwork.getMessage()));
        }
        List<Ending.Kept> frames = kept.subList(1, kept.size());
        return progress.state() == Progress.State.TRAINED
                ? new Ending.Trained(progress.bestEpoch(), kept.get(0), history, frames, ended.seconds, ended.handover)
                : new Ending.Paused(standing(ended, progress), history, frames);
    }

    private static Ending.Kept takeNetwork(CardTrial trial, DoubleBuffer numbers) {
        Shape shape = trial.shape();
        double loss = numbers.get();
        double[][] knots = new double[shape.dimension()][];
        Arrays.setAll(knots, axis -> take(numbers, shape.splines() + 1));
        double[] gates = take(numbers, shape.gates());
        double[] experts = take(numbers, shape.cells() * shape.terms());
        return new Ending.Kept(
                loss, Network.of(trial.domain().names(), shape.degree(), shape.cells(), knots, gates, experts));
    }

    /** A trial's gradient at its last step in the logits of the knots, [axis][interval]. */
    public double[] knotGradient(int trial) {
        return take(read(trial, Part.KNOT_GRADIENT), trials.get(trial).shape().intervals());
    }

    /** The same in the logits of the gates, [node][cell]. */
    public double[] gateGradient(int trial) {
        return take(read(trial, Part.GATE_GRADIENT), trials.get(trial).shape().gates());
    }

    private DoubleBuffer read(int trial, Part part) {
        return stream.download(
                        layout.place(trial, part), part.bytes(trials.get(trial).shape()))
                .asDoubleBuffer();
    }

    private static double[] take(DoubleBuffer numbers, long count) {
        double[] taken = new double[Math.toIntExact(count)];
        numbers.get(taken);
        return taken;
    }

    /** Waits for the launch that is under way, if any, and frees the card's memory. */
    @Override
    public void close() {
        stream.close();
    }
}
