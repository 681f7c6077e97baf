package io.polyspline.train;

import static io.polyspline.train.Examples.LINE;
import static io.polyspline.train.Examples.SQUARE;
import static io.polyspline.train.Examples.dirichlet;
import static io.polyspline.train.Examples.pde;
import static io.polyspline.train.Examples.solve;
import static io.polyspline.train.Examples.unsolved;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.polyspline.network.Network;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.PdeProblem;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Data whose detail no sample would meet, with no breaks declared. */
class RoughDataTest {
    @ParameterizedTest
    @CsvSource({"0.41, 0.42, 1e-3, 4", "0.41, 0.42, 1e-3, 8", "0.2, 0.200001, 1e-6, 3"})
    void aThinLayerHasItsResistance(double from, double to, double diffusion, int splines) {
        String layered = "if(" + from + " < x < " + to + ", " + diffusion + ", 1)";
        TrialResult result = solve(
                unsolved(LINE, layered, "0", "0", dirichlet(LINE, "0", "x == 0"), dirichlet(LINE, "1")),
                2,
                splines,
                500);
        double resistance = 1 + (to - from) * (1 / diffusion - 1);
        assertThat(result.network().value(0.5)).isCloseTo(1 - 0.5 / resistance, within(1e-8));
        assertThat(result.loss()).isCloseTo(0.5 / resistance, within(1e-8));
        assertThat(result.suspect()).isNull();
    }

    /** In one dimension the solution is exact at the knots, if the load is. */
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "exp(-((x - 0.3)/1e-6)^2) / (1e-6*sqrt(pi)); 0.15",
                "1e7 * (abs(x - 0.3) < 5e-8); 0.15",
                "1 / sqrt(x); 4/3 * (0.5 - 0.5^1.5)",
                "0.24 * x^-1.4; 0.5^0.6 - 0.5",
                "0.24 * (1 - x)^-1.4; 0.5^0.6 - 0.5",
                "1 / x; log(2) / 2"
            })
    void narrowAndSingularSourcesAreIntegrated(String source, String atMiddle) {
        TrialResult result = solve(unsolved(LINE, "1", "0", source, dirichlet(LINE, "0")), 3, 16, 0);
        double tolerance = source.contains("-1.4") || source.equals("1 / x") ? 2e-4 : 1e-8;
        assertThat(result.network().value(0.5))
                .isCloseTo(Examples.formula(LINE, atMiddle).constantValue().orElseThrow(), within(tolerance));
        assertThat(result.suspect()).isNull();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"x^0.6; 2e-3", "atan(1000 * (hypot(x + 0.05, y + 0.05) - 0.7)); 0.15"})
    void nistsHardProblemsAreSolvedAndMovingTheKnotsHelps(String exact, double limit) {
        PdeProblem problem = pde(SQUARE, "1", "0", exact);
        double even = solve(problem, 3, 16, 0).l2Error();
        assertThat(even).isLessThan(limit);
        assertThat(solve(problem, 3, 16, 16).l2Error()).isLessThanOrEqualTo(even);
    }

    @ParameterizedTest
    @CsvSource({"sin(3*x)/x, 3", "sin(3*(x - 0.4))/(x - 0.4), sin(1.2)/0.4", "(1 - cos(3*x))/x^2, 4.5"})
    void aRemovableSingularityIsNotChasedIntoRounding(String exact, String atZero) {
        TrialResult result =
                solve(pde(LINE, "1", "0", exact, dirichlet(LINE, atZero, "x == 0"), dirichlet(LINE, exact)), 3, 8, 0);
        assertThat(result.suspect()).isNull();
        assertThat(result.l2Error()).isLessThan(1e-6);
    }

    @Test
    void aSheetOfSourceAtAnAngleIsIntegrated() {
        String exact = "-abs(x - 0.7*y - 0.1) / 2 / 1.49";
        Network network = solve(
                        unsolved(SQUARE, "1", "0", "1e4 * (abs(x - 0.7*y - 0.1) < 5e-5)", dirichlet(SQUARE, exact)),
                        2,
                        8,
                        0)
                .network();
        assertThat(network.value(0.75, 0.25)).isCloseTo(-0.475 / 2.98, within(3e-4));
    }

    /** The peak's own norm is sqrt(pi / 2e6), and the network cannot follow it. */
    @Test
    void bothErrorsSeeAPeakThatNoSampleMeets() {
        TrialResult result = solve(pde(SQUARE, "1", "0", "x*y + exp(-1e6*((x - 0.31)^2 + (y - 0.62)^2))"), 1, 4, 0);
        assertThat(result.l2Error()).isCloseTo(Math.sqrt(Math.PI / 2e6), withinPercentage(1));
        assertThat(result.errorEstimate()).isCloseTo(result.l2Error(), withinPercentage(10));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "1; 1/(x - 0.3); true",
                "1; x + 1e-4/(x - 0.7); true",
                "1; tan(4*x); true",
                "1; 1/sqrt(x); true",
                "2; 1/(x - y - 0.1); true",
                "2; 1/hypot(x - 0.3, y - 0.4); true",
                "1; log(abs(x - 0.3)); false",
                "1; sin(x - 0.3)/(x - 0.3); false",
                "1; (exp(x) - 1 - x)/x^2 + 1/(1e-8 + (x - 0.5)^2); false",
                "2; hypot(x - 0.3, y - 0.4)^-0.6; false"
            })
    void aFunctionWithAPoleGetsNoFiniteError(int dimension, String function, boolean hasPole) {
        TrialResult result = Trainer.train(
                FunctionProblem.of(function, dimension == 1 ? LINE : SQUARE),
                Examples.lifted(1, 4, 4).with(Setting.EPOCHS, 0));
        assertThat(Arrays.asList(result.error(), result.validationMse(), result.l2Error(), result.score()))
                .allMatch(figure -> (figure == null) == hasPole);
        assertThat(String.valueOf(result.suspect()).contains("has a pole near x = "))
                .isEqualTo(hasPole);
    }
}
