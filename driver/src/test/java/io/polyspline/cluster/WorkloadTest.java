package io.polyspline.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.polyspline.cluster.Batch.Isolation;
import io.polyspline.problems.ProblemCatalog;
import io.polyspline.sweep.Trial;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WorkloadTest {
    private static final Settings SETTINGS = Settings.of("slit", 2, 16, 16).with(Setting.EPOCHS, 1_000_000);

    private long seconds;

    @Test
    void aLongTrialCountsWhileItRunsButNotWhileItIsQueued() {
        Workload workload = new Workload(() -> seconds * 1_000_000_000);
        List<Batch> batches = Stream.of("a", "b")
                .map(id -> new Batch(List.of(new SizedTrial(new Trial(id, SETTINGS), 100, 1, false)), Isolation.PACKED))
                .toList();
        workload.addWave(batches.stream().map(batch -> batch.trials().get(0)).toList());
        batches.forEach(workload::submitted);
        seconds = 30;
        assertThat(workload.shareDone(0)).isZero();
        assertThat(workload.shareDone(1)).isZero();
        seconds += 50;
        assertThat(workload.shareDone(1)).isEqualTo(0.25);
        seconds += 151;
        assertThat(workload.shareDone(1)).isCloseTo(0.45, within(1e-15));

        workload.ended(batches.get(0));
        workload.finished(batches.get(0).trials().get(0), 201);
        assertThat(workload.pace()).isEqualTo(2);
        assertThat(workload.trialsLeft()).isOne();
        assertThat(workload.shareDone(1)).isEqualTo(0.5);
        seconds += 100;
        assertThat(workload.shareDone(1)).isEqualTo(0.75);
    }

    @Test
    void noTrialIsExpectedToOutlastTheTimeout() {
        Trial trial = new Trial("a", SETTINGS);
        var slit = ProblemCatalog.builtIn("slit").orElseThrow();
        assertThat(SizedTrial.of(trial, slit, null, false).seconds()).isGreaterThan(6);
        assertThat(SizedTrial.of(trial, slit, Duration.ofSeconds(6), false).seconds())
                .isEqualTo(6);
    }
}
