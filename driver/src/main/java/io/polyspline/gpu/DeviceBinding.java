package io.polyspline.gpu;

import io.polyspline.engine.EngineProvider;
import java.util.Optional;
import java.util.ServiceLoader;

/**
 * Gives an engine on a granted GPU. The product registers no service of this type; tests do, to follow the routing of
 * tasks to devices on machines without CUDA. Such a stand-in gets every trial of {@code auto} and {@code nd4j}.
 */
interface DeviceBinding {
    EngineProvider bind(String address);

    static Optional<DeviceBinding> standIn() {
        return ServiceLoader.load(DeviceBinding.class, DeviceBinding.class.getClassLoader())
                .findFirst();
    }
}
