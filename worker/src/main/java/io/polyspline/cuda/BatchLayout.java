package io.polyspline.cuda;

import io.polyspline.network.Domain;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Where everything of a batch lies in its one allocation: the structs of trial.cuh and the {@link Tables}, which are
 * sent to the card; the {@link Part}s that the host reads; and those that it never sees.
 */
final class BatchLayout {
    /** The size of {@code Trial}, which trial.cuh asserts. */
    static final int TRIAL_BYTES = 1008;

    /** Two {@code int}s. */
    static final int TURN_BYTES = 8;

    /** What a card reads from memory at once. */
    private static final int ALIGNMENT = 32;

    final long trialsAt;
    final long progressAt;
    final long turnsAt;
    final long mirroredBytes;

    private final long sentBytes;
    private final List<CardTrial> trials;
    private final List<List<Buffer>> tables;
    private final IdentityHashMap<Buffer, Long> tablePlaces = new IdentityHashMap<>();
    private final List<Map<Part, Long>> partPlaces = new ArrayList<>();
    private long end;

    BatchLayout(List<CardTrial> trials) {
        this.trials = trials;
        trialsAt = reserve((long) trials.size() * TRIAL_BYTES);
        progressAt = reserve((long) trials.size() * Progress.BYTES);
        turnsAt = reserve((long) trials.size() * TURN_BYTES);
        tables = trials.stream().map(new Tables()::of).toList();
        for (List<Buffer> own : tables) {
            own.forEach(table -> tablePlaces.computeIfAbsent(table, unplaced -> reserve(bytes(unplaced))));
            partPlaces.add(new EnumMap<>(Part.class));
        }
        sentBytes = end;
        placeParts(true);
        mirroredBytes = end;
        placeParts(false);
    }

    private void placeParts(boolean mirrored) {
        for (int trial = 0; trial < trials.size(); trial++) {
            for (Part part : Part.values()) {
                if (part.isMirrored() == mirrored) {
                    partPlaces
                            .get(trial)
                            .put(part, reserve(part.bytes(trials.get(trial).shape())));
                }
            }
        }
    }

    private long reserve(long bytes) {
        long start = (end + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
        end = start + bytes;
        return start;
    }

    private static long bytes(Buffer table) {
        return (long) table.capacity() * (table instanceof IntBuffer ? Integer.BYTES : Double.BYTES);
    }

    long bytes() {
        return end;
    }

    long place(int trial, Part part) {
        return Objects.requireNonNull(partPlaces.get(trial).get(part));
    }

    /** Sends all that the trials start from, in one copy. */
    void send(CardStream stream) {
        ByteBuffer structs = stream.mirror(trialsAt, (long) trials.size() * TRIAL_BYTES);
        ByteBuffer progress = stream.mirror(progressAt, (long) trials.size() * Progress.BYTES);
        for (int trial = 0; trial < trials.size(); trial++) {
            writeNumbers(trials.get(trial), structs);
            writeArrays(trial, stream, structs);
            Progress.writeStart(trials.get(trial).schedule().ridge(), progress);
        }
        tablePlaces.forEach((table, place) -> {
            ByteBuffer target = stream.mirror(place, bytes(table));
            if (table instanceof IntBuffer whole) {
                target.asIntBuffer().put(whole.array());
            } else {
                target.asDoubleBuffer().put(((DoubleBuffer) table).array());
            }
        });
        stream.upload(0, sentBytes);
    }

    private static void writeNumbers(CardTrial trial, ByteBuffer struct) {
        Shape shape = trial.shape();
        CardTrial.Schedule schedule = trial.schedule();
        putInts(struct, shape.dimension(), shape.splines(), shape.cells(), shape.degree());
        putInts(struct, shape.terms(), shape.doubledTerms(), shape.points(), shape.nodes(), shape.boxes());
        putInts(struct, shape.corners(), shape.slots(), shape.order(), shape.pieces(), shape.chunks());
        putInts(struct, schedule.epochs(), schedule.restartEvery());
        putInts(struct, schedule.throughSolve() ? 1 : 0, schedule.isStationary() ? 1 : 0);
        Domain domain = trial.domain();
        for (int axis = 0; axis < Shape.MAX_DIMENSION; axis++) {
            struct.putDouble(axis < shape.dimension() ? domain.lower(axis) : 0);
        }
        for (int axis = 0; axis < Shape.MAX_DIMENSION; axis++) {
            struct.putDouble(axis < shape.dimension() ? domain.upper(axis) : 0);
        }
        struct.putDouble(trial.points().unit());
        struct.putDouble(schedule.earlyRate()).putDouble(schedule.lateRate());
    }

    private static void putInts(ByteBuffer struct, long... values) {
        Arrays.stream(values).forEach(value -> struct.putInt(Math.toIntExact(value)));
    }

    private void writeArrays(int trial, CardStream stream, ByteBuffer struct) {
        for (Buffer table : tables.get(trial)) {
            struct.putLong(stream.address(Objects.requireNonNull(tablePlaces.get(table))));
            struct.putLong(table.capacity());
        }
        for (Part part : Part.values()) {
            struct.putLong(stream.address(place(trial, part)));
            struct.putLong(part.length(trials.get(trial).shape()));
        }
    }
}
