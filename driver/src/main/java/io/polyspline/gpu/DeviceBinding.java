package io.polyspline.gpu;

import io.polyspline.engine.EngineProvider;
import io.polyspline.engine.nd4j.Nd4jProvider;
import java.util.ServiceLoader;

/**
 * Gives the engine on a granted GPU. The product registers no service of this type; tests do, to follow the routing of
 * tasks to devices on machines without CUDA.
 */
interface DeviceBinding {
    EngineProvider bind(String address);

    static DeviceBinding find() {
        return ServiceLoader.load(DeviceBinding.class, DeviceBinding.class.getClassLoader())
                .findFirst()
                .orElse(Nd4jProvider::onGpu);
    }
}
