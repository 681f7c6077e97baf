package io.polyspline.smoothing;

import io.polyspline.network.Domain;
import io.polyspline.problem.Points;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rows gathered by place, in rising order, with outputs of mean 0 and deviation 1 and weights of mean 1. So a fit
 * depends neither on units nor on the order of the rows.
 *
 * <p>Rows that are equal in every column count as one of their summed weight. A copy is no evidence that there is no
 * noise, and a whole-number weight must act as copies do. Only where outputs are so coarse that equal rows arise by
 * chance, as with counts or grades, is each a measurement.
 *
 * @param inputs [axis][place]
 * @param means the weighted mean of each place's outputs
 * @param weights each place's summed weight
 * @param counts how many measurements each place has
 * @param scatter each place's weighted sum of squares about its mean
 * @param centre what is added to a fit, after {@code unit}, to give the output's own units
 */
@SuppressWarnings("ArrayRecordComponent")
record Observations(
        double[][] inputs,
        double[] means,
        double[] weights,
        double[] counts,
        double[] scatter,
        double centre,
        double unit) {
    static Observations of(Points given) {
        Points rows = given.select(given.order());
        int[] starts = IntStream.rangeClosed(0, rows.size())
                .filter(row -> row == 0 || row == rows.size() || !samePlace(rows, row - 1, row))
                .toArray();
        int size = starts.length - 1;
        double[][] inputs = new double[rows.dimension()][size];
        double[] means = new double[size];
        double[] weights = new double[size];
        double[] counts = new double[size];
        double[] scatter = new double[size];
        double meanWeight = rows.meanWeight();
        double centre = IntStream.range(0, rows.size())
                        .mapToDouble(row -> rows.weight(row) / meanWeight * (rows.output(row) - rows.output(0)))
                        .average()
                        .orElseThrow()
                + rows.output(0);
        double unit = deviation(rows, centre);
        for (int place = 0; place < size; place++) {
            for (int row = starts[place]; row < starts[place + 1]; row++) {
                double weight = rows.weight(row) / meanWeight;
                double offset = (unit == 0 ? 0 : (rows.output(row) - centre) / unit) - means[place];
                scatter[place] += offset * offset * weight * weights[place] / (weights[place] + weight);
                weights[place] += weight;
                means[place] += offset * (weight / weights[place]);
                counts[place] += row == starts[place] || rows.output(row) != rows.output(row - 1) ? 1 : 0;
            }
            for (int axis = 0; axis < inputs.length; axis++) {
                inputs[axis][place] = rows.input(starts[place], axis);
            }
        }
        if (isTally(rows, size, Arrays.stream(counts).sum())) {
            Arrays.setAll(counts, place -> Math.rint(weights[place] * meanWeight));
        }
        double scale = Arrays.stream(counts).sum() / rows.size();
        Arrays.setAll(weights, place -> scale * weights[place]);
        Arrays.setAll(scatter, place -> scale * scatter[place]);
        return new Observations(inputs, means, weights, counts, scatter, centre, unit);
    }

    private static boolean samePlace(Points rows, int row, int other) {
        for (int axis = 0; axis < rows.dimension(); axis++) {
            if (rows.input(row, axis) != rows.input(other, axis)) {
                return false;
            }
        }
        return true;
    }

    private static double deviation(Points rows, double centre) {
        double largest = IntStream.range(0, rows.size())
                .mapToDouble(row -> Math.abs(rows.output(row) - centre))
                .max()
                .orElseThrow();
        double meanWeight = rows.meanWeight();
        double sum = 0;
        for (int row = 0; largest > 0 && row < rows.size(); row++) {
            double share = (rows.output(row) - centre) / largest;
            sum += rows.weight(row) / meanWeight * share * share;
        }
        return largest * Math.sqrt(sum / rows.size());
    }

    /** Whether places repeat, the outputs take few values, and the weights are whole. */
    private static boolean isTally(Points rows, int places, double distinctRows) {
        return distinctRows > places
                && IntStream.range(0, rows.size()).allMatch(row -> rows.weight(row) == Math.rint(rows.weight(row)))
                && 2 * distinct(rows.outputs()).length <= distinctRows;
    }

    /** Whether there is room between two rising inputs for the samples of a polynomial of any degree. */
    static boolean areApart(double lower, double upper) {
        return upper - lower > 64 * Math.max(Math.ulp(lower), Math.ulp(upper)) + 1e-290;
    }

    /** The middle one of some values. */
    static double median(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    /** The median of the values up to so many before and after one. */
    static double medianAround(double[] values, int middle, int reach) {
        return median(
                Arrays.copyOfRange(values, Math.max(0, middle - reach), Math.min(values.length, middle + reach + 1)));
    }

    /** The different values, rising. */
    static double[] distinct(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return IntStream.range(0, sorted.length)
                .filter(i -> i == 0 || sorted[i] != sorted[i - 1])
                .mapToDouble(i -> sorted[i] + 0.0)
                .toArray();
    }

    /** The number of places. */
    int size() {
        return means.length;
    }

    /** The number of measurements. */
    double count() {
        return Arrays.stream(counts).sum();
    }

    /**
     * The mean squared error of predicting each measurement from all the others.
     *
     * @param leverages how far the fit at each place follows that place's mean
     */
    double leaveOneOut(double[] fit, double[] leverages) {
        double sum = 0;
        for (int place = 0; place < size(); place++) {
            double kept = Math.max(1e-12, 1 - leverages[place] / counts[place]);
            double own = squaredResidual(place, fit[place]);
            // Without a remote place the bare model would run wild there, but the stored curve is held near the other
            // outputs, and two outputs differ by twice their variance.
            sum += Math.min(own / (kept * kept), own + 2 * weights[place]);
        }
        return sum / count();
    }

    /** The weighted sum of squares of a place's measurements about a value. */
    double squaredResidual(int place, double value) {
        return weights[place] * (means[place] - value) * (means[place] - value) + scatter[place];
    }

    /**
     * On one axis, runs of neighbouring places merged into their centroids. A run has at most a share {@code 1 / runs}
     * of the places and of the range, so there are at most twice as many. Places that are not {@link #areApart apart} merge
     * too, with each other and with the domain's ends.
     * The slope within a run is no noise, so a run counts as one measurement.
     */
    Observations binned(int runs, Domain domain) {
        double[] x = inputs[0];
        int longest = (size() + runs - 1) / runs;
        double widest = (x[size() - 1] - x[0]) / runs;
        double[][] merged = new double[5][size()];
        int count = 0;
        for (int from = 0, to = 1; from < size(); from = to++, count++) {
            while (to < size() && (!areApart(x[from], x[to]) || (to - from < longest && x[to] - x[from] < widest))) {
                to++;
            }
            double offset = 0;
            for (int place = from; place < to; place++) {
                offset += weights[place] * (x[place] - x[from]);
                merged[1][count] += weights[place] * means[place];
                merged[2][count] += weights[place];
            }
            merged[0][count] = x[from] + offset / merged[2][count];
            merged[1][count] /= merged[2][count];
            boolean onePlace = !areApart(x[from], x[to - 1]);
            merged[3][count] = onePlace ? Arrays.stream(counts, from, to).sum() : 1;
            for (int place = from; onePlace && place < to; place++) {
                merged[4][count] += squaredResidual(place, merged[1][count]);
            }
        }
        int kept = count;
        merged[0][0] = areApart(domain.lower(0), merged[0][0]) ? merged[0][0] : domain.lower(0);
        merged[0][kept - 1] = areApart(merged[0][kept - 1], domain.upper(0)) ? merged[0][kept - 1] : domain.upper(0);
        Arrays.setAll(merged, column -> Arrays.copyOf(merged[column], kept));
        return new Observations(new double[][] {merged[0]}, merged[1], merged[2], merged[3], merged[4], centre, unit);
    }

    /** The same with other means. */
    Observations withMeans(double[] newMeans) {
        return new Observations(inputs, newMeans, weights, counts, scatter, centre, unit);
    }

    /** The same with the noise's variance at each place multiplied by exp of the given numbers. */
    Observations withNoise(double[] logVariances) {
        double[] newWeights = new double[size()];
        double[] newScatter = new double[size()];
        Arrays.setAll(newWeights, place -> weights[place] * Math.exp(-logVariances[place]));
        Arrays.setAll(newScatter, place -> scatter[place] * Math.exp(-logVariances[place]));
        return new Observations(inputs, means, newWeights, counts, newScatter, centre, unit);
    }
}
