package io.polyspline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MainTest {
    private static final List<String> CONTRACT =
            List.of("run", "plan", "report", "predict", "integrate", "export", "doctor");

    @Test
    void everyCommandHasHelpWithAnExampleAndIsCompleted() {
        String overview = Outcome.of("--help").expect(0).out();
        String completion = Outcome.of("completion").expect(0).out();
        for (String command : CONTRACT) {
            assertThat(overview).contains("  " + command + " ");
            assertThat(completion).contains("_picocli_polyspline_" + command);
            assertThat(Outcome.of(command, "--help").expect(0).out())
                    .containsPattern("Example.*:\\R(.*\\R)*.*polyspline " + command);
        }
        assertThat(completion).contains("--no-report");
    }

    @Test
    void printsItsVersion() {
        assertThat(Outcome.of("--version").expect(0).out()).matches("polyspline \\S+\\R");
    }

    @Test
    void noCommandIsBadInputThatShowsTheHelp() {
        assertThat(Outcome.of().expect(2).err()).contains("Usage: polyspline");
    }

    @Test
    void mistakesGetOneLineWithTheCure() {
        assertThat(Outcome.of("rnu", "a.yaml").refusal()).contains("Unknown command 'rnu'", "Did you mean 'run'?");
        assertThat(Outcome.of("version").refusal()).contains("Did you mean '--version'?");
        assertThat(Outcome.of("help", "nope").refusal()).contains("'nope'. See");
        assertThat(Outcome.of("run", "a.yaml", "--set", "cells=[2,", "4]").refusal())
                .contains("--set takes one KEY=VALUE, in quotes");
        assertThat(Outcome.of("a.yaml").refusal()).contains("'polyspline run a.yaml'");
        assertThat(Outcome.of("run").refusal()).contains("SWEEP", "polyspline run --help");
        assertThat(Outcome.of("run", "a.yaml", "--output", "x").refusal()).contains("Did you mean '--out'?");
        assertThat(Outcome.of("run", "a.yaml", "b.yaml").refusal()).contains("Unexpected argument 'b.yaml'");
        assertThat(Outcome.of("run", "a.yaml", "--engine", "gpu").refusal()).contains("auto, cpu", "nd4j");
    }

    @Test
    void aMistakeDoesNotEchoASecret() {
        assertThat(Outcome.of("run", "a.yaml", "spark.my.token=hunter2hunter2").refusal())
                .doesNotContain("hunter2");
        assertThat(Outcome.of("run", "a.yaml", "--conf", "hunter2").refusal()).doesNotContain("hunter2");
    }

    @Test
    void planLoadsNoSpark(@TempDir Path scratch) throws Exception {
        Path classes = scratch.resolve("classes.txt");
        Path sweep = Path.of("../sweeps/quick.yaml").toAbsolutePath();
        try (Child plan =
                Child.java(scratch, "-Xlog:class+load:file=" + classes, Main.class.getName(), "plan", sweep)) {
            plan.outcome().expect(0);
        }
        assertThat(Files.readAllLines(classes))
                .anyMatch(line -> line.contains("io.polyspline.sweep.Sweep "))
                .noneMatch(line -> line.contains("org.apache.spark.") || line.contains("org.apache.hadoop."));
    }
}
