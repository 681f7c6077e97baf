package io.polyspline.cuda;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import io.polyspline.engine.DeviceException;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.Optional;

/**
 * One allocation on a card, and a queue of copies and launches of its own, which runs beside those of other tasks. The
 * start of the allocation has a mirror on the host, and every copy is between the two. Places are offsets in bytes.
 */
final class CardStream implements AutoCloseable {
    private final Card card;
    private final CudaDriver driver;
    private final long[] address = {0};
    private final long[] stream = {0};
    private final long[] started = {0};
    private final long[] ended = {0};

    /** Outside the heap, since a copy outlasts the call that starts it. */
    private final long mirror;

    private CardStream(Card card, long mirroredBytes) {
        this.card = card;
        driver = card.driver;
        mirror = Native.malloc(mirroredBytes);
        if (mirror == 0) {
            throw new OutOfMemoryError("no room outside the heap for " + mirroredBytes + " bytes");
        }
        card.batches.incrementAndGet();
    }

    /**
     * Nothing if the card has not that much free.
     *
     * @param isLeast whether less would be of no use
     * @throws DeviceException if it is the least, and this process holds no memory that it could give back
     */
    static Optional<CardStream> open(Card card, long bytes, long mirroredBytes, boolean isLeast) {
        card.enter();
        CardStream opened = new CardStream(card, mirroredBytes);
        try {
            if (opened.allocate(bytes, isLeast)) {
                return Optional.of(opened);
            }
        } catch (DeviceException e) {
            opened.close();
            throw e;
        }
        opened.close();
        return Optional.empty();
    }

    private boolean allocate(long bytes, boolean isLeast) {
        boolean wasAlone = card.batches.get() == 1;
        int status = driver.cuMemAlloc_v2(address, bytes);
        if (status == CudaDriver.OUT_OF_MEMORY && !(isLeast && wasAlone && card.batches.get() == 1)) {
            return false;
        }
        if (status != 0) {
            String sizes = String.format(Locale.ROOT, "%,d kB, with %,d kB free", bytes >> 10, card.freeBytes() >> 10);
            card.require(status, "give a trial " + sizes);
        }
        card.require(driver.cuStreamCreate(stream, CudaDriver.STREAM_NON_BLOCKING), "make a stream");
        card.require(driver.cuEventCreate(started, 0), "make an event");
        card.require(driver.cuEventCreate(ended, 0), "make an event");
        return true;
    }

    /** The address by which the kernel knows a place. */
    long address(long offset) {
        return address[0] + offset;
    }

    /** A view of the mirror, which must not be used after {@link #close}. */
    ByteBuffer mirror(long offset, long bytes) {
        return new Pointer(mirror).getByteBuffer(offset, bytes);
    }

    /** Queues a copy from the mirror, which must stay as it is until the stream is idle. */
    void upload(long offset, long bytes) {
        card.enter();
        card.require(
                driver.cuMemcpyHtoDAsync_v2(address(offset), new Pointer(mirror + offset), bytes, stream[0]),
                "take a copy");
    }

    /** Copies to the mirror, and waits for that. */
    ByteBuffer download(long offset, long bytes) {
        card.enter();
        card.require(
                driver.cuMemcpyDtoHAsync_v2(new Pointer(mirror + offset), address(offset), bytes, stream[0]),
                "give a copy");
        card.require(driver.cuStreamSynchronize(stream[0]), "give a copy");
        return mirror(offset, bytes);
    }

    /** Queues the kernel, whose parameters are all places. */
    void launch(int blocks, long... offsets) {
        card.enter();
        // CUDA takes the address of each value, and has copied the values when the call returns.
        long values = Native.malloc((long) Long.BYTES * offsets.length);
        try {
            Pointer[] parameters = new Pointer[offsets.length];
            for (int i = 0; i < offsets.length; i++) {
                parameters[i] = new Pointer(values + (long) Long.BYTES * i);
                parameters[i].setLong(0, address(offsets[i]));
            }
            card.require(driver.cuEventRecord(started[0], stream[0]), "launch the kernel");
            card.require(
                    driver.cuLaunchKernel(card.kernel, blocks, 1, 1, Card.THREADS, 1, 1, 0, stream[0], parameters, 0),
                    "launch the kernel");
            card.require(driver.cuEventRecord(ended[0], stream[0]), "launch the kernel");
        } finally {
            Native.free(values);
        }
    }

    /** Whether all that was queued is done. It does not wait. */
    boolean isIdle() {
        card.enter();
        int status = driver.cuStreamQuery(stream[0]);
        card.require(status == CudaDriver.NOT_READY ? 0 : status, "run the kernel");
        return status == 0;
    }

    /** How long the last launch took by the card's own clock, whatever the host did meanwhile. */
    double launchSeconds() {
        float[] milliseconds = {0};
        card.require(driver.cuEventElapsedTime(milliseconds, started[0], ended[0]), "time the kernel");
        return milliseconds[0] / 1e3;
    }

    /** Waits for the last launch. Errors are ignored: a card that has failed gives one at every call. */
    @Override
    public void close() {
        driver.cuCtxSetCurrent(card.context);
        if (stream[0] != 0) {
            driver.cuStreamSynchronize(stream[0]);
            driver.cuStreamDestroy_v2(stream[0]);
        }
        for (long event : new long[] {started[0], ended[0]}) {
            if (event != 0) {
                driver.cuEventDestroy_v2(event);
            }
        }
        if (address[0] != 0) {
            driver.cuMemFree_v2(address[0]);
        }
        Native.free(mirror);
        card.batches.decrementAndGet();
    }
}
