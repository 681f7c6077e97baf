package io.polyspline.ritz;

import io.polyspline.network.Domain;
import io.polyspline.network.Grid;
import io.polyspline.problem.Probes;
import io.polyspline.problem.WeakForm;
import io.polyspline.quadrature.MeshRules;
import io.polyspline.quadrature.TensorRule;
import io.polyspline.space.FineSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The energy's term where the value g is held: gamma (u - g)^2 / 2.
 *
 * <p>With a penalty, gamma is 2 beta. With Nitsche's method, gamma grows as the box at the boundary thins, and the term
 * -diffusion (du/dn) (u - g) joins it. That term makes the true solution a stationary point with the same energy on all
 * knots, so knots can gain nothing by giving up the boundary data. It is left out on a face where the source has no finite
 * integral: the true flux is infinite there, and the face takes up the load instead.
 */
final class RitzBoundary {
    /** The trace inequality needs more than 2 here. The rest keeps the indefinite term small beside the others. */
    private static final double NITSCHE_MARGIN = 40;

    /**
     * Only the boundary's own functions meet the term, so this much more weight fixes their coefficients to rounding and
     * costs the others no digit.
     */
    private static final double OVERWHELMING = 1e12;

    private final PdeData data;
    private final Domain domain;
    private final FineSpace space;
    private final Dirichlet dirichlet;
    private final List<WeakForm.Term> fluxTerms;

    /** [axis]: Nitsche's gamma, for a box of depth 1 and a diffusion of 1. */
    private final double[] nitscheScales;

    private final MeshRules rules;
    private final Face[] faces;

    private double[][] knots = new double[0][];
    private double[] first = new double[0];
    private double[] second = new double[0];

    /** One box's face on the boundary, with its data at each quadrature point. */
    private static final class Face {
        final int box;
        final int axis;
        final int side;
        /** Whether the data sets its coefficients. It then adds nothing to the energy. */
        boolean isSet;

        /** g; 0 where no value is held. */
        double[] values = new double[0];
        /** The weight times gamma; 0 on a Neumann part. */
        double[] holds = new double[0];
        /** The weight times the diffusion, signed by the outward normal, where Nitsche's term applies. */
        double[] conductances = new double[0];

        Face(int box, int axis, int side) {
            this.box = box;
            this.axis = axis;
            this.side = side;
        }
    }

    RitzBoundary(PdeData data, FineSpace space, Dirichlet dirichlet) {
        this.data = data;
        domain = data.problem.domain();
        this.space = space;
        this.dirichlet = dirichlet;
        fluxTerms = data.form.fluxTerms();
        int order = space.basis().degree() + 1;
        nitscheScales = fluxTerms.stream()
                .mapToDouble(term -> NITSCHE_MARGIN * order * order / term.least(domain))
                .toArray();
        rules = new MeshRules(space, data.panels::get, 2 * order);
        Grid grid = space.grid();
        List<Face> found = new ArrayList<>();
        for (int box = 0; box < grid.boxes(); box++) {
            for (int face = 0; face < 2 * grid.dimension(); face++) {
                if (grid.interval(box, face / 2) == (face % 2) * (grid.intervals(face / 2) - 1)
                        && !data.holds.get(face).patches().isEmpty()) {
                    found.add(new Face(box, face / 2, face % 2));
                }
            }
        }
        faces = found.toArray(Face[]::new);
    }

    /** The boxes to whose matrices and loads {@link #assemble} adds. */
    IntStream boxes() {
        return Stream.of(faces).mapToInt(face -> face.box).distinct();
    }

    /** Follows the knots, and adds the boundary's terms to each box's matrix and load. */
    void assemble(double[][] newKnots, double[][] matrices, double[][] loads) {
        knots = newKnots;
        rules.moveTo(knots);
        for (Face face : faces) {
            TensorRule rule = ruleOf(face);
            sampleData(face, rule);
            for (int i = 0, size = rule.size(); i < size; i++) {
                first[i] = face.holds[i] * face.values[i];
                second[i] = face.conductances[i] * face.values[i];
            }
            rule.addMatrix(1, face.holds, Grid.NO_AXIS, Grid.NO_AXIS, matrices[face.box]);
            rule.addVector(1, first, Grid.NO_AXIS, loads[face.box]);
            if (dirichlet.hasFluxTerm()) {
                rule.addMatrix(-1, face.conductances, face.axis, Grid.NO_AXIS, matrices[face.box]);
                rule.addMatrix(-1, face.conductances, Grid.NO_AXIS, face.axis, matrices[face.box]);
                rule.addVector(-1, second, face.axis, loads[face.box]);
            }
        }
    }

    private TensorRule ruleOf(Face face) {
        TensorRule rule = rules.onFace(face.box, face.axis, face.side);
        first = TensorRule.atLeast(first, rule.size());
        second = TensorRule.atLeast(second, rule.size());
        return rule;
    }

    private void sampleData(Face face, TensorRule rule) {
        int size = rule.size();
        face.values = TensorRule.atLeast(face.values, size);
        face.holds = TensorRule.atLeast(face.holds, size);
        face.conductances = TensorRule.atLeast(face.conductances, size);
        rule.weights(first);
        int outward = (data.singularFaces >> (2 * face.axis + face.side) & 1) == 1 ? 0 : 2 * face.side - 1;
        face.isSet = dirichlet.setsCoefficients();
        double depth = space.width(knots, face.box, face.axis);
        for (int i = 0; i < size; i++) {
            double[] point = rule.point(i);
            WeakForm.Condition part = data.conditions.apply(point);
            boolean held = part.holdsValue();
            face.isSet &= held;
            double diffusion =
                    held && dirichlet.hasFluxTerm() ? fluxTerms.get(face.axis).at(domain, point) : 0;
            double gamma = dirichlet.weight(nitscheScales[face.axis] * diffusion * diffusion / depth);
            face.values[i] = held ? Probes.finite("the boundary value", part.value(), domain, point) : 0;
            face.holds[i] = held ? first[i] * gamma : 0;
            face.conductances[i] = first[i] * diffusion * outward;
        }
        for (int i = 0; face.isSet && i < size; i++) {
            face.holds[i] *= OVERWHELMING;
            face.conductances[i] = 0;
        }
    }

    /** The boundary's energy, from the misfit itself: as a quadratic form, a large gamma would cancel its digits. */
    double energy(double[][] fit) {
        double energy = 0;
        for (Face face : faces) {
            if (face.isSet) {
                continue;
            }
            TensorRule rule = ruleOf(face);
            rule.evaluate(fit[face.box], Grid.NO_AXIS, first);
            if (dirichlet.hasFluxTerm()) {
                rule.evaluate(fit[face.box], face.axis, second);
            }
            for (int i = 0, size = rule.size(); i < size; i++) {
                double misfit = first[i] - face.values[i];
                energy += misfit * (face.holds[i] * misfit / 2 - face.conductances[i] * second[i]);
            }
        }
        return energy;
    }

    /** Adds the gradient from Nitsche's gamma, which depends on the first inner knot. Arguments as for the volume. */
    void addChangeOfGamma(double[][] fit, double @Nullable [][] adjoint, double[][] knotGradient) {
        for (int f = 0; dirichlet.hasFluxTerm() && f < faces.length; f++) {
            Face face = faces[f];
            TensorRule rule = ruleOf(face);
            rule.evaluate(fit[face.box], Grid.NO_AXIS, first);
            if (adjoint != null) {
                rule.evaluate(adjoint[face.box], Grid.NO_AXIS, second);
            }
            double sum = 0;
            for (int i = 0, size = rule.size(); i < size; i++) {
                double misfit = first[i] - face.values[i];
                sum += face.holds[i] * misfit * (misfit / 2 - (adjoint == null ? 0 : second[i]));
            }
            int innerKnot = space.grid().interval(face.box, face.axis) + 1 - face.side;
            knotGradient[face.axis][innerKnot] += (2 * face.side - 1) * sum / space.width(knots, face.box, face.axis);
        }
    }
}
