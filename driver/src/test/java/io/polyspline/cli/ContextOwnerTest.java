package io.polyspline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.polyspline.cluster.ClusterException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext$;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Platforms that have their own rules for when Spark starts and stops. */
class ContextOwnerTest {
    private static final String SWEEP = "grids: [{problem: sine, degree: 1, splines: 4, cells: 1..3, epochs: 2}]";
    private static final AtomicInteger CONTEXTS = new AtomicInteger();
    private static volatile Runnable onStart = () -> {};

    @TempDir
    Path scratch;

    private Path sweep;
    private Stored stored;

    /** Spark makes one as each context starts. */
    public static final class StartWatcher extends SparkListener {
        public StartWatcher() {
            CONTEXTS.incrementAndGet();
            onStart.run();
        }
    }

    @BeforeEach
    void writeSweep() throws IOException {
        sweep = Files.writeString(scratch.resolve("sweep.yaml"), SWEEP);
        stored = new Stored(scratch.resolve("out"));
    }

    private Outcome run(Path file) {
        return Outcome.of("run", file, "--out", stored.directory(), "--no-report");
    }

    private static SparkConf platformConf() {
        return new SparkConf(false)
                .setMaster("local[1]")
                .setAppName("platform")
                .set("spark.ui.enabled", "false")
                .set("spark.driver.host", "127.0.0.1");
    }

    @Test
    void aPlatformsContextIsUsedAndLeftRunning() throws SQLException {
        try (JavaSparkContext platform = new JavaSparkContext(platformConf())) {
            assertThat(run(sweep).expect(0).err()).contains("3 trials to train on local[1]");
            stored.expectEachOnce(3);
            assertThat(Outcome.of("run", sweep, "--conf", "spark.executor.memory=9g")
                            .refusal())
                    .contains("already started", "spark.executor.memory");
            assertThat(Outcome.of("run", sweep, "--master", "local[7]").refusal())
                    .contains("already started", "spark.master");
            // Neither may end the platform's process.
            Main.main(new String[] {"--version"});
            assertThatThrownBy(() -> Main.main(new String[] {"run", "no-such-sweep.yaml"}))
                    .isInstanceOf(ClusterException.class)
                    .hasMessageContaining("exit code 2");
            assertThat(platform.sc().isStopped()).isFalse();
        }
    }

    @Test
    void aPlatformsKryoIsRefusedBeforeAnyTrialIsBlamed() {
        SparkConf kryo = platformConf().set("spark.serializer", "org.apache.spark.serializer.KryoSerializer");
        try (JavaSparkContext platform = new JavaSparkContext(kryo)) {
            assertThat(run(sweep).refusal()).contains("spark.serializer", "JavaSerializer");
            assertThat(platform.sc().isStopped()).isFalse();
        }
    }

    /** The sweep file appears only when Spark starts, and the second run has nothing to train. */
    @Test
    void inYarnsClusterModeSparkStartsBeforeTheInputIsReadAndWithNothingToTrain() {
        Map<String, String> applicationMaster = Map.of(
                "spark.yarn.app.id", "application_1_0001",
                "spark.master", "local[1]",
                "spark.extraListeners", StartWatcher.class.getName());
        Path late = scratch.resolve("late.yaml");
        onStart = () -> sweep.toFile().renameTo(late.toFile());
        Map<Object, Object> before = new HashMap<>(System.getProperties());
        System.getProperties().putAll(applicationMaster);
        try {
            run(late).expect(0);
            assertThat(CONTEXTS).hasValue(1);
            assertThat(run(late).expect(0).err()).contains("nothing to train");
            assertThat(CONTEXTS).hasValue(2);
            assertThat(SparkContext$.MODULE$.getActive().isEmpty()).isTrue();
        } finally {
            applicationMaster.keySet().forEach(System::clearProperty);
            System.getProperties().putAll(before);
        }
    }
}
