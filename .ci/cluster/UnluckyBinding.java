package io.polyspline.gpu;

import io.polyspline.engine.Engine;
import io.polyspline.engine.EngineProvider;
import io.polyspline.engine.Stencil;
import java.io.File;
import java.util.concurrent.locks.LockSupport;

/**
 * Trains with the cpu engine, and brings the faults that files in the folder {@code FAULTS} ask for. While {@code
 * broken-N} is there, GPU N fails at every call. A trial of 13 cells that finds {@code hold} renames it to {@code
 * held-PID}, and never ends.
 */
public final class UnluckyBinding implements DeviceBinding {
    private static final String FAULTS = System.getenv("FAULTS");

    @Override
    public EngineProvider bind(String address) {
        return new Card("cpu", address);
    }

    private record Card(String name, String device) implements EngineProvider {
        @Override
        public Engine open(Stencil stencil, int cells, double[] logits) {
            if (new File(FAULTS, "broken-" + device).exists()) {
                throw new RuntimeException("cudaStreamSynchronize failed; Error code: [214]");
            }
            File held = new File(FAULTS, "held-" + ProcessHandle.current().pid());
            if (cells == 13 && new File(FAULTS, "hold").renameTo(held)) {
                while (true) {
                    LockSupport.park();
                }
            }
            return EngineProvider.cpu().open(stencil, cells, logits);
        }
    }
}
