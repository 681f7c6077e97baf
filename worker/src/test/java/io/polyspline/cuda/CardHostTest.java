package io.polyspline.cuda;

import static io.polyspline.cuda.TestDouble.wave;
import static io.polyspline.cuda.TestDouble.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.polyspline.BadInputException;
import io.polyspline.engine.DeviceException;
import io.polyspline.network.Domain;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.train.CardProof;
import io.polyspline.train.CardTrainer;
import io.polyspline.train.CardTrainer.Job;
import io.polyspline.train.Setting;
import io.polyspline.train.Stint;
import io.polyspline.train.TrialResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The host's half of the cuda engine, on the test double: batches, limits and faults. */
@EnabledIfEnvironmentVariable(named = "POLYSPLINE_TEST_CUDA", matches = "double")
class CardHostTest implements CardTrainer.Listener {
    private static final Job SHORT = wave(1, 4, 2, 3);
    private static final Job ENDLESS = wave(1, 4, 2, 10_000_000);

    @RegisterExtension
    final TestDouble driver = new TestDouble();

    private final Map<Integer, Object> outcomes = new TreeMap<>();
    private final List<String> events = new ArrayList<>();

    @Override
    public void ended(int job, Stint.End end) {
        assertThat(outcomes.put(job, ((Stint.Finished) end).result())).isNull();
        events.add("measured");
    }

    @Override
    public void failed(int job, Throwable error) {
        assertThat(outcomes.put(job, error)).isNull();
    }

    private void train(Card card, double mostSeconds, List<Job> jobs) {
        new CardTrainer(card, 1, mostSeconds, jobs, this).train(() -> {});
    }

    private Card watchedCard() {
        return TestDouble.card((call, arguments) -> {
            if (call.equals("cuLaunchKernel")) {
                events.add("launch of " + arguments[1]);
            } else if (call.equals("cuEventElapsedTime")) {
                events.add("landed");
            }
        });
    }

    @Test
    void batchesFillTheCardAndAreMeasuredWhileTheNextTrains() {
        driver.set("MULTIPROCESSORS", 100);
        train(watchedCard(), 1e9, Collections.nCopies(350, with(wave(1, 4, 2, 1), Setting.SAMPLES, 20)));
        assertThat(events).startsWith("launch of 300", "landed", "launch of 50", "measured");
        assertThat(outcomes.values()).hasSize(350).hasOnlyElementsOfType(TrialResult.class);
    }

    @Test
    void batchesShrinkToTheMemoryThatIsFree() {
        driver.set("MEMORY", 400_000);
        Card card = watchedCard();
        train(card, 1e9, Collections.nCopies(7, SHORT));
        assertThat(events)
                .filteredOn(event -> event.startsWith("launch"))
                .containsExactly("launch of 3", "launch of 3", "launch of 1");
        assertThat(card.freeBytes()).isEqualTo(400_000);
    }

    @Test
    void aBatchIsHalvedWhenMemoryThatSeemedFreeIsNot() {
        driver.set("MULTIPROCESSORS", 2);
        Card card = TestDouble.card(
                (call, arguments) -> driver.set("MEMORY", call.equals("cuMemAlloc_v2") ? 200_000 : 1 << 30));
        train(card, 1e9, Collections.nCopies(6, SHORT));
        assertThat(outcomes.values()).hasSize(6).hasOnlyElementsOfType(TrialResult.class);
    }

    @Test
    void aTrialThatTimesOutOrIsWrongFailsAlone() {
        Job narrow = new Job(FunctionProblem.of("x", Domain.interval("x", 1e15, 1e15 + 1)), SHORT.settings());
        train(TestDouble.card(), 0.3, List.of(ENDLESS, narrow, SHORT));
        assertThat(outcomes.get(0)).isInstanceOf(TimeoutException.class);
        assertThat(outcomes.get(1)).isInstanceOf(BadInputException.class);
        assertThat(outcomes.get(2)).isInstanceOf(TrialResult.class);
    }

    @Test
    void cancellingFreesTheCard() {
        Card card = watchedCard();
        long free = card.freeBytes();
        Runnable stopCheck = () -> {
            if (events.size() > 2) {
                throw new CancellationException();
            }
        };
        assertThatThrownBy(() -> new CardTrainer(card, 1, 1e9, List.of(ENDLESS), this).train(stopCheck))
                .isInstanceOf(CancellationException.class);
        assertThat(card.freeBytes()).isEqualTo(free);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            FAIL       | cuInit 34 1 -1              | no NVIDIA driver
            FAIL       | cuInit 803 1 -1             | CUDA did not start: CUDA error 803
            DEVICES    | 0                           | shows no GPU
            VERSION    | 11040                       | driver is too old: it has CUDA 11.4
            CAPABILITY | 52                          | GPU 0 is too old: it has compute capability 5.2
            MEMORY     | 2048                        | with 2 kB free: CUDA_ERROR_OUT_OF_MEMORY
            FAIL       | cuModuleLoadData 999 1 -1   | GPU 0 failed to load the kernel: CUDA_ERROR_UNKNOWN
            FAIL       | cuLaunchKernel 719 1 -1     | GPU 0 failed to launch the kernel: CUDA_ERROR_LAUNCH_FAILED
            FAIL       | cuStreamQuery 214 1 -1      | GPU 0 failed to run the kernel: CUDA_ERROR_ECC_UNCORRECTABLE
            """)
    void aFaultGivesItsCauseAndBlamesNoTrial(String name, String value, String cause) {
        driver.set(name, value);
        assertThatThrownBy(() -> train(TestDouble.card(), 1e9, List.of(SHORT, SHORT)))
                .isInstanceOf(DeviceException.class)
                .hasMessageContaining(cause);
        assertThat(outcomes).isEmpty();
    }

    @Test
    void trialsThatHadEndedOutliveTheCard() {
        driver.set("FAIL", "cuLaunchKernel 999 2 -1");
        assertThatThrownBy(() -> train(TestDouble.card(), 1e9, List.of(ENDLESS, SHORT)))
                .isInstanceOf(DeviceException.class);
        assertThat(outcomes).containsOnlyKeys(1).extractingByKey(1).isInstanceOf(TrialResult.class);
    }

    @Test
    void aCardThatComputesWronglyIsRefused() throws IOException {
        int line = Files.readAllLines(Path.of("src/main/cuda/train.cu")).indexOf("    pullOnGates(t);") + 2;
        driver.set("SKIP", "train.cu:" + line);
        assertThatThrownBy(() -> CardProof.require(TestDouble.card(), CardProof.quick()))
                .isInstanceOf(DeviceException.class)
                .hasMessageContaining("cannot be trusted");
    }

    @Test
    void pointsThatTrialsShareAreSentOnce() {
        Job many = with(SHORT, Setting.SAMPLES, 10_000);
        long points = 3 * 10_000 * Double.BYTES;
        assertThat(count(List.of(many, with(many, Setting.DEGREE, 2), with(many, Setting.CELLS, 3))).sent)
                .isBetween(points, points + points / 20);
    }

    @Test
    void aBatchCopiesOnceAtItsStartTwiceForALaunchAndTwiceForATrial() {
        Counts counts = count(List.of(SHORT, wave(1, 4, 2, 600), SHORT));
        assertThat(counts.launches).isGreaterThan(1);
        assertThat(counts.copies).isEqualTo(1 + 2 * counts.launches + 2 * 3);
    }

    /** One epoch more gives an epoch's barriers. No other count depends on the epochs, but for 8 bytes a kept loss. */
    @ParameterizedTest
    @CsvSource({"1, 8, 4", "3, 16, 8", "3, 64, 16", "6, 64, 64"})
    void theManualHasTheCounts(int degree, int splines, int cells) throws IOException {
        Counts one = count(List.of(wave(degree, splines, cells, 1)));
        Counts two = count(List.of(wave(degree, splines, cells, 2)));
        String row = String.format(
                Locale.ROOT,
                "| %d, %d, %d | %,.0f | %,.0f | %,.1f | %d |",
                degree,
                splines,
                cells,
                one.allocated / 1e3,
                one.sent / 1e3,
                one.fetched / 1e3,
                two.barriers - two.launches - (one.barriers - one.launches));
        assertThat(Files.readString(Path.of("../docs/gpu.md")).contains(row))
                .as(row)
                .isTrue();
    }

    private static final class Counts {
        long allocated;
        long sent;
        long fetched;
        long copies;
        long launches;
        long barriers;
    }

    private static Counts count(List<Job> jobs) {
        Counts counts = new Counts();
        Card card = TestDouble.card((call, arguments) -> {
            counts.copies += call.startsWith("cuMemcpy") ? 1 : 0;
            switch (call) {
                case "cuMemAlloc_v2" -> counts.allocated += (long) arguments[1];
                case "cuMemcpyHtoDAsync_v2" -> counts.sent += (long) arguments[2];
                case "cuMemcpyDtoHAsync_v2" -> counts.fetched += (long) arguments[2];
                case "cuLaunchKernel" -> counts.launches++;
                default -> {}
            }
        });
        long before = TestDouble.barriersPassed();
        CardProof.train(card, jobs);
        counts.barriers = TestDouble.barriersPassed() - before;
        return counts;
    }
}
