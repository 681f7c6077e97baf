package io.polyspline.formula;

/** The functions of the formula language that {@link Math} lacks. */
final class SpecialFunctions {
    static final double TWO_OVER_ROOT_PI = 2 / Math.sqrt(Math.PI);
    static final double LOG_OF_2 = 0.6931471805599453;

    /** Above this, 1 is lost beside the square. */
    private static final double LARGE = 0x1p28;

    private static final double ERF_SERIES_END = 1.5;
    private static final int ERFC_FRACTION_DEPTH = 100;

    private SpecialFunctions() {}

    /** The remainder with the sign of the divisor, as in Python. */
    static double mod(double a, double b) {
        double remainder = a % b;
        return remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder;
    }

    /** Exact at powers of two. */
    static double log2(double x) {
        double estimate = Math.log(x) / LOG_OF_2;
        double whole = Math.rint(estimate);
        return Math.scalb(1.0, (int) whole) == x ? whole : estimate;
    }

    static double asinh(double x) {
        double a = Math.abs(x);
        return Math.copySign(
                a > LARGE ? Math.log(a) + LOG_OF_2 : Math.log1p(a + a * a / (1 + Math.sqrt(1 + a * a))), x);
    }

    static double acosh(double x) {
        if (x < 1) {
            return Double.NaN;
        }
        return x > LARGE ? Math.log(x) + LOG_OF_2 : Math.log1p(x - 1 + Math.sqrt((x - 1) * (x + 1)));
    }

    static double atanh(double x) {
        double a = Math.abs(x);
        return Math.copySign(0.5 * Math.log1p(2 * a / (1 - a)), x);
    }

    /** Near zero, the series 2/sqrt(pi) exp(-x^2) sum 2^n x^(2n+1) / (2n+1)!!, whose terms have one sign. */
    static double erf(double x) {
        if (Math.abs(x) >= ERF_SERIES_END) {
            return Math.copySign(1 - erfc(Math.abs(x)), x);
        }
        double term = x;
        double sum = x;
        for (int odd = 3; Math.abs(term) > 0x1p-55 * Math.abs(sum); odd += 2) {
            term *= 2 * x * x / odd;
            sum += term;
        }
        return TWO_OVER_ROOT_PI * Math.exp(-x * x) * sum;
    }

    /** In the tail, Laplace's continued fraction. */
    static double erfc(double x) {
        if (x < ERF_SERIES_END) {
            return 1 - erf(x);
        }
        double fraction = x;
        for (int k = ERFC_FRACTION_DEPTH; k > 0; k--) {
            fraction = x + 0.5 * k / fraction;
        }
        return 0.5 * TWO_OVER_ROOT_PI * Math.exp(-x * x) / fraction;
    }
}
