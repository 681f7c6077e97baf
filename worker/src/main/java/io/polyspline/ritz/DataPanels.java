package io.polyspline.ritz;

import io.polyspline.Bisection;
import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Probes;
import io.polyspline.problem.WeakForm;
import io.polyspline.quadrature.Panels;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds the {@link Panels} of a PDE's coefficients and source, and of its boundary data. */
final class DataPanels {
    private static final int[] VOLUME_LINES = {1, 24, 48};
    private static final int FACE_LINES = 12;
    private static final int SWITCH_SAMPLES = 2048;

    /** A slanted change of condition on a 3D face switches somewhere else on every line; this bounds the cuts. */
    private static final int MAX_SWITCHES = 64;

    private DataPanels() {}

    /** Null if the data inside the domain is constant. */
    static @Nullable Panels inVolume(PdeProblem problem, int axis) {
        Domain domain = problem.domain();
        List<double[]> lines = Probes.scattered(domain, VOLUME_LINES[domain.dimension() - 1]);
        List<Panels.Probe> probes = new ArrayList<>();
        addCoefficients(probes, problem.weakForm().terms(), domain, lines);
        // The source derived from a harmonic solution is pure rounding, which only the boundary data can show.
        double negligible =
                problem.leastDiffusion() * largestDirichletValue(problem) / Math.pow(domain.length(axis), 2);
        addUnlessConstant(probes, "the source", problem.source(), domain, lines, negligible);
        return probes.isEmpty() ? null : Panels.resolve(problem, axis, probes);
    }

    private static void addCoefficients(
            List<Panels.Probe> probes, List<WeakForm.Term> terms, Domain domain, List<double[]> lines) {
        Set<Formula> seen = new HashSet<>();
        terms.stream()
                .filter(term -> seen.add(term.coefficient()))
                .forEach(term -> addUnlessConstant(probes, term.role(), term.coefficient(), domain, lines, 0));
    }

    private static void addUnlessConstant(
            List<Panels.Probe> probes,
            String role,
            Formula formula,
            Domain domain,
            List<double[]> lines,
            double negligible) {
        if (formula.constantValue().isEmpty()) {
            probes.add(new Panels.Probe(point -> Probes.finite(role, formula, domain, point), lines, negligible));
        }
    }

    private static double largestDirichletValue(PdeProblem problem) {
        double largest = 0;
        for (int face = 0; face < 2 * problem.domain().dimension(); face++) {
            for (double[] point : Probes.onFace(problem.domain(), face / 2, face % 2, FACE_LINES)) {
                if (WeakForm.holdsValue(problem.partAt(point))) {
                    largest = Math.max(largest, Math.abs(boundaryValue(problem, point)));
                }
            }
        }
        return largest;
    }

    private static double boundaryValue(PdeProblem problem, double[] point) {
        return Probes.finite("the boundary value", problem.partAt(point).value(), problem.domain(), point);
    }

    /** The panels along an axis for all faces that run along it. They are cut where the condition changes. */
    static Panels onBoundary(PdeProblem problem, int axis) {
        Domain domain = problem.domain();
        List<double[]> lines = new ArrayList<>();
        for (int face = 0; face < 2 * domain.dimension(); face++) {
            if (face / 2 != axis) {
                lines.addAll(Probes.onFace(domain, face / 2, face % 2, domain.dimension() == 2 ? 1 : FACE_LINES));
            }
        }
        TreeSet<Double> switches = new TreeSet<>();
        lines.forEach(line -> findSwitches(problem, line.clone(), axis, switches));
        List<Panels.Probe> probes = new ArrayList<>();
        // Data that vanishes on the boundary, like sin(pi x), is rounding there; the solution's own size shows that.
        double negligible = problem.truth().stream()
                .flatMapToDouble(
                        exact -> Probes.scattered(domain, FACE_LINES).stream().mapToDouble(exact::evaluate))
                .map(Math::abs)
                .max()
                .orElse(0);
        probes.add(new Panels.Probe(point -> boundaryValue(problem, point), lines, negligible));
        addCoefficients(probes, problem.weakForm().fluxTerms(), domain, lines);
        return Panels.resolve(
                problem,
                axis,
                probes,
                switches.stream().mapToDouble(Double::doubleValue).toArray());
    }

    private static void findSwitches(PdeProblem problem, double[] point, int axis, Set<Double> switches) {
        Domain domain = problem.domain();
        for (int i = 0;
                problem.boundary().size() > 1 && i + 1 < SWITCH_SAMPLES && switches.size() < MAX_SWITCHES;
                i++) {
            double from = domain.at(axis, (i + 0.5) / SWITCH_SAMPLES);
            double to = domain.at(axis, (i + 1.5) / SWITCH_SAMPLES);
            int part = partAt(problem, point, axis, from);
            if (partAt(problem, point, axis, to) != part) {
                switches.add(
                        Bisection.narrow(from, to, (low, at, high) -> partAt(problem, point, axis, at) == part)[1]);
            }
        }
    }

    /** The number of the entry that applies. Conditions like x < 0 and x > 0 leave a point with none, which is -1. */
    private static int partAt(PdeProblem problem, double[] point, int axis, double coordinate) {
        point[axis] = coordinate;
        for (int part = 0; part < problem.boundary().size(); part++) {
            if (problem.boundary().get(part).holdsAt(point)) {
                return part;
            }
        }
        return -1;
    }
}
