package io.polyspline.space;

import io.polyspline.network.Grid;
import io.polyspline.network.Spline;
import io.polyspline.network.SplineAxis;
import java.util.Arrays;
import java.util.List;

/** Rewrites a member of the fine space in B-splines whose knots repeat as often as the degree: Bernstein's on each box. */
public final class Bernstein {
    private Bernstein() {}

    /** The spline with these coefficients in the fine space, times a unit. */
    public static Spline spline(FineSpace space, double[][] knots, double[] coefficients, double unit) {
        LocalBasis basis = space.basis();
        int degree = basis.degree() + 1;
        double[][] factors = factors(degree);
        List<SplineAxis> axes = Arrays.stream(knots)
                .map(ends -> SplineAxis.of(degree, ends, degree))
                .toList();
        double[] result = new double[axes.stream().mapToInt(SplineAxis::size).reduce(1, Math::multiplyExact)];
        double[] local = new double[basis.size()];
        double[] products = new double[basis.size()];
        double[][] values = new double[knots.length][];
        int[] index = new int[knots.length];
        int[] counts = new int[knots.length];
        Arrays.fill(counts, degree + 1);
        for (int box = 0; box < space.grid().boxes(); box++) {
            space.numbering().gather(box, coefficients, local);
            do {
                int at = 0;
                for (int axis = 0; axis < knots.length; axis++) {
                    values[axis] = factors[index[axis]];
                    at = at * axes.get(axis).size() + space.grid().interval(box, axis) * degree + index[axis];
                }
                basis.products(values, products, 0);
                double sum = 0;
                for (int function = 0; function < local.length; function++) {
                    sum += local[function] * products[function];
                }
                result[at] = unit * sum;
            } while (Grid.advance(index, counts));
        }
        return Spline.of(axes, result);
    }

    /** [Bernstein polynomial][factor]: its coefficient in each factor of the {@link LocalBasis}. */
    private static double[][] factors(int degree) {
        double[][] factors = new double[degree + 1][degree + 1];
        for (int i = 0; i <= degree; i++) {
            factors[i][1] = i / (double) degree;
            factors[i][0] = 1 - factors[i][1];
            for (int k = 2; k <= degree; k++) {
                factors[i][k] = legendre(k, degree, i) - legendre(k - 2, degree, i);
            }
        }
        return factors;
    }

    /** Coefficient i of P_k(2s - 1). In degree k they are signed binomials, and the sum raises the degree. */
    private static double legendre(int k, int degree, int i) {
        double sum = 0;
        for (int j = Math.max(0, i + k - degree); j <= Math.min(i, k); j++) {
            sum += ((k - j) % 2 == 0 ? 1 : -1) * binomial(k, j) * binomial(k, j) * binomial(degree - k, i - j);
        }
        return sum / binomial(degree, i);
    }

    private static double binomial(int n, int k) {
        double value = 1;
        for (int i = 1; i <= k; i++) {
            value = value * (n - k + i) / i;
        }
        return value;
    }
}
