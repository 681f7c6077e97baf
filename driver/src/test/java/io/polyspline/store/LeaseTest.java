package io.polyspline.store;

import static io.polyspline.store.MadeUp.RUN;
import static io.polyspline.store.MadeUp.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.polyspline.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The lock on a file system that has none of its own. */
@Timeout(60)
class LeaseTest {
    @TempDir
    Path path;

    private ResultDirectory directory;

    @BeforeEach
    void locate() {
        directory = ResultDirectory.at(FaultyFileSystem.at(path));
    }

    private ResultWriter open() {
        return ResultWriter.open(directory, Map.of(), RUN, Duration.ofHours(1));
    }

    private Path claim() {
        Path leases = path.resolve(".work/leases");
        return leases.resolve(MadeUp.files(leases).keySet().iterator().next());
    }

    @Test
    void aLiveRunKeepsOthersOutUntilItEnds() {
        try (ResultWriter first = open()) {
            assertThatThrownBy(this::open)
                    .isInstanceOf(BadInputException.class)
                    .hasMessageMatching(".* is in use by another run \\(process .* ends in 3[56][0-9][0-9] s.*");
            assertThat(directory.isInUse()).isTrue();
            first.add(row(0));
        }
        assertThat(directory.isInUse()).isFalse();
        try (ResultWriter second = open()) {
            assertThat(second.stored()).hasSize(1);
        }
    }

    @Test
    void aLapsedLeaseIsTakenOverAndItsHolderCanWriteNoMore() throws IOException {
        ResultWriter stalled = open();
        Files.setLastModifiedTime(claim(), FileTime.from(Instant.now().minus(Duration.ofMinutes(61))));
        assertThat(directory.isInUse()).isFalse();

        try (ResultWriter next = open()) {
            next.add(row(0));
            stalled.add(row(0));
            assertThatThrownBy(stalled::close)
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("took it over");
            assertThat(directory.isInUse()).isTrue();
        }
        assertThat(directory.trialFiles()).hasSize(1);
    }

    @Test
    void theHolderRenewsItsLease() throws IOException, InterruptedException {
        try (ResultWriter writer = ResultWriter.open(directory, Map.of(), RUN, Duration.ofMillis(200))) {
            FileTime first = Files.getLastModifiedTime(claim());
            while (Files.getLastModifiedTime(claim()).equals(first)) {
                Thread.sleep(10);
            }
            assertThat(writer.add(row(0))).isTrue();
        }
        assertThat(MadeUp.files(path.resolve(".work"))).isEmpty();
    }

    @Test
    void runsThatStartTogetherNeverBothWin() throws InterruptedException {
        ExecutorService threads = Executors.newFixedThreadPool(4);
        Callable<ResultWriter> start = this::open;
        List<ResultWriter> winners = new ArrayList<>();
        for (Future<ResultWriter> attempt : threads.invokeAll(Collections.nCopies(4, start))) {
            try {
                winners.add(attempt.get());
            } catch (ExecutionException refused) {
                assertThat(refused.getCause()).hasMessageContaining("in use by another run");
            }
        }
        threads.shutdown();
        winners.forEach(ResultWriter::close);
        assertThat(winners).hasSizeLessThanOrEqualTo(1);
    }
}
