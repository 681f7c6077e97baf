package io.polyspline.engine.nd4j;

import io.polyspline.engine.DeviceException;
import org.jspecify.annotations.Nullable;

/** Starts ND4J once. It names no class of ND4J, so that it can report that ND4J is missing. */
final class BackendLoader {
    private static boolean tried;
    private static boolean isCuda;
    /** A class fails to initialise only once; later uses would no longer say why. */
    private static @Nullable String failure;

    private BackendLoader() {}

    /** Starts ND4J, and insists on the kind of backend, since ND4J itself falls back to the CPU with a log line. */
    static synchronized void load(boolean cuda) {
        if (!tried) {
            tried = true;
            try {
                isCuda = Backend.start();
            } catch (RuntimeException | LinkageError e) {
                failure = DeviceException.reason(e);
            }
        }
        if (failure != null) {
            throw new DeviceException("ND4J could not be loaded: " + failure + ".");
        }
        if (cuda && !isCuda) {
            throw new DeviceException(
                    "ND4J chose its CPU backend over CUDA. Take nd4j-native off the class path to see why.");
        }
    }
}
