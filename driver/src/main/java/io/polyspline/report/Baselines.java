package io.polyspline.report;

import io.polyspline.BadInputException;
import io.polyspline.fem.FiniteElements;
import io.polyspline.form.Baseline;
import io.polyspline.network.Terms;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Problem;
import io.polyspline.problem.RegressionProblem;
import io.polyspline.regression.baseline.RegressionBaselines;
import io.polyspline.store.Column;
import io.polyspline.train.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The classical methods at the sizes that one problem's sweep calls for.
 *
 * @param meshes the finite element solutions among the rows
 */
record Baselines(List<Row> rows, List<FiniteElements> meshes) {
    static final Baselines NONE = new Baselines(List.of(), List.of());

    static final List<Column<Row>> COLUMNS = List.of(
            Column.text("problem", Row::problem),
            Column.text("method", row -> row.fit.method().label()),
            Column.int32("degree", row -> row.fit.degree()),
            Column.int32("intervals", row -> row.fit.intervals()),
            Column.int64("pieces", row -> row.fit.pieces()),
            Column.int32("samples", Row::samples),
            Column.int64("seed", Row::seed),
            Column.real("loss", row -> row.fit.figures().loss()),
            Column.real("validation_mse", row -> row.fit.figures().validationMse()),
            Column.real("l2_error", row -> row.fit.figures().l2Error()),
            Column.real("h1_error", row -> row.fit.figures().h1Error()),
            Column.real("error", row -> row.fit.figures().error()),
            Column.int64("unknowns", row -> row.fit.unknowns()),
            Column.int64("parameters", row -> row.fit.unknowns()));

    /** The most values that are taken from a setting. */
    private static final int SIZES = 8;

    /** By dimension, the degree up to which a single polynomial may try to match the best network. */
    private static final int[] POLYNOMIAL_DEGREES = {20, 12, 8, 5, 4, 3};

    private static final List<Integer> STANDARD_MESHES = List.of(3, 6, 12, 24);
    private static final int LEAST_ADAPTIVE_NODES = 100;
    private static final int MOST_ADAPTIVE_NODES = 5000;
    private static final int MOST_INTERVALS = 4096;

    /** A row of the summary. Samples and seed say which points a regression used. */
    record Row(
            String problem,
            @Nullable Integer samples,
            @Nullable Long seed,
            Baseline fit) {}

    static Baselines of(String name, Problem problem, Survey survey) {
        if (problem instanceof PdeProblem pde) {
            List<FiniteElements> meshes = finiteElements(pde, survey);
            return new Baselines(
                    meshes.stream()
                            .map(mesh -> new Row(name, null, null, mesh.baseline()))
                            .toList(),
                    meshes);
        }
        boolean sampled = problem instanceof FunctionProblem;
        Map<Integer, Long> pointSets = sampled
                ? survey.seedBySamples()
                : Map.of(1, survey.best().settings().get(Setting.SEED));
        List<Row> rows = new ArrayList<>();
        pointSets.forEach((samples, seed) -> regression((RegressionProblem) problem, samples, seed, survey)
                .forEach(fit -> rows.add(new Row(name, sampled ? samples : null, seed, fit))));
        return new Baselines(rows, List.of());
    }

    private static List<FiniteElements> finiteElements(PdeProblem problem, Survey survey) {
        int nodes = (int) Math.max(
                LEAST_ADAPTIVE_NODES,
                Math.min(MOST_ADAPTIVE_NODES, survey.best().parameters()));
        List<Supplier<List<FiniteElements>>> solves = new ArrayList<>();
        solves.add(() -> FiniteElements.adaptive(problem, nodes));
        for (int intervals : sorted(STANDARD_MESHES.stream(), linearSizes(problem, survey))) {
            solves.add(() -> FiniteElements.even(problem, intervals).stream().toList());
        }
        return computeAll(solves);
    }

    private static List<Baseline> regression(RegressionProblem problem, int samples, long seed, Survey survey) {
        RegressionBaselines fits = RegressionBaselines.of(problem, samples, seed);
        int dimension = problem.domain().dimension();
        // Between knots, a network is a polynomial of one degree more than its experts.
        int degree = survey.highestDegree() + 1;
        int matchingDegree = IntStream.rangeClosed(0, POLYNOMIAL_DEGREES[dimension - 1])
                .filter(candidate ->
                        Terms.count(dimension, candidate) <= survey.best().parameters())
                .max()
                .orElse(0);
        List<Supplier<List<Baseline>>> solves = new ArrayList<>();
        solves.add(() -> fits.polynomials(Math.max(degree, matchingDegree)));
        for (int intervals : sorted(linearSizes(problem, survey), Stream.of())) {
            solves.add(() -> fits.linearSpline(intervals).stream().toList());
        }
        Stream<Integer> onePerCell = EvenSample.of(survey.cells(), SIZES).stream()
                .map(cells -> (int) Math.round(Math.pow(cells, 1.0 / dimension)));
        for (int intervals : sorted(EvenSample.of(survey.splines(), SIZES).stream(), onePerCell)) {
            solves.add(() -> intervals > 1 ? fits.evenPieces(intervals, degree) : List.of());
        }
        // Between its kinks a function is smooth, so there the degree is worth raising.
        solves.add(() -> fits.alignedPieces(Math.max(degree, matchingDegree)));
        return computeAll(solves);
    }

    /** The sweep's splines, and the intervals at which the nodes match the best network's unknowns and parameters. */
    private static Stream<Integer> linearSizes(Problem problem, Survey survey) {
        double root = 1.0 / problem.domain().dimension();
        Stream<Integer> matching = Stream.of(
                        survey.best().unknowns(), survey.best().parameters())
                .map(size -> (int) Math.min(MOST_INTERVALS, Math.max(1, Math.pow(size + 0.5, root) - 1)));
        return Stream.concat(EvenSample.of(survey.splines(), SIZES).stream(), matching);
    }

    private static List<Integer> sorted(Stream<Integer> some, Stream<Integer> others) {
        return Stream.concat(some, others).distinct().sorted().toList();
    }

    private static <T> List<T> computeAll(List<Supplier<List<T>>> solves) {
        return solves.parallelStream().flatMap(solve -> attempt(solve).stream()).toList();
    }

    /** A baseline may meet a point at which a formula has no value, though no trial did. That costs only the baseline. */
    private static <T> List<T> attempt(Supplier<List<T>> solve) {
        try {
            return solve.get();
        } catch (BadInputException undefinedSomewhere) {
            return List.of();
        }
    }
}
