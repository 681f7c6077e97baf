package io.polyspline.formula;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class FormulaPropertiesTest {
    private static final List<String> XY = List.of("x", "y");

    /** A fully bracketed text, and the same function as Java computes it. */
    record Expression(String text, DoubleBinaryOperator value) {}

    @Provide
    Arbitrary<Expression> expressions() {
        Arbitrary<Expression> leaves = Arbitraries.of(
                new Expression("x", (x, y) -> x),
                new Expression("y", (x, y) -> y),
                new Expression("pi", (x, y) -> Math.PI),
                new Expression("(-0.3)", (x, y) -> -0.3),
                new Expression("1.7e-3", (x, y) -> 1.7e-3));
        return Arbitraries.integers()
                .between(1, 5)
                .flatMap(depth -> Arbitraries.recursive(
                        () -> leaves,
                        inner -> Combinators.combine(Arbitraries.integers().between(0, 8), inner, inner)
                                .as(FormulaPropertiesTest::join),
                        depth));
    }

    private static Expression join(int kind, Expression a, Expression b) {
        return switch (kind) {
            case 0 -> join(a, "(%s + %s)", b, (u, v) -> u + v);
            case 1 -> join(a, "(%s - %s)", b, (u, v) -> u - v);
            case 2 -> join(a, "(%s * %s)", b, (u, v) -> u * v);
            case 3 -> join(a, "(%s / %s)", b, (u, v) -> u / v);
            case 4 -> join(a, "((-%s) * sin(%s))", b, (u, v) -> -u * Math.sin(v));
            case 5 -> join(a, "max(%s, %s)", b, Math::max);
            case 6 -> join(a, "(%s ^ (0.1 + sin(%s)))", b, (u, v) -> Math.pow(u, 0.1 + Math.sin(v)));
            case 7 ->
                join(a, "(%s < %s)", b, (u, v) -> Double.isNaN(u) || Double.isNaN(v) ? Double.NaN : u < v ? 1 : 0);
            default -> join(a, "((not isfinite(%s)) + %s)", b, (u, v) -> (Double.isFinite(u) ? 0 : 1) + v);
        };
    }

    private static Expression join(Expression a, String form, Expression b, DoubleBinaryOperator operator) {
        return new Expression(
                form.formatted(a.text, b.text),
                (x, y) -> operator.applyAsDouble(a.value.applyAsDouble(x, y), b.value.applyAsDouble(x, y)));
    }

    @Property(seed = "1", tries = 400)
    void evaluatesAsJavaDoes(@ForAll("expressions") Expression expression) {
        Double value = Formula.parse(expression.text, XY).evaluate(new double[] {0.37, 1.9});

        assertThat(value).isEqualTo(Double.valueOf(expression.value.applyAsDouble(0.37, 1.9)));
    }

    @Property(seed = "7", tries = 100)
    void evaluatesInBulkAsPointByPoint(@ForAll("expressions") Expression expression) {
        Formula formula = Formula.parse(
                "if(y > 1 and x < 0.5, sqrt(x), if(y < 1 and x > 0, 7, %s))".formatted(expression.text), XY);
        double[] xs = new Random(7).doubles(300, -1, 2).toArray();
        for (double y : new double[] {0.37, 1.9, Double.NaN}) {
            double[] values = new double[xs.length];
            new BulkFormula(formula, 1, y).evaluate(new double[][] {xs, new double[0]}, xs.length, values);

            assertThat(DoubleStream.of(values).boxed())
                    .containsExactlyElementsOf(DoubleStream.of(xs)
                            .mapToObj(x -> formula.evaluate(new double[] {x, y}))
                            .toList());
        }
    }

    @Property(seed = "2", tries = 400)
    void printedTextParsesBackToAnEqualFormula(@ForAll("expressions") Expression expression) {
        Formula formula = Formula.parse(expression.text, XY);
        for (Formula derived : List.of(formula.negate(), formula.derivative(0), formula.times(formula.derivative(1)))) {
            assertThat(Formula.parse(derived.text(), XY)).isEqualTo(derived);
        }
    }

    @Provide
    Arbitrary<String> scraps() {
        return Arbitraries.of("x", "1", ".", "e", "(", ")", ",", "-", "*", "^", "<", "=", "if", "min(", " ", "`", "😀")
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "3", tries = 3000)
    void anyTextIsAFormulaOrIsRefusedWithAColumn(@ForAll("scraps") String text) {
        try {
            Formula negated = Formula.parse(text, XY).negate();
            assertThat(Formula.parse(negated.text(), XY)).isEqualTo(negated);
        } catch (FormulaException e) {
            assertThat(e.column()).isBetween(1, text.length() + 1);
        }
    }
}
