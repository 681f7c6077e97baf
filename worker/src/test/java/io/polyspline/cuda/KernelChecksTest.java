package io.polyspline.cuda;

import static io.polyspline.cuda.TestDouble.wave;
import static io.polyspline.cuda.TestDouble.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.jna.Pointer;
import io.polyspline.train.CardProof;
import io.polyspline.train.CardTrainer.Job;
import io.polyspline.train.Setting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The kernel under the test double's race and bounds checks, and those checks on a kernel that is wrong. */
@EnabledIfEnvironmentVariable(named = "POLYSPLINE_TEST_CUDA", matches = "double")
class KernelChecksTest {
    /** It has every array, and more than one panel. */
    private static final Job PLANE = with(with(CardProof.quick().get(1), Setting.EPOCHS, 2), Setting.SAMPLES, 40);

    /** Its first ridge is far below the rounding of its singular matrix. */
    private static final Job SINGULAR = with(with(wave(2, 4, 5, 1), Setting.RIDGE, 1e-300), Setting.SAMPLES, 40);

    @RegisterExtension
    final TestDouble driver = new TestDouble();

    @BeforeEach
    void check() {
        driver.set("CHECK", 1);
    }

    @Test
    void noRaceAndNoAccessOutOfBoundsAtAwkwardSizes() {
        driver.set("MULTIPROCESSORS", 10);
        List<Job> jobs = Stream.concat(CardProof.awkward().stream(), Stream.of(SINGULAR))
                .map(job -> with(job, Setting.EPOCHS, 2))
                .toList();
        assertThat(CardProof.train(TestDouble.card(), jobs)).hasSameSizeAs(jobs);
    }

    static List<String> barriers() throws IOException {
        List<String> places = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of("src/main/cuda"))) {
            for (Path file : files.sorted().toList()) {
                List<String> lines = Files.readAllLines(file);
                IntStream.range(0, lines.size())
                        .filter(line -> lines.get(line).contains("__syncthreads()"))
                        .forEach(line -> places.add(file.getFileName() + ":" + (line + 1)));
            }
        }
        return places;
    }

    /** So the kernel has no barrier to spare. An index that is read too early is found first as out of bounds. */
    @ParameterizedTest
    @MethodSource("barriers")
    void everyBarrierIsMissedWhenItIsLeftOut(String place) {
        driver.set("SKIP", place);
        assertThatThrownBy(() -> CardProof.train(TestDouble.card(), List.of(PLANE, SINGULAR)))
                .hasMessageMatching(".*(a data race|out of bounds).*");
    }

    @ParameterizedTest
    @EnumSource(Part.class)
    void anArrayThatIsOneItemShortIsFound(Part part) {
        long lengthAt = BatchLayout.TRIAL_BYTES
                - 2L
                        * Long.BYTES
                        * (Part.values().length - List.of(Part.values()).indexOf(part))
                + Long.BYTES;
        Card card = TestDouble.card((call, arguments) -> {
            if (call.equals("cuMemcpyHtoDAsync_v2") && (long) arguments[2] > BatchLayout.TRIAL_BYTES) {
                Pointer sent = (Pointer) arguments[1];
                sent.setLong(lengthAt, sent.getLong(lengthAt) - 1);
            }
        });
        assertThatThrownBy(() -> CardProof.train(card, List.of(PLANE))).hasMessageContaining("out of bounds: item");
    }

    @Test
    void anAllocationThatIsFourBytesShortIsFound() {
        Card card = TestDouble.card((call, arguments) -> {
            if (call.equals("cuMemAlloc_v2")) {
                arguments[1] = (long) arguments[1] - 4;
            }
        });
        assertThatThrownBy(() -> CardProof.train(card, List.of(PLANE)))
                .hasMessageContaining("outside every allocation");
    }
}
