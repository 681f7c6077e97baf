package io.polyspline.smoothing;

import io.polyspline.network.Domain;
import io.polyspline.network.Field;
import io.polyspline.network.Spline;
import io.polyspline.network.SplineAxis;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The posterior in one input: an average of smoothing splines of several kinds, each by how likely it is. */
final class Curve implements Posterior {
    /** More places than this are merged into runs, which then resolve more than a stored spline can hold. */
    private static final int MOST_PLACES = 8192;

    /** The posterior is drawn at this many even steps, beside the places, and as many again beyond each end. */
    private static final int STEPS = 128;

    /** No prior is quite true, so the odds between them are softened to this power. */
    private static final double TEMPER = 0.5;

    private static final double NEGLIGIBLE_SHARE = 0.01;

    /** The stored spline may miss the mean by this share of its deviation, or by rounding. */
    private static final double TOLERANCE = 0.1;

    private static final double ROUNDING = 1e-11;

    /** The stored deviation may be off by this share. */
    private static final double BAND_TOLERANCE = 0.02;

    private final Observations data;
    private final Warp warp;
    private final List<CurveModel> models;
    private final double[] shares;
    /** Where knots may go. */
    private final double[] nodes;

    private final Spline deviation;
    private final double noise;
    private final double unseenError;

    private Curve(Observations all, CurveFamily family, Domain domain) {
        data = family.data();
        warp = family.warp();
        ToDoubleFunction<CurveModel> merit = model -> TEMPER * model.evidence();
        double most = family.models().stream().mapToDouble(merit).max().orElseThrow();
        ToDoubleFunction<CurveModel> odds = model -> Math.exp(merit.applyAsDouble(model) - most);
        models = family.models().stream()
                .filter(model -> odds.applyAsDouble(model) >= NEGLIGIBLE_SHARE)
                .toList();
        double total = models.stream().mapToDouble(odds).sum();
        shares = models.stream().mapToDouble(odds).map(own -> own / total).toArray();
        nodes = nodes(domain);
        double[] samples = SplineFitter.subdivided(nodes, 2);
        deviation = thinned(samples, draw(samples).deviations());
        if (all.size() > MOST_PLACES) {
            // Runs hide what happens within them, so the rows themselves are asked.
            Field fit = mean(3, Integer.MAX_VALUE).field();
            double squares = IntStream.range(0, all.size())
                    .mapToDouble(place ->
                            all.squaredResidual(place, fit.evaluate(new double[] {all.inputs()[0][place]}, null)))
                    .sum();
            noise = squares / (all.count() - freedom());
            unseenError = noise / (1 - freedom() / all.count());
        } else {
            double unevenness = IntStream.range(0, data.size())
                    .mapToDouble(
                            place -> data.counts()[place] * family.given().weights()[place] / data.weights()[place])
                    .sum();
            noise = average(CurveModel::noise) * unevenness / data.count();
            unseenError = average(CurveModel::unseenError);
        }
    }

    /** The posterior for a given weight on the squared second derivative, or else the one that tunes itself. */
    static Curve of(
            Observations all, Domain domain, OptionalDouble weight, Smoother.Effort effort, Runnable stopCheck) {
        Observations data = all.binned(MOST_PLACES, domain);
        CurveFamily family = weight.isPresent()
                ? CurveFamily.withWeight(data, weight.getAsDouble() * all.count(), stopCheck)
                : effort == Smoother.Effort.STIFF
                        ? CurveFamily.stiff(data, stopCheck)
                        : CurveFamily.full(data, stopCheck);
        return new Curve(all, family, domain);
    }

    /** The places, the domain's ends, and even steps wherever those leave room. */
    private double[] nodes(Domain domain) {
        double[] ends = Observations.distinct(
                DoubleStream.concat(Arrays.stream(data.inputs()[0]), DoubleStream.of(domain.lower(0), domain.upper(0)))
                        .toArray());
        DoubleStream.Builder all = DoubleStream.builder();
        for (int gap = 0; gap + 1 < ends.length; gap++) {
            double from = warp.place(ends[gap]);
            double length = warp.place(ends[gap + 1]) - from;
            int pieces = (int) Math.ceil(STEPS * Math.min(1, length) - 1e-6);
            double last = ends[gap];
            all.add(last);
            for (int piece = 1; piece < pieces; piece++) {
                double input = warp.input(from + length * piece / pieces);
                if (Observations.areApart(last, input) && Observations.areApart(input, ends[gap + 1])) {
                    all.add(input);
                    last = input;
                }
            }
        }
        return all.add(ends[ends.length - 1]).build().toArray();
    }

    /** The average of the models at samples, which include the places. */
    private Mixture draw(double[] samples) {
        Mixture mixture = new Mixture(samples.length);
        for (int m = 0; m < shares.length; m++) {
            CurveDrawing own = new CurveDrawing(data, warp, models.get(m), samples);
            mixture.add(shares[m], own.means, own.variances);
        }
        return mixture;
    }

    @Override
    public Spline mean(int degree, int mostIntervals) {
        SplineFitter fitter = new SplineFitter(nodes, degree);
        Mixture drawn = draw(fitter.samples());
        double[] inputs = data.inputs()[0];
        int[] repeats = new int[nodes.length];
        for (int gap = 0; gap + 1 < inputs.length; gap++) {
            int own = gap;
            if (models.stream().anyMatch(model -> model.jumps()[own] > 0)) {
                repeats[Arrays.binarySearch(nodes, inputs[gap] + 0.0)] = degree;
                repeats[Arrays.binarySearch(nodes, inputs[gap + 1] + 0.0)] = degree;
            }
        }
        double[] tolerances = Arrays.stream(drawn.deviations())
                .map(own -> TOLERANCE * own + ROUNDING)
                .toArray();
        double[][] values =
                Arrays.stream(drawn.means).mapToObj(mean -> new double[] {mean}).toArray(double[][]::new);
        SplineFitter.Fitted fitted = fitter.fit(values, new double[] {1}, tolerances, repeats, mostIntervals);
        return Spline.of(List.of(fitted.axis()), fitted.coefficients()[0]);
    }

    /** A broken line through as few of the samples as keep it near all of them. */
    private static Spline thinned(double[] samples, double[] values) {
        IntStream.Builder kept = IntStream.builder().add(0);
        double least = Double.NEGATIVE_INFINITY;
        double most = Double.POSITIVE_INFINITY;
        for (int from = 0, i = 1; i < samples.length; i++) {
            double slope = (values[i] - values[from]) / (samples[i] - samples[from]);
            if (slope < least || slope > most) {
                from = i - 1;
                kept.add(from);
                least = Double.NEGATIVE_INFINITY;
                most = Double.POSITIVE_INFINITY;
            }
            double run = samples[i] - samples[from];
            least = Math.max(least, ((1 - BAND_TOLERANCE) * values[i] - values[from]) / run);
            most = Math.min(most, ((1 + BAND_TOLERANCE) * values[i] - values[from]) / run);
        }
        int[] corners = kept.add(samples.length - 1).build().toArray();
        return Spline.of(
                List.of(SplineAxis.of(
                        1, Arrays.stream(corners).mapToDouble(i -> samples[i]).toArray(), 1)),
                Arrays.stream(corners).mapToDouble(i -> values[i]).toArray());
    }

    @Override
    public Spline deviation() {
        return deviation;
    }

    @Override
    public double[] variances(double[][] points) {
        Field field = deviation.field();
        return Arrays.stream(points[0])
                .map(x -> Math.pow(field.evaluate(new double[] {x}, null), 2))
                .toArray();
    }

    private double average(ToDoubleFunction<CurveModel> figure) {
        return IntStream.range(0, shares.length)
                .mapToDouble(m -> shares[m] * figure.applyAsDouble(models.get(m)))
                .sum();
    }

    @Override
    public double freedom() {
        return average(CurveModel::freedom);
    }

    @Override
    public double unseenError() {
        return unseenError;
    }

    @Override
    public double noise() {
        return noise;
    }
}
