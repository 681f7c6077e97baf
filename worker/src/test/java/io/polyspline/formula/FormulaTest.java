package io.polyspline.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormulaTest {
    private static final List<String> XY = List.of("x", "y");

    private static double at(String text, double... point) {
        return Formula.parse(text, XY).evaluate(point);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            -x^2; -9
            2^-x; 0.125
            2^-x*y; 0.25
            2^x^y; 512
            -x**y; -9
            (-x)^3; -27
            x^-2*9; 1
            x - y - 1; 0
            12/x/y; 2
            1 + x*y; 7
            +x - -y; 5
            -7 % x; 2
            1.5e1 + .5 + 2.; 17.5
            1 < y < x; 1
            1 < x < y; 0
            x > y == 2; 1
            not x < y; 1
            x < y or y == 2 and x != 3; 0
            x > 0 && !(y > 2) || 0; 1
            if(x >= 3, 10, 20); 10
            if(x < 0, sqrt(-x), y); 2
            x < 0 and log(-x) > 0; 0
            min(x, y, 1) + max(x, y); 4
            hypot(x, 4); 5
            log2(2^29); 29
            ln(e) + cos(pi); 0
            round(2.5) + floor(-0.5) + ceil(0.5); 2
            atan2(-(y - 2), -1) == pi; 1
            16^0.75 + (8*y)^1.25; 40
            x × y − 1 ≥ π; 1
            """)
    void followsTheUsualRules(String text, double value) {
        assertThat(at(text, 3, 2)).isEqualTo(value);
    }

    /** The values are from the C library, through Python. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            erf(1e-9); 1.1283791670955127e-09
            erf(-0.3); -0.3286267594591274
            erfc(1.5); 0.033894853524689274
            erfc(3); 2.2090496998585438e-05
            erfc(6); 2.1519736712498916e-17
            asinh(-1e-9); -1e-9
            asinh(2); 1.4436354751788103
            asinh(1e200); 461.2101657793691
            acosh(1.5); 0.9624236501192069
            atanh(-0.9); -1.4722194895832204
            """)
    void specialFunctionsAreAccurate(String text, double value) {
        assertThat(at(text)).isCloseTo(value, withinPercentage(1e-12));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqrt(-x) > 0", "if(log(-x) < 1, 1, 2)", "max(sqrt(-x), 1)", "(-x)^0.5", "acosh(-1e9*x)"})
    void anUndefinedValueCannotHide(String text) {
        assertThat(at(text, 3, 2)).isNaN();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            1 + z # 5 # unknown name 'z'
            sine(x) # 1 # did you mean 'sin'?
            2x # 2 # write a product with *
            x(1 - x) # 1 # write x*(...)
            sin x # 1 # write sin(...)
            1 + (x * 2 # 5 # never closed
            x + 1) # 6 # closes nothing
            x + # 4 # the formula ends
            x * / y # 5 # found '/'
            atan2(x) # 1 # takes 2 arguments, not 1
            log(x, 2) # 1 # takes 1 argument, not 2
            y = 0 # 3 # write ==
            0,5*x # 2 # decimals with a point
            x² # 2 # x^2
            1e999 # 1 # too large
            x + `y # 5 # never closed
            np.sin(x) # 3 # without a prefix
            """)
    void anErrorPointsAtItsColumn(String text, int column, String cause) {
        assertThatExceptionOfType(FormulaException.class)
                .isThrownBy(() -> Formula.parse(text, XY))
                .withMessageStartingWith("column " + column + ": ")
                .withMessageContaining(cause)
                .satisfies(e -> assertThat(e.column()).isEqualTo(column));
    }

    @Test
    void variablesMayHaveAnyNameAndHideConstants() {
        List<String> names = List.of("e", "pi", "sin", "θ₁", "flow rate", "or");
        Formula formula = Formula.parse("e + pi + sin*sin(0) + θ₁ + `flow rate`^2 + or", names);
        double[] point = {1, 10, 5, 100, 30, 1000};

        assertThat(formula.evaluate(point)).isEqualTo(2011);
        assertThat(formula.derivative(4).text()).isEqualTo("2*`flow rate`");
        assertThat(Formula.parse(Formula.constant(Math.PI, names).text(), names).evaluate(point))
                .isEqualTo(Math.PI);
    }

    @Test
    void theCanonicalFormIgnoresSpellingAndIsPinned() {
        assertThat(Formula.parse("( 1.0e-1 )*ln( x ) ** 2.", XY).canonical())
                .isEqualTo(Formula.parse("0.1*log(x)^2", XY).canonical())
                .isEqualTo("0x1.999999999999ap-4;$0;log 1;0x1.0p1;^ 2 3;* 0 4;");
    }

    @Test
    void onlyAFormulaWithoutVariablesIsConstant() {
        assertThat(Formula.parse("2^10/sqrt(4)", XY).constantValue()).hasValue(512);
        assertThat(Formula.parse("2*y", XY).constantValue()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"(", "-", "sin(", "x^", "not "})
    void refusesWhatIsNestedTooDeeply(String opening) {
        assertThatExceptionOfType(FormulaException.class)
                .isThrownBy(() -> Formula.parse(opening.repeat(20_000) + "x", XY))
                .withMessageContaining("limit of 500 levels")
                .satisfies(e -> assertThat(e.getMessage()).hasSizeLessThan(300));
    }

    @Test
    void acceptsAllThatIsWithinTheLimits() {
        assertThat(at("(".repeat(Formula.MAX_DEPTH) + "x" + ")".repeat(Formula.MAX_DEPTH), 3))
                .isEqualTo(3);
        Formula longest = Formula.parse("x*y" + "+x*y".repeat(24_999), XY);
        assertThat(longest.derivative(0).evaluate(new double[] {3, 2})).isEqualTo(50_000);
        assertThat(longest.negate().text()).startsWith("-(x*y + x*y");
        assertThatExceptionOfType(FormulaException.class)
                .isThrownBy(() -> Formula.parse(longest.text() + "+x", XY))
                .withMessageContaining("limit of 100000 characters");
    }
}
