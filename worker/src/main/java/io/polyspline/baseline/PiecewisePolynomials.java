package io.polyspline.baseline;

import io.polyspline.linalg.Lapack;
import io.polyspline.network.Field;
import io.polyspline.network.Terms;
import io.polyspline.problem.Points;
import java.util.Arrays;

/**
 * Least-squares polynomials on each box, for every degree up to a highest one. The terms of a lower degree are a prefix,
 * so one QR factorisation per box, made a block of rows at a time, serves all degrees.
 */
final class PiecewisePolynomials {
    private static final int BLOCK_ROWS = 1024;
    private static final double RANK_CUTOFF = 1e-13;

    private final Boxes boxes;
    private final Points points;
    /** Fits are of the outputs less their mean, which is thus the value on a box with no point. */
    private final double mean;
    /** The terms of the highest degree, then the output. */
    private final int columns;
    /** Column-major: the triangular factor so far, with the next block of rows below it. */
    private final double[] stack;

    private final int stackRows;
    /** [degree][box][term]; a box with too few points has fewer terms. */
    private final double[][][] coefficients;

    private final double[] squaredResiduals;

    PiecewisePolynomials(Boxes boxes, Points points, int highestDegree) {
        this.boxes = boxes;
        this.points = points;
        mean = Arrays.stream(points.outputs()).average().orElseThrow();
        columns = termCount(highestDegree) + 1;
        coefficients = new double[highestDegree + 1][boxes.grid().boxes()][];
        squaredResiduals = new double[highestDegree + 1];
        int[][] rows = rowsPerBox();
        int fullest = Arrays.stream(rows).mapToInt(box -> box.length).max().orElseThrow();
        stackRows = columns + Math.min(BLOCK_ROWS, fullest);
        stack = new double[stackRows * columns];
        LocalTerms terms = new LocalTerms(boxes, highestDegree);
        for (int box = 0; box < rows.length; box++) {
            factor(rows[box], terms);
            for (int degree = 0; degree <= highestDegree; degree++) {
                // More terms than points would leave the polynomial undetermined.
                boolean determined = degree == 0 || termCount(degree) <= rows[box].length;
                coefficients[degree][box] = determined ? solve(termCount(degree)) : coefficients[degree - 1][box];
                squaredResiduals[degree] += squaredResidual(coefficients[degree][box]);
            }
        }
    }

    /** The mean squared error of one degree's fit at the points that it was fitted to. */
    double loss(int degree) {
        return squaredResiduals[degree] / points.size();
    }

    /** One degree's fit. */
    Field field(int degree) {
        LocalTerms terms = new LocalTerms(boxes, degree);
        return (point, gradient) -> {
            double[] polynomial = coefficients[degree][terms.moveTo(point)];
            for (int axis = 0; gradient != null && axis < point.length; axis++) {
                gradient[axis] = dot(polynomial, terms.derivatives(axis));
            }
            return mean + dot(polynomial, terms.values());
        };
    }

    private static double dot(double[] polynomial, double[] terms) {
        double sum = 0;
        for (int term = 0; term < polynomial.length; term++) {
            sum += polynomial[term] * terms[term];
        }
        return sum;
    }

    private int termCount(int degree) {
        return Math.toIntExact(Terms.count(points.dimension(), degree));
    }

    private int[][] rowsPerBox() {
        double[] point = new double[points.dimension()];
        double[] unused = new double[points.dimension()];
        int[] boxOfRow = new int[points.size()];
        int[] counts = new int[boxes.grid().boxes()];
        for (int row = 0; row < boxOfRow.length; row++) {
            boxOfRow[row] = boxes.locate(points.point(row, point), unused, unused);
            counts[boxOfRow[row]]++;
        }
        int[][] rows = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
        for (int row = boxOfRow.length - 1; row >= 0; row--) {
            rows[boxOfRow[row]][--counts[boxOfRow[row]]] = row;
        }
        return rows;
    }

    private void factor(int[] rows, LocalTerms terms) {
        double[] point = new double[points.dimension()];
        clearTop(0);
        for (int from = 0; from < rows.length; from += BLOCK_ROWS) {
            int count = Math.min(BLOCK_ROWS, rows.length - from);
            for (int i = 0; i < count; i++) {
                terms.moveTo(points.point(rows[from + i], point));
                double[] values = terms.values();
                for (int term = 0; term < values.length; term++) {
                    stack[term * stackRows + columns + i] = values[term];
                }
                stack[values.length * stackRows + columns + i] = points.output(rows[from + i]) - mean;
            }
            Lapack.triangularise(columns + count, columns, stack, stackRows);
            clearTop(1);
        }
    }

    /** Zeroes the square at the top of the stack: all of it with slope 0, and below its diagonal with slope 1. */
    private void clearTop(int slope) {
        for (int column = 0; column < columns; column++) {
            Arrays.fill(stack, column * stackRows + slope * (column + 1), column * stackRows + columns, 0);
        }
    }

    private double[] solve(int terms) {
        double[] factor = new double[terms * terms];
        for (int column = 0; column < terms; column++) {
            System.arraycopy(stack, column * stackRows, factor, column * terms, terms);
        }
        int outputs = (columns - 1) * stackRows;
        double[] projected = Arrays.copyOfRange(stack, outputs, outputs + terms);
        return Lapack.leastSquares(terms, terms, factor, projected, RANK_CUTOFF);
    }

    private double squaredResidual(double[] polynomial) {
        double sum = 0;
        for (int row = 0; row < columns; row++) {
            double residual = stack[(columns - 1) * stackRows + row];
            for (int term = row; term < polynomial.length; term++) {
                residual -= stack[term * stackRows + row] * polynomial[term];
            }
            sum += residual * residual;
        }
        return sum;
    }
}
