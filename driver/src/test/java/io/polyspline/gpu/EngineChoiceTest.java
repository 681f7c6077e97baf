package io.polyspline.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.polyspline.engine.DeviceException;
import io.polyspline.engine.EngineProvider;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EngineChoiceTest {
    @Test
    void withoutAGpuOnlyNd4jMeansNd4j() {
        assertThat(EngineChoice.AUTO.forTask()).isSameAs(EngineProvider.cpu());
        assertThat(EngineChoice.CPU.forTask()).isSameAs(EngineProvider.cpu());
        EngineProvider nd4j = EngineChoice.ND4J.forTask();
        assertThat(List.of(nd4j.name(), nd4j.device())).containsExactly("nd4j", "cpu");
    }

    @Test
    void cpuIgnoresAGrant() {
        assertThat(EngineChoice.CPU.given(List.of("1"))).isSameAs(EngineProvider.cpu());
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "ND4J"})
    void aGrantIsNeverServedByTheCpu(EngineChoice choice) {
        assertThatThrownBy(() -> choice.given(List.of("1")))
                .isInstanceOf(DeviceException.class)
                .hasMessageContainingAll("GPU 1", "no CUDA backend", "--engine cpu");
    }
}
