package io.polyspline.store;

import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.problem.BoundaryPart;
import io.polyspline.problem.Breaks;
import io.polyspline.problem.DataProblem;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Points;
import io.polyspline.problem.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A problem's definition as JSON, in both directions. Formulas are kept as they were written. */
final class ProblemJson {
    static final String NAME = "name";
    static final String DIGEST = "digest";
    static final String ROWS = "rows";
    static final String VALIDATION_ROWS = "validation_rows";

    /** Loads a data problem's rows, given the key under which the JSON counts them. */
    interface Tables {
        Points load(String key, int dimension, int count);
    }

    private ProblemJson() {}

    static Map<String, @Nullable Object> encode(String name, Problem problem) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        fields.put(NAME, name);
        fields.put(DIGEST, problem.digest());
        fields.put("axes", axes(problem));
        if (problem instanceof FunctionProblem function) {
            fields.put("kind", "function");
            fields.put("function", text(function.function()));
        } else if (problem instanceof DataProblem data) {
            fields.put("kind", "data");
            fields.put("output", data.output());
            fields.put(ROWS, data.rows().size());
            fields.put("validation_share", data.validationShare());
            fields.put(VALIDATION_ROWS, data.validationRows().map(Points::size).orElse(null));
        } else {
            PdeProblem.Definition pde = ((PdeProblem) problem).definition();
            fields.put("kind", "pde");
            fields.put("diffusion", text(pde.diffusion()));
            fields.put("reaction", text(pde.reaction()));
            fields.put("source", text(pde.source()));
            fields.put(
                    "boundary", pde.boundary().stream().map(ProblemJson::part).toList());
            fields.put("exact", text(pde.exact()));
        }
        return fields;
    }

    private static List<Object> axes(Problem problem) {
        Domain domain = problem.domain();
        List<Object> axes = new ArrayList<>();
        for (int axis = 0; axis < domain.dimension(); axis++) {
            Map<String, Object> fields = new LinkedHashMap<>();
            fields.put(NAME, domain.names().get(axis));
            fields.put("lower", domain.lower(axis));
            fields.put("upper", domain.upper(axis));
            fields.put(
                    "breaks",
                    Arrays.stream(problem.breaks().along(axis)).boxed().toList());
            axes.add(fields);
        }
        return axes;
    }

    private static Map<String, @Nullable Object> part(BoundaryPart part) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        fields.put(key(part.kind()), text(part.value()));
        fields.put("where", text(part.where()));
        return fields;
    }

    private static String key(BoundaryPart.Kind kind) {
        return kind.name().toLowerCase(Locale.ROOT);
    }

    private static @Nullable String text(@Nullable Formula formula) {
        return formula == null ? null : formula.text();
    }

    static Problem decode(Json json, Tables tables) {
        List<Json> axes = json.get("axes").list(Function.identity());
        Domain domain = Domain.of(
                axes.stream().map(axis -> axis.get(NAME).text()).toList(), ends(axes, "lower"), ends(axes, "upper"));
        Breaks breaks = Breaks.of(
                domain, axes.stream().map(axis -> axis.get("breaks").reals()).toArray(double[][]::new));
        String kind = json.get("kind").text();
        return switch (kind) {
            case "function" -> FunctionProblem.of(formula(json.get("function"), domain), domain, breaks);
            case "data" -> data(json, domain, breaks, tables);
            case "pde" -> PdeProblem.of(domain, breaks, pde(json, domain));
            default -> throw new IllegalStateException("no problem is of the kind " + kind);
        };
    }

    private static double[] ends(List<Json> axes, String end) {
        return axes.stream()
                .mapToDouble(axis -> axis.get(end).number().doubleValue())
                .toArray();
    }

    private static DataProblem data(Json json, Domain domain, Breaks breaks, Tables tables) {
        Function<String, Points> rows = key ->
                tables.load(key, domain.dimension(), json.get(key).number().intValue());
        String output = json.get("output").text();
        double share = json.get("validation_share").number().doubleValue();
        return json.find(VALIDATION_ROWS).isPresent()
                ? DataProblem.of(domain, breaks, output, rows.apply(ROWS), rows.apply(VALIDATION_ROWS))
                : DataProblem.of(domain, breaks, output, rows.apply(ROWS), share);
    }

    private static PdeProblem.Definition pde(Json json, Domain domain) {
        return new PdeProblem.Definition(
                formula(json.get("diffusion"), domain),
                formula(json.get("reaction"), domain),
                formulaOrNull(json, "source", domain),
                json.get("boundary").list(part -> part(part, domain)),
                formulaOrNull(json, "exact", domain));
    }

    private static BoundaryPart part(Json json, Domain domain) {
        BoundaryPart.Kind kind = json.find(key(BoundaryPart.Kind.NEUMANN)).isPresent()
                ? BoundaryPart.Kind.NEUMANN
                : BoundaryPart.Kind.DIRICHLET;
        return new BoundaryPart(kind, formula(json.get(key(kind)), domain), formulaOrNull(json, "where", domain));
    }

    private static Formula formula(Json json, Domain domain) {
        return Formula.parse(json.text(), domain.names());
    }

    private static @Nullable Formula formulaOrNull(Json json, String key, Domain domain) {
        return json.find(key).map(text -> formula(text, domain)).orElse(null);
    }
}
