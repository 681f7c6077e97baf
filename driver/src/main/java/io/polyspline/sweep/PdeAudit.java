package io.polyspline.sweep;

import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.problem.BoundaryPart;
import io.polyspline.problem.PdeProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Looks for signs that a solvable PDE is not the one that its author meant: a boundary entry that never applies, or an
 * exact solution that does not solve it. It tries only some points, so what it finds are warnings.
 */
final class PdeAudit {
    private static final int BOUNDARY_PROBES = 2048;
    private static final int PROBES = 128;
    private static final int SCAN_LINES = 4;
    private static final int SCAN_STEPS = 64;
    private static final int BISECTIONS = 50;

    /** Both are shares of the size of the quantity that is checked. */
    private static final double MISMATCH = 1e-5;

    private static final double JUMP = 1e-3;

    private final PdeProblem pde;
    private final Domain domain;
    private final Yaml.Mapping definition;
    private final String owner;
    private final List<String> warnings = new ArrayList<>();

    private PdeAudit(PdeProblem pde, Yaml.Mapping definition, String owner) {
        this.pde = pde;
        this.domain = pde.domain();
        this.definition = definition;
        this.owner = owner;
    }

    static List<String> warnings(PdeProblem pde, Yaml.Mapping definition, String owner) {
        PdeAudit audit = new PdeAudit(pde, definition, owner);
        if (pde.boundary().size() > 1) {
            audit.checkEntriesApply();
        }
        pde.truth().ifPresent(exact -> audit.new Solution(exact).contradiction().ifPresent(audit::warnOfExact));
        return audit.warnings;
    }

    private void checkEntriesApply() {
        boolean[] applies = new boolean[pde.boundary().size()];
        for (int face = 0; face < 2 * domain.dimension(); face++) {
            onFace(face, BOUNDARY_PROBES)
                    .forEach(point -> applies[pde.boundary().indexOf(pde.partAt(point))] = true);
        }
        for (int entry = 0; entry < applies.length; entry++) {
            // A last entry without a condition is a default, which need not be used.
            if (!applies[entry]
                    && (entry < applies.length - 1 || pde.boundary().get(entry).where() != null)) {
                warnings.add(
                        definition.require("boundary", owner).items().get(entry).place() + ": " + owner
                                + ": boundary entry " + (entry + 1) + " seems to apply nowhere on the boundary of "
                                + domain
                                + "; the first entry whose 'where' holds is the one that applies");
            }
        }
    }

    private void warnOfExact(String contradiction) {
        warnings.add(definition.require("exact", owner).place() + ": " + owner + ": 'exact' does not solve the problem,"
                + " so errors measured against it will mislead: " + contradiction);
    }

    /** Points on the lower (even) or upper (odd) face across axis {@code face / 2}. */
    private List<double[]> onFace(int face, int count) {
        int axis = face / 2;
        List<double[]> points = inside(domain.dimension() == 1 ? 1 : count);
        points.forEach(point -> point[axis] = face % 2 == 0 ? domain.lower(axis) : domain.upper(axis));
        return points;
    }

    private List<double[]> inside(int count) {
        ScrambledSobol fractions = new ScrambledSobol(domain.dimension(), 0);
        List<double[]> points = new ArrayList<>();
        while (points.size() < count) {
            double[] point = fractions.next();
            Arrays.setAll(point, axis -> domain.at(axis, point[axis]));
            points.add(point);
        }
        return points;
    }

    /** The exact solution with its flux along each axis, and their sizes over the domain. */
    private final class Solution {
        private final Formula exact;
        private final List<Formula> fluxes;
        private final List<double[]> probes = inside(PROBES);
        private final double size;
        private final double[] fluxSizes = new double[domain.dimension()];

        Solution(Formula exact) {
            this.exact = exact;
            fluxes = IntStream.range(0, domain.dimension())
                    .mapToObj(axis -> pde.diffusion().times(exact.derivative(axis)))
                    .toList();
            size = largest(exact);
            Arrays.setAll(
                    fluxSizes,
                    axis -> largest(fluxes.get(axis)) + size * largest(pde.diffusion()) / domain.length(axis));
        }

        private double largest(Formula formula) {
            return probes.stream()
                    .mapToDouble(point -> Math.abs(formula.evaluate(point)))
                    .filter(Double::isFinite)
                    .max()
                    .orElse(0);
        }

        Optional<String> contradiction() {
            Optional<String> found = sourceMismatch();
            for (int face = 0; face < 2 * domain.dimension() && found.isEmpty(); face++) {
                found = boundaryMismatch(face);
            }
            for (int axis = 0; axis < domain.dimension() && found.isEmpty(); axis++) {
                found = jump("it", exact, axis, size);
                found = found.isPresent() ? found : jump("its flux", fluxes.get(axis), axis, fluxSizes[axis]);
            }
            return found;
        }

        private Optional<String> sourceMismatch() {
            Formula needed = pde.reaction().times(exact);
            double scale = largest(needed);
            for (int axis = 0; axis < domain.dimension(); axis++) {
                Formula term = fluxes.get(axis).derivative(axis);
                needed = needed.minus(term);
                scale += largest(term) + fluxSizes[axis] / domain.length(axis);
            }
            for (double[] point : probes) {
                Optional<String> found = mismatch("source", pde.source(), needed, point, scale);
                if (found.isPresent()) {
                    return found.map(text -> text + "; the equation is -div(diffusion grad u) + reaction u = source");
                }
            }
            return Optional.empty();
        }

        private Optional<String> boundaryMismatch(int face) {
            Formula outwardFlux = face % 2 == 0 ? fluxes.get(face / 2).negate() : fluxes.get(face / 2);
            for (double[] point : onFace(face, PROBES)) {
                BoundaryPart part = pde.partAt(point);
                Optional<String> found = part.kind() == BoundaryPart.Kind.DIRICHLET
                        ? mismatch("dirichlet", part.value(), exact, point, size)
                        : mismatch("neumann", part.value(), outwardFlux, point, fluxSizes[face / 2])
                                .map(text -> text + "; neumann is the diffusion times the outward derivative");
                if (found.isPresent()) {
                    return found;
                }
            }
            return Optional.empty();
        }

        private Optional<String> mismatch(String key, Formula given, Formula needed, double[] point, double scale) {
            double value = given.evaluate(point);
            double wanted = needed.evaluate(point);
            return Double.isFinite(wanted) && Math.abs(value - wanted) > MISMATCH * scale
                    ? Optional.of(String.format(
                            Locale.ROOT,
                            "at %s it needs %s %.7g, not %.7g",
                            domain.describe(point),
                            key,
                            wanted,
                            value))
                    : Optional.empty();
        }

        /** Differentiation is blind to a jump, which would need a source concentrated on it. */
        private Optional<String> jump(String subject, Formula formula, int axis, double scale) {
            for (double[] point : inside(domain.dimension() == 1 ? 1 : SCAN_LINES)) {
                for (int step = 1; step < SCAN_STEPS; step++) {
                    double from = domain.at(axis, (step - 0.5) / SCAN_STEPS);
                    double to = domain.at(axis, (step + 0.5) / SCAN_STEPS);
                    if (jumpsBetween(formula, point, axis, from, to, JUMP * scale)) {
                        point[axis] = (float) point[axis];
                        return Optional.of(subject + " jumps near " + domain.describe(point));
                    }
                }
            }
            return Optional.empty();
        }
    }

    /** Follows the steeper half for as long as its ends differ, and leaves {@code point} where it stops. */
    private static boolean jumpsBetween(
            Formula formula, double[] point, int axis, double from, double to, double least) {
        double left = from;
        double right = to;
        double atLeft = valueAt(formula, point, axis, left);
        double atRight = valueAt(formula, point, axis, right);
        for (int i = 0; i < BISECTIONS && Math.abs(atRight - atLeft) > least; i++) {
            double middle = (left + right) / 2;
            double atMiddle = valueAt(formula, point, axis, middle);
            if (Math.abs(atMiddle - atLeft) > Math.abs(atRight - atMiddle)) {
                right = middle;
                atRight = atMiddle;
            } else {
                left = middle;
                atLeft = atMiddle;
            }
        }
        return Math.abs(atRight - atLeft) > least;
    }

    private static double valueAt(Formula formula, double[] point, int axis, double coordinate) {
        point[axis] = coordinate;
        return formula.evaluate(point);
    }
}
