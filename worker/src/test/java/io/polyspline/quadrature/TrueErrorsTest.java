package io.polyspline.quadrature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.network.Field;
import io.polyspline.network.FreeKnots;
import io.polyspline.network.NetworkJson;
import io.polyspline.problem.Breaks;
import io.polyspline.problem.FunctionProblem;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The errors of the zero function are the truth's own norms, known in closed form on the unit box. */
class TrueErrorsTest {
    private static final Field ZERO = (point, gradient) -> {
        Arrays.fill(gradient, 0);
        return 0;
    };

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "1; sin(40*pi*x); 1/2; 800*pi^2",
                "1; x^0.75; 2/5; 9/8",
                "1; max(x - 0.3, 0); 0.7^3/3; 0.7",
                "2; max(x - 0.3, 0) * y; 0.7^3/9; 0.7/3 + 0.7^3/3",
                "2; max(x - y, 0); 1/12; 1",
                "3; max(z - 0.3, 0) * x; 0.7^3/9; 0.7/3 + 0.7^3/3"
            })
    void undeclaredCreasesAndSingularitiesAreResolved(int dimension, String truth, String squaredL2, String squaredH1) {
        double[] ones = new double[dimension];
        Arrays.fill(ones, 1);
        Domain box = Domain.of(NetworkJson.defaultAxes(dimension), new double[dimension], ones);
        TrueErrors errors = TrueErrors.of(FunctionProblem.of(truth, box), ZERO, FreeKnots.even(box, 3), 2)
                .orElseThrow();
        assertThat(errors.l2()).isCloseTo(root(squaredL2), withinPercentage(0.01));
        assertThat(errors.h1()).isCloseTo(root(squaredH1), withinPercentage(0.2));
    }

    @ParameterizedTest
    @CsvSource({
        "sqrt(x), true",
        "sqrt(1 - x), true",
        "log(x), true",
        "abs(x - 0.3)^0.4, true",
        "1/x, false",
        "1/sqrt(x), false"
    })
    void aDivergentNormIsLeftOut(String truth, boolean hasL2) {
        Domain line = Domain.interval("x", 0, 1);
        var errors = TrueErrors.of(FunctionProblem.of(truth, line), ZERO, FreeKnots.even(line, 3), 2);
        assertThat(errors.isPresent()).isEqualTo(hasL2);
        errors.ifPresent(known -> assertThat(known.h1()).isNull());
    }

    @Test
    void aKnotThatMissesABreakByRoundingLeavesNoDoubt() {
        Domain line = Domain.interval("x", 0, 1);
        double knot = Math.nextUp(0.3);
        Field crease = (point, gradient) -> {
            gradient[0] = point[0] < knot ? -1 : 1;
            return Math.abs(point[0] - knot);
        };
        var problem = FunctionProblem.of(
                Formula.parse("abs(x - 0.3)", line.names()), line, Breaks.of(line, new double[] {0.3}));
        TrueErrors errors =
                TrueErrors.of(problem, crease, new double[][] {{0, knot, 1}}, 1).orElseThrow();
        assertThat(errors.h1()).isLessThan(1e-7);
    }

    private static double root(String constant) {
        return Math.sqrt(Formula.parse(constant, List.of()).constantValue().orElseThrow());
    }
}
