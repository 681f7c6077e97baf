package io.polyspline.smoothing;

import java.util.Arrays;

/**
 * The smoothing spline in one input, in linear time. Its penalty on the m-th derivative is the prior that this derivative
 * is white noise, so the value and its m - 1 derivatives form a Markov chain from place to place. This is Bierman's
 * square-root information smoother on that chain: orthogonal steps keep it accurate on gaps of any size, and it needs no
 * prior for the polynomials that the penalty leaves free.
 *
 * <p>Over a gap the state x moves to T (x + G w), with T the Taylor step and w standard normal. All variances are in
 * units of the noise's.
 */
final class ChainSmoother {
    static final int MAX_ORDER = 4;

    private static final double[] FACTORIALS = {1, 1, 2, 6};

    /** [place]: the posterior of the function. */
    final double[] values;

    final double[] slopes;
    final double[] variances;
    /** [gap]: the squared size of the fitted w, and the effective parameters that it takes. */
    final double[] effort;

    final double[] freedom;
    /** [gap]: a jump of size s there would lower the sum of squares by 2 s pull - s^2 stiffness. */
    final double[] pull;

    final double[] stiffness;
    /** [gap]: where there is a jump, its posterior mean in prior deviations, and its variance in the same. */
    final double[] jumpMeans;

    final double[] jumpVariances;
    /** The penalised sum of squares, and the log of the determinant of the system's root. */
    double sumOfSquares;

    double logDeterminant;

    private final int order;
    private final double[] places;
    /** G on a gap of length 1 and intensity 1. */
    private final double[][] unitNoise;
    /** Columns are w, then the state, then the right-hand side. The first rows are those of w. */
    private final int stateColumn;

    private final int width;
    /** [gap][w][column]: the rows that give w from the next state. */
    private final double[] noiseRows;
    /** [gap][state + 1]: the first row of the normal equations of the next state, before its measurement. */
    private final double[] valueRows;

    private final double[] deviations;
    private final double[] jumps;
    /** [state + measurement][column]: what is known of the present state. */
    private final double[][] known;

    private final double[][] noise;
    private final double[] backStep;

    /** A smoother of an order from 1 to {@link #MAX_ORDER} on rising places. */
    ChainSmoother(int order, double[] places) {
        this.order = order;
        this.places = places;
        int gaps = places.length - 1;
        values = new double[places.length];
        slopes = new double[places.length];
        variances = new double[places.length];
        effort = new double[gaps];
        freedom = new double[gaps];
        pull = new double[gaps];
        stiffness = new double[gaps];
        jumpMeans = new double[gaps];
        jumpVariances = new double[gaps];
        deviations = new double[gaps];
        jumps = new double[gaps];
        unitNoise = unitNoise(order);
        stateColumn = order + 1;
        width = stateColumn + order + 1;
        noiseRows = new double[gaps * stateColumn * width];
        valueRows = new double[gaps * (order + 1)];
        known = new double[order + 1][width];
        noise = new double[order][order + 1];
        backStep = new double[order];
    }

    /** The Cholesky factor of the covariance of the integrals of white noise, taken backwards in time. */
    private static double[][] unitNoise(int order) {
        double[][] root = new double[order][order];
        for (int a = 0; a < order; a++) {
            for (int b = 0; b <= a; b++) {
                double sum = ((a + b) % 2 == 0 ? 1 : -1)
                        / ((2 * order - 1 - a - b) * FACTORIALS[order - 1 - a] * FACTORIALS[order - 1 - b]);
                for (int k = 0; k < b; k++) {
                    sum -= root[a][k] * root[b][k];
                }
                root[a][b] = a == b ? Math.sqrt(sum) : sum / root[b][b];
            }
        }
        return root;
    }

    /**
     * Runs forwards, which gives the sum of squares and the determinant.
     *
     * @param weights per place; 0 where nothing was measured
     * @param logIntensities per gap, the log of the white noise's intensity: minus the log of the penalty's weight
     * @param jumpPriors per gap, the variance of a jump, mostly 0
     */
    void filter(double[] measured, double[] weights, double[] logIntensities, double[] jumpPriors) {
        for (double[] row : known) {
            Arrays.fill(row, 0);
        }
        sumOfSquares = 0;
        logDeterminant = 0;
        for (int gap = -1; gap < jumps.length; gap++) {
            if (gap >= 0) {
                deviations[gap] = Math.exp(logIntensities[gap] / 2) * Math.sqrt(places[gap + 1] - places[gap]);
                jumps[gap] = Math.sqrt(jumpPriors[gap]);
                cross(gap);
            }
            measure(measured[gap + 1], Math.sqrt(weights[gap + 1]));
        }
        for (int a = 0; a < order; a++) {
            logDeterminant += Math.log(Math.abs(known[a][stateColumn + a]));
        }
    }

    /** Fills G and the first row of the inverse of T for a gap, and returns the length of w. */
    private int describe(int gap) {
        double length = places[gap + 1] - places[gap];
        double scale = deviations[gap];
        for (int a = order - 1; a >= 0; a--, scale *= length) {
            for (int j = 0; j <= a; j++) {
                noise[a][j] = scale * unitNoise[a][j];
            }
        }
        noise[0][order] = jumps[gap];
        backStep[0] = 1;
        for (int k = 1; k < order; k++) {
            backStep[k] = -backStep[k - 1] * length / k;
        }
        return jumps[gap] > 0 ? order + 1 : order;
    }

    /** Rewrites what is known in w and the next state, and eliminates w. */
    private void cross(int gap) {
        int size = describe(gap);
        for (int r = 0; r < order; r++) {
            double[] row = known[r];
            for (int j = 0; j <= order; j++) {
                double sum = 0;
                for (int a = r; a < order; a++) {
                    sum += row[stateColumn + a] * noise[a][j];
                }
                row[j] = -sum;
            }
            for (int b = order - 1; b > r; b--) {
                for (int a = r; a < b; a++) {
                    row[stateColumn + b] += row[stateColumn + a] * backStep[b - a];
                }
            }
        }
        double product = 1;
        for (int j = 0; j < size; j++) {
            product *= eliminateNoise(j, (gap * stateColumn + j) * width);
        }
        logDeterminant += Math.log(product);
        for (int a = 0; a <= order; a++) {
            double sum = 0;
            for (int r = 0; r < order; r++) {
                sum += known[r][stateColumn] * known[r][stateColumn + a];
            }
            valueRows[gap * (order + 1) + a] = sum;
        }
    }

    /** Reflects column j into the row of its prior, w_j = 0, and returns the size of the pivot. */
    private double eliminateNoise(int j, int at) {
        double square = 1;
        for (int r = 0; r < order; r++) {
            square += known[r][j] * known[r][j];
        }
        double norm = Math.sqrt(square);
        double perNorm = 1 / norm;
        double factor = perNorm / (norm + 1);
        noiseRows[at + j] = norm;
        for (int column = j + 1; column < width; column++) {
            double dot = 0;
            for (int r = 0; r < order; r++) {
                dot += known[r][j] * known[r][column];
            }
            noiseRows[at + column] = dot * perNorm;
            for (int r = 0; r < order; r++) {
                known[r][column] -= factor * dot * known[r][j];
            }
        }
        return norm;
    }

    /** Adds a measurement, and makes what is known triangular again by Householder's reflections. */
    private void measure(double value, double rootWeight) {
        double[] last = known[order];
        Arrays.fill(last, 0);
        last[stateColumn] = rootWeight;
        last[width - 1] = rootWeight * value;
        for (int a = 0, pivot = stateColumn; a < order; a++, pivot++) {
            double square = 0;
            for (int r = a; r <= order; r++) {
                square += known[r][pivot] * known[r][pivot];
            }
            double norm = Math.copySign(Math.sqrt(square), known[a][pivot]);
            known[a][pivot] += norm;
            double factor = square < Double.MIN_NORMAL ? 0 : 1 / (norm * known[a][pivot]);
            for (int column = pivot + 1; column < width; column++) {
                double dot = 0;
                for (int r = a; r <= order; r++) {
                    dot += known[r][pivot] * known[r][column];
                }
                for (int r = a; r <= order; r++) {
                    known[r][column] -= factor * dot * known[r][pivot];
                }
            }
            for (int r = a; r <= order; r++) {
                known[r][pivot] = r == a ? -norm : 0;
            }
        }
        sumOfSquares += last[width - 1] * last[width - 1];
    }

    /** Runs backwards after {@link #filter}, which fills the arrays. */
    void smooth() {
        new Backwards().run();
    }

    /** The posterior of one state after another. */
    private final class Backwards {
        private double[] state = new double[order];
        private double[] nextState = new double[order];
        private final double[][] covariance = new double[order][order];
        /** [w][column]: w is the last column, less the state's columns times the next state, plus the others times noise. */
        private final double[][] solved = new double[order + 1][width];
        /** [state][column]: the same for the state before the gap, but with a plus throughout. */
        private final double[][] earlier = new double[order][width];

        private final double[][] products = new double[order][order];

        void run() {
            start();
            for (int gap = jumps.length - 1; gap >= 0; gap--) {
                int at = gap * (order + 1);
                pull[gap] = dot(valueRows, at, state, 0, order) - valueRows[at + order];
                stiffness[gap] = Math.max(0, valueRows[at] - spread(valueRows, at));
                int size = describe(gap);
                solveNoise(gap, size);
                stepBack(size);
                keep(gap);
            }
        }

        private void start() {
            for (int a = order - 1; a >= 0; a--) {
                double[] row = earlier[a];
                row[a] = 1;
                row[width - 1] = known[a][width - 1];
                for (int column = 0; column < width; column++) {
                    for (int b = a + 1; b < order; b++) {
                        row[column] -= known[a][stateColumn + b] * earlier[b][column];
                    }
                    row[column] /= known[a][stateColumn + a];
                }
            }
            propagate();
            keep(places.length - 1);
        }

        private void keep(int place) {
            values[place] = state[0];
            slopes[place] = order > 1 ? state[1] : 0;
            variances[place] = Math.max(0, covariance[0][0]);
        }

        private void solveNoise(int gap, int size) {
            effort[gap] = 0;
            double variance = 0;
            for (int j = size - 1; j >= 0; j--) {
                int at = (gap * stateColumn + j) * width;
                double[] row = solved[j];
                Arrays.fill(row, 0, stateColumn, 0);
                row[j] = 1;
                System.arraycopy(noiseRows, at + stateColumn, row, stateColumn, order + 1);
                for (int k = j + 1; k < size; k++) {
                    for (int column = k; column < width; column++) {
                        row[column] -= noiseRows[at + k] * solved[k][column];
                    }
                }
                double perPivot = 1 / noiseRows[at + j];
                for (int column = j; column < width; column++) {
                    row[column] *= perPivot;
                }
                double mean = row[width - 1] - dot(row, stateColumn, state, 0, order);
                double own = dot(row, 0, row, 0, stateColumn) + spread(row, stateColumn);
                if (j < order) {
                    effort[gap] += mean * mean;
                    variance += own;
                } else {
                    jumpMeans[gap] = mean;
                    jumpVariances[gap] = own;
                }
            }
            freedom[gap] = Math.max(0, order - variance);
        }

        private void stepBack(int size) {
            for (int a = 0; a < order; a++) {
                double[] row = earlier[a];
                Arrays.fill(row, 0);
                for (int j = 0; j < size; j++) {
                    double share = noise[a][j];
                    for (int column = j; share != 0 && column < width; column++) {
                        row[column] += share * solved[j][column];
                    }
                }
                row[width - 1] = -row[width - 1];
                for (int b = a; b < order; b++) {
                    row[stateColumn + b] += backStep[b - a];
                }
            }
            propagate();
        }

        /** Replaces the state and its covariance with those that {@link #earlier} gives. */
        private void propagate() {
            for (int a = 0; a < order; a++) {
                nextState[a] = earlier[a][width - 1] + dot(earlier[a], stateColumn, state, 0, order);
                for (int b = 0; b < order; b++) {
                    products[a][b] = dot(earlier[a], stateColumn, covariance[b], 0, order);
                }
            }
            for (int a = 0; a < order; a++) {
                for (int b = 0; b <= a; b++) {
                    covariance[a][b] = dot(earlier[b], stateColumn, products[a], 0, order)
                            + dot(earlier[a], 0, earlier[b], 0, stateColumn);
                    covariance[b][a] = covariance[a][b];
                }
            }
            double[] used = state;
            state = nextState;
            nextState = used;
        }

        /** The variance of the state's product with a vector. */
        private double spread(double[] vector, int at) {
            double sum = 0;
            for (int a = 0; a < order; a++) {
                sum += vector[at + a] * dot(vector, at, covariance[a], 0, order);
            }
            return sum;
        }
    }

    private static double dot(double[] first, int firstAt, double[] second, int secondAt, int length) {
        double sum = 0;
        for (int i = 0; i < length; i++) {
            sum += first[firstAt + i] * second[secondAt + i];
        }
        return sum;
    }
}
