package io.polyspline.smoothing;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The likely models, of all orders, of a function of one input in one coordinate.
 *
 * @param given the observations as they came
 * @param data the same, weighted by what is known of the noise
 */
record CurveFamily(Observations given, Observations data, Warp warp, List<CurveModel> models) {
    /** Rows are seldom spread over decades unless the function is too. That is worth this much in the log of the evidence. */
    private static final double PREFER_LOGARITHM = 6;

    /** Uneven noise is believed once it gains this much. */
    private static final double UNEVEN_NOISE = 5;

    private static final int NOISE_ROUNDS = 2;

    /** Below this share of the outputs' variance, residuals are rounding or misfit and not noise. */
    private static final double LEAST_NOISE = 1e-11;

    /** The one model with a weight on the integral of the squared second derivative, beside the sum of squares. */
    static CurveFamily withWeight(Observations data, double weight, Runnable stopCheck) {
        CurveFamily empty =
                new CurveFamily(data, data, Warp.candidates(data.inputs()[0]).get(0), List.of());
        return new CurveFamily(
                data, data, empty.warp, List.of(empty.search(2, stopCheck).withWeight(weight)));
    }

    /** The models that are too stiff to follow a single row. */
    static CurveFamily stiff(Observations data, Runnable stopCheck) {
        return inBestCoordinate(data, search -> List.of(search.stiff()), stopCheck);
    }

    static CurveFamily full(Observations given, Runnable stopCheck) {
        CurveFamily pilot = stiff(given, stopCheck);
        CurveModel stiff = pilot.best();
        Observations calm =
                given.withMeans(pilot.search(stiff.order(), stopCheck).withoutSpikes(stiff));
        Function<CurveSearch, List<CurveModel>> variants = search -> search.variants(search.even());
        CurveFamily family = inBestCoordinate(calm, variants, stopCheck);
        // Where the noise is greater than elsewhere, a penalty that varies would follow it.
        for (int round = 0; round < NOISE_ROUNDS; round++) {
            CurveModel best = family.best();
            Profile noise = family.search(best.order(), stopCheck).noiseProfile(best);
            if (!(noise.cost() < -UNEVEN_NOISE) || best.noise() < LEAST_NOISE) {
                break;
            }
            family = of(calm, family.data.withNoise(noise.logs()), family.warp, variants, stopCheck);
        }
        // Spikes were only kept from choosing the penalty. They are measurements, and count in the fit.
        CurveFamily whole = new CurveFamily(given, family.data.withMeans(given.means()), family.warp, List.of());
        return new CurveFamily(
                given,
                whole.data,
                whole.warp,
                family.models.stream()
                        .map(model -> whole.search(model.order(), stopCheck).refitted(model))
                        .toList());
    }

    private static CurveFamily inBestCoordinate(
            Observations data, Function<CurveSearch, List<CurveModel>> find, Runnable stopCheck) {
        return Warp.candidates(data.inputs()[0]).stream()
                .map(warp -> of(data, data, warp, find, stopCheck))
                .max(Comparator.comparingDouble(
                        own -> own.best().evidence() + (own.warp.isEven() ? 0 : PREFER_LOGARITHM)))
                .orElseThrow();
    }

    private static CurveFamily of(
            Observations given,
            Observations data,
            Warp warp,
            Function<CurveSearch, List<CurveModel>> find,
            Runnable stopCheck) {
        CurveFamily empty = new CurveFamily(given, data, warp, List.of());
        // An order needs as many places to fix its polynomials, and a measurement more to show the noise.
        int highest = (int) Math.min(ChainSmoother.MAX_ORDER, Math.min(data.size(), data.count() - 1));
        List<CurveModel> models = IntStream.rangeClosed(1, highest)
                .boxed()
                .flatMap(order -> find.apply(empty.search(order, stopCheck)).stream())
                .filter(model -> Double.isFinite(model.evidence() + model.unseenError()))
                .toList();
        return new CurveFamily(given, data, warp, models);
    }

    private CurveSearch search(int order, Runnable stopCheck) {
        return new CurveSearch(
                given, data, Arrays.stream(data.inputs()[0]).map(warp::place).toArray(), order, stopCheck);
    }

    private CurveModel best() {
        return models.stream()
                .max(Comparator.comparingDouble(CurveModel::evidence))
                .orElseThrow(() -> new ArithmeticException("no smooth fit is finite"));
    }
}
