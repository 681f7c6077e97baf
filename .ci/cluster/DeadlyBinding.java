package io.polyspline.gpu;

import io.polyspline.engine.Engine;
import io.polyspline.engine.EngineProvider;
import io.polyspline.engine.Stencil;
import java.util.ArrayList;
import java.util.List;

/** Trains with the cpu engine, except that 13 cells crash the process, as native code can, and 11 fill its heap. */
public final class DeadlyBinding implements DeviceBinding, EngineProvider {
    @Override
    public EngineProvider bind(String address) {
        return this;
    }

    @Override
    public String name() {
        return "cpu";
    }

    @Override
    public String device() {
        return "deadly";
    }

    @Override
    public Engine open(Stencil stencil, int cells, double[] logits) {
        if (cells == 13) {
            Runtime.getRuntime().halt(139);
        }
        @SuppressWarnings("ModifiedButNotUsed") // It is there to fill the heap.
        List<long[]> hoard = new ArrayList<>();
        while (cells == 11) {
            hoard.add(new long[8 << 20]);
        }
        return EngineProvider.cpu().open(stencil, cells, logits);
    }
}
