package io.polyspline.cuda;

import java.nio.ByteBuffer;

/**
 * What the host reads of {@code Progress} in trial.cuh.
 *
 * @param epoch the next one while the trial is training, and then its last
 */
record Progress(State state, int epoch, double loss, int bestEpoch) {
    /** The size of the struct, which trial.cuh asserts. */
    static final int BYTES = 64;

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

    static Progress read(ByteBuffer structs, int trial) {
        int at = trial * BYTES;
        int integers = at + 5 * Double.BYTES;
        return new Progress(
                State.values()[structs.getInt(integers)],
                structs.getInt(integers + Integer.BYTES),
                structs.getDouble(at + Double.BYTES),
                structs.getInt(integers + 2 * Integer.BYTES));
    }
}
