package io.polyspline.gpu;

import io.polyspline.engine.DeviceException;
import io.polyspline.engine.EngineProvider;
import io.polyspline.engine.nd4j.Nd4jProvider;
import java.util.List;
import java.util.Locale;
import org.apache.spark.TaskContext;
import org.apache.spark.resource.ResourceInformation;

/** The value of {@code --engine}: the one place that decides what a task trains with. */
public enum EngineChoice {
    /** The nd4j engine on the GPU that Spark granted the task, and the cpu engine in a task that has none. */
    AUTO,
    /** The cpu engine, whatever was granted. ND4J is not loaded. */
    CPU,
    /** The nd4j engine: on the granted GPU, or without a grant on the device of the jar's backend. */
    ND4J;

    /**
     * The engine for the Spark task that runs on this thread.
     *
     * @throws DeviceException if it cannot be had, in which case this executor can train no trial
     */
    public EngineProvider forTask() {
        return given(grantedGpus());
    }

    EngineProvider given(List<String> gpus) {
        if (this != CPU && !gpus.isEmpty()) {
            return new WatchedDevice(DeviceBinding.find().bind(gpus.get(0)));
        }
        EngineProvider ungranted = this == ND4J ? Nd4jProvider.onDefaultDevice() : EngineProvider.cpu();
        return ungranted.device().equals("cpu") ? ungranted : new WatchedDevice(ungranted);
    }

    /** The addresses of the GPUs, or shares of one, that the task on this thread holds. */
    static List<String> grantedGpus() {
        TaskContext task = TaskContext.get();
        ResourceInformation gpus = task == null ? null : task.resourcesJMap().get("gpu");
        return gpus == null ? List.of() : List.of(gpus.addresses());
    }

    /** As it is written on the command line. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
