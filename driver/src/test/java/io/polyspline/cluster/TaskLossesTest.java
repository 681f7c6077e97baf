package io.polyspline.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.spark.ExecutorLostFailure;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import scala.Option;

class TaskLossesTest {
    @ParameterizedTest
    @CsvSource({
        "Executor decommission: Executor 1 is decommissioned., false, true",
        "Command exited with code 143, true, true",
        "Command exited with code 137, true, false",
        "Command exited with code 139, true, false",
        "Container killed by YARN for exceeding physical memory limits. Exit code is 143, true, false"
    })
    void onlyALossThatNoTrialCausesIsExcused(String reason, boolean sparkBlamesTheApplication, boolean isExcused) {
        ExecutorLostFailure lost = new ExecutorLostFailure("1", sparkBlamesTheApplication, Option.apply(reason));
        assertThat(TaskLosses.isClustersDoing(lost)).isEqualTo(isExcused);
    }
}
