package io.polyspline.smoothing;

import io.polyspline.BadInputException;
import io.polyspline.network.Domain;
import io.polyspline.network.Spline;
import io.polyspline.problem.Points;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The fit to some rows under a penalty on roughness, with what is known of its error, all in the output's units.
 * Use it from one thread only. */
public final class Smoother {
    /** The most coefficients of a spline in several inputs, which keeps its row to 8 MB. */
    public static final int MOST_COEFFICIENTS = 1_000_000;

    /** In several inputs, the standard error is stored at no more nodes than this. */
    public static final int MOST_BAND_NODES = 20_000;

    /** How freely a fit that tunes itself may bend. */
    enum Effort {
        /** Quick, and too stiff to pass through a stray row. */
        STIFF,
        FULL
    }

    private final Observations data;
    private final Posterior posterior;
    private @Nullable Spline deviation;

    private Smoother(Observations data, Posterior posterior) {
        this.data = data;
        this.posterior = posterior;
    }

    /**
     * Smooths rows that lie in a domain.
     *
     * @param weight of the mean squared second derivatives, on axes of length 1, beside the mean squared error; if it is
     *     empty, the penalty is chosen by its likelihood
     * @param stopCheck is run between steps, and cancels by throwing
     * @throws BadInputException if there are too few rows, or an input does not vary
     */
    public static Smoother of(Points rows, Domain domain, OptionalDouble weight, Runnable stopCheck) {
        return of(rows, domain, weight, Effort.FULL, stopCheck);
    }

    static Smoother of(Points rows, Domain domain, OptionalDouble weight, Effort effort, Runnable stopCheck) {
        Observations data = Observations.of(rows);
        Optional<String> obstacle = obstacle(data, domain);
        if (obstacle.isPresent()) {
            throw new BadInputException(obstacle.get());
        }
        return new Smoother(
                data,
                domain.dimension() == 1
                        ? Curve.of(data, domain, weight, effort, stopCheck)
                        : SurfaceSearch.posterior(data, domain, weight, effort, stopCheck));
    }

    /** Why these observations cannot be smoothed. */
    static Optional<String> obstacle(Observations data, Domain domain) {
        // One more row than a plane has coefficients, so that something is left to show the noise.
        int fewest = domain.dimension() + 2;
        if (data.count() < fewest) {
            return Optional.of("a smooth fit in " + String.join(", ", domain.names()) + " needs at least " + fewest
                    + " different rows to train on, and there are " + (int) data.count());
        }
        for (int axis = 0; axis < domain.dimension(); axis++) {
            DoubleSummaryStatistics range = Arrays.stream(data.inputs()[axis]).summaryStatistics();
            if (!Observations.areApart(range.getMin(), range.getMax())) {
                return Optional.of("the input " + domain.names().get(axis) + " is " + range.getMin()
                        + " in every row to train on, or within rounding of it; leave it out");
            }
        }
        return Optional.empty();
    }

    /** About how many numbers a fit keeps on the heap at its peak. */
    public static double heapNumbers(double rows, int dimension) {
        double work =
                dimension == 1 ? 600 * Math.min(rows + 400, 16_384) : 12 * Math.pow(Math.min(2048, 2 * rows + 256), 2);
        return work + 3 * MOST_BAND_NODES * dimension + (10 + 4 * dimension) * rows;
    }

    /** A rough time for a fit on one current core. */
    public static double seconds(double rows, int dimension) {
        return dimension == 1
                ? 4e-4 * Math.min(rows, 10_000) + 1e-6 * rows
                : 0.3 + (dimension == 2 ? 5e-6 : 5e-5) * rows;
    }

    /** The fit as a spline of a degree, on as few of {@code mostIntervals} per axis as hold it well within its error. */
    public Spline spline(int degree, int mostIntervals) {
        return scaled(posterior.mean(degree, mostIntervals), data.unit(), data.centre());
    }

    /**
     * The fit's standard error. Few rows leave the noise itself in doubt, so it is widened as Student's distribution is
     * wider than the normal one at 95%.
     *
     * @param misfit a further error, which is added in quadrature
     */
    public Spline standardError(double misfit) {
        double perFreedom = 1 / Math.max(1, data.count() - freedom());
        // The series of Cornish and Fisher, with its last term set to be right at one degree of freedom.
        double student = 1 + perFreedom * (1.2104 + perFreedom * (1.4401 + 2.83 * Math.pow(perFreedom, 1.5)));
        if (deviation == null) {
            deviation = posterior.deviation();
        }
        return Spline.of(
                deviation.axes(),
                Arrays.stream(deviation.coefficients())
                        .map(own -> Math.hypot(student * data.unit() * own, misfit))
                        .toArray());
    }

    private static Spline scaled(Spline spline, double factor, double shift) {
        return Spline.of(
                spline.axes(),
                Arrays.stream(spline.coefficients())
                        .map(own -> shift + factor * own)
                        .toArray());
    }

    /** The effective number of parameters. */
    public double freedom() {
        return posterior.freedom();
    }

    /** The root mean square distance of a measurement from the true function. */
    public double noise() {
        return data.unit() * Math.sqrt(posterior.noise());
    }

    /** The root mean square error in predicting each row from all the others. */
    public double unseenError() {
        return data.unit() * Math.sqrt(posterior.unseenError());
    }

    /** How far the fit at some rows would follow each one's output, if the row were among those fitted, or is. */
    double[] leverages(Points rows, double meanWeight) {
        double[][] points =
                IntStream.range(0, rows.dimension()).mapToObj(rows::inputs).toArray(double[][]::new);
        double[] variances = posterior.variances(points);
        Arrays.setAll(variances, row -> variances[row] / posterior.noise() * rows.weight(row) / meanWeight);
        return variances;
    }
}
