package io.polyspline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DoctorCommandTest {
    @Test
    void checksThisMachineOnceAndTimesThreeSizes() {
        Outcome doctor = Outcome.of("doctor", "--master", "local[2]").expect(0);
        assertThat(doctor.out())
                .containsOnlyOnce("This machine")
                .containsPattern("BLAS +OpenBLAS \\d+\\.\\d+\\.\\d+, 1 thread")
                .containsPattern("backend +ND4J for the CPU")
                .containsPattern("cpu engine +ok")
                .containsPattern("nd4j engine +ok")
                .endsWith("1 checked, and no fault found.\n");
        assertThat(doctor.out().lines().filter(line -> line.matches(".* cells +\\d+( +\\d+\\.\\d+){2} .* times")))
                .hasSize(3);
    }

    @Test
    void aGpuRequestInLocalModeIsRefused() {
        assertThat(Outcome.of("doctor", "--conf", "spark.task.resource.gpu.amount=1")
                        .refusal())
                .contains("cannot grant GPUs in local mode");
    }
}
