package io.polyspline.engine.nd4j;

import static org.assertj.core.api.Assertions.assertThat;

import io.polyspline.engine.DeviceException;
import io.polyspline.network.Domain;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.train.Settings;
import io.polyspline.train.Trainer;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** ND4J is optional for a program that uses this library. */
class WithoutNd4jTest {
    @Test
    void theCpuEngineTrainsAndTheOtherSaysWhatIsMissing() throws IOException {
        String classPath = Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> !entry.contains("/org/nd4j/"))
                .collect(Collectors.joining(File.pathSeparator));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process program = new ProcessBuilder(java, "-cp", classPath, Program.class.getName())
                .redirectErrorStream(true)
                .start();
        assertThat(new String(program.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .contains("trained with cpu", "ND4J could not be loaded: org.nd4j.");
    }

    static final class Program {
        private Program() {}

        public static void main(String[] args) {
            FunctionProblem problem = FunctionProblem.of("x^2", Domain.interval("x", 0, 1));
            System.out.println("trained with "
                    + Trainer.train(problem, Settings.of("square", 1, 4, 2)).engine());
            try {
                Nd4jProvider.onDefaultDevice();
            } catch (DeviceException e) {
                System.out.println(e.getMessage());
            }
        }
    }
}
