package io.polyspline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ToleranceRunTest {
    private static final Path SWEEP = Path.of("../sweeps/tolerance.yaml");

    @Test
    void theExampleMeetsItsTargetsResumesAndReports(@TempDir Path out) {
        String first = Outcome.of("run", SWEEP, "--out", out).expect(0).out();
        assertThat(first)
                .contains(
                        "fin: the target 1e-6 was met",
                        "slit: the target 1e-6 was met",
                        "kinks: the target 1e-12 was met",
                        "splines<=4096")
                .doesNotContain("cells=");
        assertThat(out.resolve("report.html")).exists();
        assertThat(Outcome.of("plan", SWEEP, "--out", out).expect(0).out()).contains("kinks: the target 1e-12 was met");

        // So thin a fin has nearly the textbook's mean excess, 60 tanh(m L) / (m L) with m^2 = 2 x 25 / (200 x 0.01).
        String integral =
                Outcome.of("integrate", out, "--problem", "fin").expect(0).out();
        assertThat(Double.parseDouble(integral.strip()) / 1e-3).isCloseTo(290 + 60 * Math.tanh(0.5) / 0.5, within(0.3));
    }
}
