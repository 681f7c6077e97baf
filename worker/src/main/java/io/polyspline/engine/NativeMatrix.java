package io.polyspline.engine;

import java.nio.DoubleBuffer;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Pointer;

/** Doubles outside the heap, which OpenBLAS reads in place; a heap array would be copied at every call. */
final class NativeMatrix implements AutoCloseable {
    private static final int ALIGNMENT = 64;

    private final Pointer memory;
    private final DoublePointer pointer;
    private final DoublePointer other;
    private final DoublePointer result;
    private final DoubleBuffer buffer;
    private final long start;

    NativeMatrix(int length) {
        // Plain malloc keeps clear of JavaCPP's own accounting, which refuses by the size of the whole process.
        memory = Pointer.calloc(length + (long) ALIGNMENT / Double.BYTES, Double.BYTES);
        if (memory == null || memory.isNull()) {
            throw new OutOfMemoryError("no room outside the heap for " + length + " numbers");
        }
        // Kernels may sum in an order that depends on alignment, so it is the same in every run.
        start = Math.floorMod(-memory.address(), ALIGNMENT) / Double.BYTES;
        pointer = new DoublePointer(memory);
        other = new DoublePointer(memory);
        result = new DoublePointer(memory);
        buffer = pointer.position(start)
                .capacity(start + length)
                .limit(start + length)
                .asBuffer();
    }

    /** The address of an element. It stays valid until the next call. */
    DoublePointer at(int offset) {
        return pointer.position(start + offset);
    }

    /** The same, for the second operand of a call that takes several parts of one matrix. */
    DoublePointer otherAt(int offset) {
        return other.position(start + offset);
    }

    /** The same for its result. */
    DoublePointer resultAt(int offset) {
        return result.position(start + offset);
    }

    void put(int offset, double[] source, int from, int length) {
        buffer.put(offset, source, from, length);
    }

    void put(double[] source) {
        buffer.put(0, source);
    }

    void get(double[] target) {
        buffer.get(0, target);
    }

    double get(int offset) {
        return buffer.get(offset);
    }

    void set(int offset, double value) {
        buffer.put(offset, value);
    }

    @Override
    public void close() {
        Pointer.free(memory);
    }
}
