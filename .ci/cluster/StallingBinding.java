package io.polyspline.gpu;

import io.polyspline.engine.Engine;
import io.polyspline.engine.EngineProvider;
import io.polyspline.engine.Stencil;
import java.io.File;
import java.util.concurrent.locks.LockSupport;

/**
 * Trains with the cpu engine, and names its GPU. If the variable STALL names a folder, a trial in two dimensions makes a
 * folder there with its GPU's name, and never ends.
 */
public final class StallingBinding implements DeviceBinding {
    private static final int SLOTS_IN_ONE_DIMENSION = 3;

    @Override
    public EngineProvider bind(String address) {
        return new Stalling("cpu", "gpu:" + address);
    }

    private record Stalling(String name, String device) implements EngineProvider {
        @Override
        public Engine open(Stencil stencil, int cells, double[] logits) {
            while (stencil.slots() > SLOTS_IN_ONE_DIMENSION && System.getenv("STALL") != null) {
                new File(System.getenv("STALL"), device).mkdirs();
                LockSupport.park();
            }
            return EngineProvider.cpu().open(stencil, cells, logits);
        }
    }
}
