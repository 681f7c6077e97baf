package io.polyspline.cuda;

import java.nio.ByteBuffer;

/**
 * What the host reads of {@code Progress} in trial.cuh.
 *
 * @param epoch the next one while the trial is training, and then its last
 * @param history how many losses it has kept
 * @param frames how many networks, beside the best
 */
record Progress(State state, int epoch, double loss, int bestEpoch, int history, int frames) {
    /** The size of the struct, which trial.cuh asserts. */
    static final int BYTES = 64;

    /** Where its integers start, and the counts among those. */
    private static final int INTEGERS = 5 * Double.BYTES;

    private static final int COUNTS = INTEGERS + 3 * Integer.BYTES;

    enum State {
        TRAINING,
        TRAINED,
        NOT_DEFINITE,
        NOT_FINITE
    }

    static void writeStart(double ridge, ByteBuffer struct) {
        struct.putDouble(ridge).putDouble(0).putDouble(Double.POSITIVE_INFINITY);
        struct.put(new byte[BYTES - 3 * Double.BYTES]);
    }

    /** Makes a saved struct that of a trial which has kept no loss and no frame yet. */
    static void clearCounts(ByteBuffer struct) {
        struct.put(COUNTS, new byte[BYTES - COUNTS]);
    }

    static Progress read(ByteBuffer structs, int trial) {
        int at = trial * BYTES;
        int integers = at + INTEGERS;
        return new Progress(
                State.values()[structs.getInt(integers)],
                structs.getInt(integers + Integer.BYTES),
                structs.getDouble(at + Double.BYTES),
                structs.getInt(integers + 2 * Integer.BYTES),
                structs.getInt(at + COUNTS),
                structs.getInt(at + COUNTS + Integer.BYTES));
    }
}
