package io.polyspline.formula;

import org.apache.commons.numbers.gamma.Erf;
import org.apache.commons.numbers.gamma.Erfc;

/**
 * What one node of a formula computes. Truth is 1 or 0, and a condition on NaN is NaN, so that an undefined value
 * cannot hide behind a comparison. Symbols go into trial ids and must not change.
 */
enum Operation {
    CONSTANT("", 0),
    VARIABLE("", 0),
    OR("or", 2, 1),
    AND("and", 2, 2),
    NOT("not", 1, 3),
    LESS("<", 2, 4),
    LESS_OR_EQUAL("<=", 2, 4),
    GREATER(">", 2, 4),
    GREATER_OR_EQUAL(">=", 2, 4),
    EQUAL("==", 2, 4),
    NOT_EQUAL("!=", 2, 4),
    ADD("+", 2, 5),
    SUBTRACT("-", 2, 5),
    MULTIPLY("*", 2, 6),
    DIVIDE("/", 2, 6),
    NEGATE("-", 1, 7),
    POWER("^", 2, 8),
    IF("if", 3),
    MIN("min", 2),
    MAX("max", 2),
    MOD("mod", 2),
    ATAN2("atan2", 2),
    HYPOT("hypot", 2),
    ABS("abs", 1),
    SIGN("sign", 1),
    FLOOR("floor", 1),
    CEIL("ceil", 1),
    ROUND("round", 1),
    ISFINITE("isfinite", 1),
    SQRT("sqrt", 1),
    CBRT("cbrt", 1),
    EXP("exp", 1),
    EXPM1("expm1", 1),
    LOG("log", 1),
    LOG1P("log1p", 1),
    LOG2("log2", 1),
    LOG10("log10", 1),
    SIN("sin", 1),
    COS("cos", 1),
    TAN("tan", 1),
    ASIN("asin", 1),
    ACOS("acos", 1),
    ATAN("atan", 1),
    SINH("sinh", 1),
    COSH("cosh", 1),
    TANH("tanh", 1),
    ASINH("asinh", 1),
    ACOSH("acosh", 1),
    ATANH("atanh", 1),
    ERF("erf", 1),
    ERFC("erfc", 1);

    /** The precedence of numbers, names and calls, which never need brackets. */
    static final int TIGHTEST = 9;

    final String symbol;
    final int arity;
    final int precedence;

    Operation(String symbol, int arity) {
        this(symbol, arity, TIGHTEST);
    }

    Operation(String symbol, int arity, int precedence) {
        this.symbol = symbol;
        this.arity = arity;
        this.precedence = precedence;
    }

    boolean isFunction() {
        return arity > 0 && precedence == TIGHTEST;
    }

    boolean isComparison() {
        return precedence == EQUAL.precedence;
    }

    /** The value for these operands; those past the arity are ignored. */
    double apply(double a, double b, double c) {
        return switch (this) {
            case CONSTANT, VARIABLE -> throw new IllegalStateException(this + " has no operands");
            case OR -> Math.abs(a) > 0 || Math.abs(b) > 0 ? 1 : truth(false, a, b);
            case AND -> a == 0 || b == 0 ? 0 : truth(true, a, b);
            case NOT -> truth(a == 0, a, a);
            case LESS -> truth(a < b, a, b);
            case LESS_OR_EQUAL -> truth(a <= b, a, b);
            case GREATER -> truth(a > b, a, b);
            case GREATER_OR_EQUAL -> truth(a >= b, a, b);
            case EQUAL -> truth(a == b, a, b);
            case NOT_EQUAL -> truth(a != b, a, b);
            case ADD -> a + b;
            case SUBTRACT -> a - b;
            case MULTIPLY -> a * b;
            case DIVIDE -> a / b;
            case NEGATE -> -a;
            case POWER -> Math.pow(a, b);
            case IF -> Double.isNaN(a) ? a : a != 0 ? b : c;
            case MIN -> Math.min(a, b);
            case MAX -> Math.max(a, b);
            case MOD -> SpecialFunctions.mod(a, b);
            // Adding zero turns -0 into 0, so that the angle on the negative axis is pi however y was computed.
            case ATAN2 -> Math.atan2(a + 0.0, b + 0.0);
            case HYPOT -> Math.hypot(a, b);
            case ABS -> Math.abs(a);
            case SIGN -> Math.signum(a);
            case FLOOR -> Math.floor(a);
            case CEIL -> Math.ceil(a);
            case ROUND -> Math.rint(a);
            case ISFINITE -> Double.isFinite(a) ? 1 : 0;
            case SQRT -> Math.sqrt(a);
            case CBRT -> Math.cbrt(a);
            case EXP -> Math.exp(a);
            case EXPM1 -> Math.expm1(a);
            case LOG -> Math.log(a);
            case LOG1P -> Math.log1p(a);
            case LOG2 -> SpecialFunctions.log2(a);
            case LOG10 -> Math.log10(a);
            case SIN -> Math.sin(a);
            case COS -> Math.cos(a);
            case TAN -> Math.tan(a);
            case ASIN -> Math.asin(a);
            case ACOS -> Math.acos(a);
            case ATAN -> Math.atan(a);
            case SINH -> Math.sinh(a);
            case COSH -> Math.cosh(a);
            case TANH -> Math.tanh(a);
            case ASINH -> SpecialFunctions.asinh(a);
            case ACOSH -> SpecialFunctions.acosh(a);
            case ATANH -> SpecialFunctions.atanh(a);
            case ERF -> Erf.value(a);
            case ERFC -> Erfc.value(a);
        };
    }

    private static double truth(boolean holds, double a, double b) {
        return Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : holds ? 1 : 0;
    }
}
