package io.polyspline.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.Problem;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Executors are packed by these figures, so each trial runs in a JVM that has just the heap that it is said to need. */
class TrialMemoryTest {
    private static final long MB = 1 << 20;
    private static final long IDLE_HEAP = 16 * MB;

    /** The compilers and OpenBLAS's packing buffers. */
    private static final long IDLE_NATIVE = 64 * MB;

    private static final Path STATUS = Path.of("/proc/self/status");

    enum Trial {
        MANY_POINTS,
        MANY_CELLS,
        LIFTED_FIT,
        PDE;

        Problem problem() {
            return this == PDE
                    ? Examples.SLIT
                    : this == MANY_POINTS ? Examples.SINE : FunctionProblem.of("x*sin(y)", Examples.SQUARE);
        }

        Settings settings() {
            Settings settings = switch (this) {
                case MANY_POINTS -> Examples.settings(3, 8, 4).with(Setting.SAMPLES, 600_000);
                case MANY_CELLS -> Examples.settings(2, 24, 600);
                case LIFTED_FIT -> Examples.lifted(2, 24, 7).with(Setting.SAMPLES, 200_000);
                case PDE -> Examples.settings(2, 40, 8);
            };
            return settings.with(Setting.EPOCHS, this == LIFTED_FIT ? 0 : 1);
        }
    }

    /** Prints the most live heap seen, and how far the process grew outside the heap. */
    public static void main(String[] args) throws Exception {
        Trial trial = Trial.valueOf(args[0]);
        Trainer.train(trial.problem(), Examples.settings(1, 2, 2).with(Setting.EPOCHS, 1));
        long before = status("VmRSS");
        Thread training = new Thread(() -> Trainer.train(trial.problem(), trial.settings()));
        training.setUncaughtExceptionHandler((thread, failure) -> {
            System.out.println(failure);
            System.exit(1);
        });
        long live = 0;
        for (training.start(); training.isAlive(); training.join(40)) {
            System.gc();
            live = Math.max(
                    live,
                    ManagementFactory.getMemoryPoolMXBeans().stream()
                            .filter(pool -> pool.getType() == MemoryType.HEAP)
                            .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                            .sum());
        }
        System.out.println(live + " " + (status("VmHWM") - before));
    }

    private static long status(String key) throws IOException {
        return Files.readAllLines(STATUS).stream()
                .filter(line -> line.startsWith(key))
                .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
                .sum();
    }

    @ParameterizedTest
    @EnumSource
    void aTrialFitsItsFiguresAndUsesAFairShareOfThem(Trial trial) throws Exception {
        assumeTrue(Files.exists(STATUS), "needs Linux's /proc");
        TrialSize size = TrialSize.of(trial.problem(), trial.settings());
        long heap = (size.heapBytes() + IDLE_HEAP) / MB;
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xms" + heap + "m",
                        "-Xmx" + heap + "m",
                        "-Xmn8m",
                        "-XX:+UseSerialGC",
                        "-XX:+AlwaysPreTouch",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        TrialMemoryTest.class.getName(),
                        trial.name())
                .redirectErrorStream(true)
                .start();
        String output = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        assertThat(child.waitFor()).as(output).isZero();
        String[] used = output.substring(output.lastIndexOf('\n') + 1).split(" ", -1);
        assertThat(Long.parseLong(used[0])).isGreaterThan(size.heapBytes() / 5);
        assertThat(Long.parseLong(used[1])).isBetween(size.nativeBytes() / 5, size.nativeBytes() + IDLE_NATIVE);
    }
}
