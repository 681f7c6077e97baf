package io.polyspline.cuda;

import com.sun.jna.Native;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;

/** One GPU with the kernel loaded. Any number of threads may share it, each with a {@link CardBatch} of its own. */
public final class Card {
    /** In a block, as in block.cuh. */
    static final int THREADS = 128;

    final CudaDriver driver;
    final long context;
    final long kernel;

    /** How many batches of this process hold, or are asking for, some of the card's memory. */
    final AtomicInteger batches = new AtomicInteger();

    private final Cards cards;
    private final String address;
    private final String name;
    private final int blocksPerMultiprocessor;
    private final int multiprocessors;

    Card(Cards cards, int device, String address) {
        this.cards = cards;
        this.address = address;
        driver = cards.driver;
        byte[] text = new byte[256];
        require(driver.cuDeviceGetName(text, text.length, device), "give its name");
        name = Native.toString(text);
        multiprocessors = cards.attribute(device, CudaDriver.MULTIPROCESSOR_COUNT);
        long[] handle = {0};
        // The primary context is the one that ND4J uses too.
        require(driver.cuDevicePrimaryCtxRetain(handle, device), "be opened");
        context = handle[0];
        enter();
        require(driver.cuModuleLoadData(handle, ptx()), "load the kernel");
        require(driver.cuModuleGetFunction(handle, handle[0], "train"), "find the kernel");
        kernel = handle[0];
        int[] answer = {0};
        require(driver.cuOccupancyMaxActiveBlocksPerMultiprocessor(answer, kernel, THREADS, 0), "size the kernel");
        blocksPerMultiprocessor = answer[0];
    }

    /** With the zero that ends a C string. */
    private static byte[] ptx() {
        try (InputStream resource = Objects.requireNonNull(Card.class.getResourceAsStream("train.ptx"))) {
            byte[] text = resource.readAllBytes();
            return Arrays.copyOf(text, text.length + 1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** CUDA keeps the context per thread, and Spark's threads serve tasks with different cards. */
    void enter() {
        require(driver.cuCtxSetCurrent(context), "be selected");
    }

    void require(int status, String action) {
        if (status != 0) {
            cards.require(status, "GPU " + address + " failed to " + action);
        }
    }

    /** What the {@code device} column records, as in {@code gpu:1 Tesla T4}. */
    public String device() {
        return "gpu:" + address + " " + name;
    }

    /** How many multiprocessors it has. */
    public int multiprocessors() {
        return multiprocessors;
    }

    /** How many trials it trains at once. */
    public int blocks() {
        return multiprocessors * blocksPerMultiprocessor;
    }

    /** The memory that no process is using now. */
    public long freeBytes() {
        enter();
        long[] free = {0};
        require(driver.cuMemGetInfo_v2(free, new long[1]), "report its memory");
        return free[0];
    }
}
