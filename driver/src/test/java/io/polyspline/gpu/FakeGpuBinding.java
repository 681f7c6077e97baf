package io.polyspline.gpu;

import io.polyspline.engine.Engine;
import io.polyspline.engine.EngineProvider;
import io.polyspline.engine.Stencil;
import io.polyspline.engine.nd4j.Nd4jProvider;

/**
 * Runs the nd4j engine on ND4J's CPU backend, and records the device as {@code fake-gpu:ADDRESS}. It takes effect where
 * src/test/fake-gpu is on the class path too.
 */
public final class FakeGpuBinding implements DeviceBinding {
    @Override
    public EngineProvider bind(String address) {
        return new Renamed(Nd4jProvider.onDefaultDevice(), "fake-gpu:" + address);
    }

    private record Renamed(EngineProvider real, String device) implements EngineProvider {
        @Override
        public String name() {
            return real.name();
        }

        @Override
        public Engine open(Stencil stencil, int cells, double[] logits) {
            return real.open(stencil, cells, logits);
        }
    }
}
