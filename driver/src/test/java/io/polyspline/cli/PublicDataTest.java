package io.polyspline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits published data sets, which are not part of the project, and checks the residual sums of squares. */
class PublicDataTest {
    private static final Path DATA = Path.of("../../shared/datasets").toAbsolutePath();
    private static final String SWEEP = """
            problems:
              filip: {data: "DATA/filip.csv", inputs: x, output: y, validation: 0}
              pontius: {data: "DATA/pontius.csv", inputs: x, output: y, validation: 0}
              wampler1: {data: "DATA/wampler1.csv", inputs: x, output: y, validation: 0}
              hahn1: {data: "DATA/hahn1.csv", inputs: x, output: y, validation: 0}
              titanium: {data: "DATA/titanium.csv", inputs: x, output: y, validation: 0}
              mcycle: {data: "DATA/mcycle.csv", inputs: times, output: accel, validation: 0}
              co2: {data: "DATA/co2-mm-mlo.csv", inputs: Decimal Date, output: Average}
            grids:
              - {problem: filip, degree: 10, splines: 1, cells: 1, ridge: 0, epochs: [0, 500]}
              - {problem: pontius, degree: 2, splines: 1, cells: 1, ridge: 0, epochs: [0, 500]}
              - {problem: wampler1, degree: 5, splines: 1, cells: 1, ridge: 0, epochs: [0, 500]}
              - {problem: hahn1, optimizer: lifted, degree: 2, splines: 4, cells: 4, epochs: [0, 500]}
              - {problem: titanium, optimizer: lifted, degree: 0, splines: 6, cells: 2, epochs: [0, 500]}
              - {problem: mcycle, optimizer: lifted, degree: 2, splines: 3, cells: 4, epochs: [0, 500]}
            """;

    @TempDir
    static Path scratch;

    private static Path sweep;
    private static Stored stored;

    @BeforeAll
    static void fit() throws IOException {
        sweep = Files.writeString(scratch.resolve("public.yaml"), SWEEP.replace("DATA", DATA.toString()));
        stored = new Stored(scratch.resolve("out"));
        if (Files.isDirectory(DATA)) {
            Outcome.of("run", sweep, "--out", stored.directory(), "--no-report").expect(0);
        }
    }

    @BeforeEach
    void requireData() {
        assumeTrue(Files.isDirectory(DATA), "needs the public data sets in " + DATA.normalize());
    }

    /** The sum from the row's {@code loss}, and the sum from what {@code predict} prints for the file's own points. */
    private static List<Double> residualSums(String name, int outputColumn, int epochs)
            throws IOException, SQLException {
        Path file = DATA.resolve(name + ".csv");
        String filter = " FILTER (problem = '" + name + "' AND epochs = " + epochs + ")";
        String id = stored.trials("first(trial_id)" + filter).get(0);
        double[] observed = column(Files.readString(file), outputColumn);
        double[] predicted = column(
                Outcome.of("predict", stored.directory(), "--trial", id, "--points", file)
                        .expect(0)
                        .out(),
                1);
        double sum = 0;
        for (int row = 0; row < observed.length; row++) {
            sum += Math.pow(predicted[row] - observed[row], 2);
        }
        return List.of(Double.parseDouble(stored.trials("first(loss)" + filter).get(0)) * observed.length, sum);
    }

    private static double[] column(String csv, int index) {
        return csv.lines()
                .skip(1)
                .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[index]))
                .toArray();
    }

    @ParameterizedTest
    @CsvSource({"filip, 7.95851382172941e-4", "pontius, 1.55761768796992e-6"})
    void polynomialsHaveTheSumsThatNistCertifies(String name, double certified) throws Exception {
        for (int epochs : new int[] {0, 500}) {
            assertThat(residualSums(name, 0, epochs))
                    .allSatisfy(sum -> assertThat(sum).isCloseTo(certified, withinPercentage(1e-7)));
        }
    }

    /** The outputs reach 3e6, so each of the 21 residuals may round by several times 5e-10. */
    @Test
    void anExactPolynomialLeavesOnlyRounding() throws Exception {
        assertThat(residualSums("wampler1", 0, 500))
                .allSatisfy(sum -> assertThat(sum).isLessThan(1e-16));
    }

    @ParameterizedTest
    @CsvSource({"hahn1, 0, 12.734, 1.2866", "titanium, 1, 1.9151, 0.023845", "mcycle, 2, 72464, 62419"})
    void freeKnotsReachTheKnownSums(String name, int outputColumn, double onEvenKnots, double reachable)
            throws Exception {
        assertThat(residualSums(name, outputColumn, 0))
                .allSatisfy(sum -> assertThat(sum).isCloseTo(onEvenKnots, withinPercentage(0.01)));
        assertThat(residualSums(name, outputColumn, 500))
                .allSatisfy(sum -> assertThat(sum).isLessThan(1.01 * reachable));
    }

    @Test
    void aHeaderWithTooFewNamesIsRefused() {
        assertThat(Outcome.of("plan", sweep, "--set", "problem=co2").refusal())
                .contains("co2-mm-mlo.csv, line 2", "7 fields", "names 6 columns");
    }
}
