package io.polyspline.sweep;

import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.problem.BoundaryPart;
import io.polyspline.problem.Breaks;
import io.polyspline.problem.FunctionProblem;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Problem;
import java.util.List;
import java.util.Optional;

/** Reads the problems that are given by formulas: functions and PDEs. */
final class FormulaProblemReader {
    static final List<String> BOUNDARY_KEYS = List.of("dirichlet", "neumann", "where");

    private static final String EXACT = "exact";

    private final Yaml.Mapping definition;
    private final String owner;
    private final Domain domain;
    private final Breaks breaks;

    FormulaProblemReader(Yaml.Mapping definition, String owner) {
        this.definition = definition;
        this.owner = owner;
        Yaml.Mapping ranges = Geometry.ranges(definition.require("domain", owner));
        this.domain = Geometry.domain(ranges, List.copyOf(ranges.entries().keySet()));
        this.breaks = Geometry.breaks(definition, domain);
    }

    Problem function() {
        Yaml written = definition.require("function", owner);
        Formula function = formula(written, "function");
        return written.place().blame(owner + ": ", () -> FunctionProblem.of(function, domain, breaks));
    }

    /** The PDE. What is wrong with it as a whole is laid at {@code place}. */
    Problem pde(Place place) {
        Formula diffusion = formula(definition, "diffusion").orElse(Formula.constant(1, domain.names()));
        Optional<Yaml> boundary = definition.get("boundary");
        if (boundary.isPresent() && boundary.get().items().isEmpty()) {
            throw boundary.get().mustBe("boundary", "a list of conditions");
        }
        PdeProblem.Definition pde = new PdeProblem.Definition(
                diffusion,
                formula(definition, "reaction").orElse(Formula.constant(0, domain.names())),
                formula(definition, "source").orElse(null),
                boundary.map(Yaml::items).orElse(List.of()).stream()
                        .map(entry -> boundaryPart(entry, diffusion))
                        .toList(),
                formula(definition, EXACT).orElse(null));
        return place.blame(owner + ": ", () -> PdeProblem.of(domain, breaks, pde));
    }

    private BoundaryPart boundaryPart(Yaml written, Formula diffusion) {
        Yaml.Mapping entry = written.mapping("a boundary entry", "like {dirichlet: 0} or {neumann: 0, where: x == 1}");
        entry.allowOnly(BOUNDARY_KEYS, "a boundary entry");
        boolean isDirichlet = entry.has("dirichlet");
        if (isDirichlet == entry.has("neumann")) {
            throw entry.place().error("a boundary entry needs either 'dirichlet' or 'neumann'");
        }
        String key = isDirichlet ? "dirichlet" : "neumann";
        Yaml data = entry.require(key, "a boundary entry");
        Formula value;
        if (data.text(key, "a formula").equals(EXACT) && !domain.names().contains(EXACT)) {
            Formula exact = formula(definition, EXACT)
                    .orElseThrow(() -> data.place().error(owner + " has no 'exact' to take this value from"));
            value = isDirichlet ? exact : data.place().blame("the flux of exact, ", () -> flux(diffusion, exact));
        } else {
            value = formula(data, key);
        }
        return new BoundaryPart(
                isDirichlet ? BoundaryPart.Kind.DIRICHLET : BoundaryPart.Kind.NEUMANN,
                value,
                formula(entry, "where").orElse(null));
    }

    /** The diffusion times the outward derivative, on whichever face the point lies. */
    private Formula flux(Formula diffusion, Formula solution) {
        StringBuilder text = new StringBuilder();
        for (int axis = 0; axis < domain.dimension(); axis++) {
            String name = "`" + domain.names().get(axis).replace("`", "``") + "`";
            Formula along = diffusion.times(solution.derivative(axis));
            text.append("if(" + name + " == " + domain.lower(axis) + ", " + along.negate() + ", ");
            text.append("if(" + name + " == " + domain.upper(axis) + ", " + along + ", ");
        }
        return Formula.parse(text + "0" + "))".repeat(domain.dimension()), domain.names());
    }

    private Optional<Formula> formula(Yaml.Mapping mapping, String key) {
        return mapping.get(key).map(written -> formula(written, key));
    }

    private Formula formula(Yaml written, String key) {
        String text = written.text(key, "a formula");
        return written.place().blame(key + ", ", () -> Formula.parse(text, domain.names()));
    }
}
