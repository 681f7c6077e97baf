package io.polyspline.ritz;

import io.polyspline.network.Grid;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Probes;
import io.polyspline.problem.WeakForm;
import io.polyspline.quadrature.MeshRules;
import io.polyspline.quadrature.TensorRule;
import io.polyspline.space.FineSpace;
import io.polyspline.space.LocalBasis;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Half the weak form of u with itself, less the source times u, box by box in the local basis. */
final class RitzVolume {
    private final PdeProblem problem;
    private final FineSpace space;
    private final int dimension;
    private final WeakForm.Term[] terms;

    /** [term]: its coefficient, if that is constant. */
    private final OptionalDouble[] constants;

    /** [term]: whether it has the coefficient of the term before, whose weights then serve again. */
    private final boolean[] repeats;

    private final OptionalDouble source;
    private final MeshRules rules;

    /** [term]: its matrix on the unit box with coefficient 1, row-major. */
    private final double[][] unitMatrices;

    private final double[] unitLoad;
    private double[][] knots = new double[0][];
    private double[] weighted = new double[0];
    private double[] slopes = new double[0];
    private double[] adjointSlopes = new double[0];

    RitzVolume(PdeProblem problem, FineSpace space) {
        this.problem = problem;
        this.space = space;
        LocalBasis basis = space.basis();
        dimension = basis.dimension();
        terms = problem.weakForm().terms().toArray(WeakForm.Term[]::new);
        constants =
                Stream.of(terms).map(term -> term.coefficient().constantValue()).toArray(OptionalDouble[]::new);
        source = problem.source().constantValue();
        boolean onlyLoads = Stream.of(constants).allMatch(OptionalDouble::isPresent) && source.isEmpty();
        int degree = (onlyLoads ? 1 : 2) * (basis.degree() + 1);
        rules = new MeshRules(space, axis -> DataPanels.inVolume(problem, axis), degree);

        TensorRule unit = TensorRule.onUnitBox(basis);
        double[] weights = new double[unit.size()];
        unit.weights(weights);
        repeats = new boolean[terms.length];
        unitMatrices = new double[terms.length][basis.size() * basis.size()];
        for (int i = 0; i < terms.length; i++) {
            repeats[i] = i > 0 && terms[i].coefficient().equals(terms[i - 1].coefficient());
            unit.addMatrix(1, weights, terms[i].along(), terms[i].along(), unitMatrices[i]);
        }
        unitLoad = new double[basis.size()];
        unit.addVector(1, weights, Grid.NO_AXIS, unitLoad);
    }

    void moveTo(double[][] newKnots) {
        knots = newKnots;
        rules.moveTo(knots);
    }

    /** Writes a box's matrix and load. */
    void assemble(int box, double[] matrix, double[] load) {
        Arrays.fill(matrix, 0);
        Arrays.fill(load, 0);
        TensorRule rule = rules.onBox(box);
        double volume = 1;
        for (int axis = 0; axis < dimension; axis++) {
            volume *= space.width(knots, box, axis);
        }
        for (int i = 0; i < terms.length; i++) {
            int along = terms[i].along();
            if (constants[i].isPresent()) {
                double width = terms[i].isFlux() ? space.width(knots, box, along) : 1;
                addScaled(constants[i].getAsDouble() * volume / (width * width), unitMatrices[i], matrix);
                continue;
            }
            if (!repeats[i]) {
                weighBy(i, rule);
            }
            rule.addMatrix(1, weighted, along, along, matrix);
        }
        if (source.isPresent()) {
            addScaled(source.getAsDouble() * volume, unitLoad, load);
        } else {
            for (int i = 0, size = weigh(rule); i < size; i++) {
                weighted[i] *= Probes.finite("the source", problem.source(), problem.domain(), rule.point(i));
            }
            rule.addVector(1, weighted, Grid.NO_AXIS, load);
        }
    }

    private static void addScaled(double factor, double[] values, double[] target) {
        for (int i = 0; factor != 0 && i < values.length; i++) {
            target[i] += factor * values[i];
        }
    }

    private int weigh(TensorRule rule) {
        weighted = TensorRule.atLeast(weighted, rule.size());
        rule.weights(weighted);
        return rule.size();
    }

    private void weighBy(int term, TensorRule rule) {
        OptionalDouble constant = constants[term];
        for (int i = 0, size = weigh(rule); i < size; i++) {
            weighted[i] *=
                    constant.isPresent() ? constant.getAsDouble() : terms[term].at(problem.domain(), rule.point(i));
        }
    }

    /**
     * Adds the gradient from the moving limits: a knot that moves up trades the energy density above it for that below.
     * The two differ only in the normal derivative.
     *
     * @param fit [box][function]
     * @param adjoint the same for E, if the form is F(D) - E.(G D - b)
     */
    void addMovingLimits(double[][] fit, double @Nullable [][] adjoint, double[][] knotGradient) {
        for (int box = 0; box < fit.length; box++) {
            for (int term = 0; term < terms.length; term++) {
                int axis = terms[term].along();
                int knot = terms[term].isFlux() ? space.grid().interval(box, axis) : 0;
                if (knot > 0) {
                    int below = box - space.grid().boxStride(axis);
                    weighBy(term, rules.onFace(box, axis, 0));
                    knotGradient[axis][knot] +=
                            normalEnergy(below, axis, 1, fit, adjoint) - normalEnergy(box, axis, 0, fit, adjoint);
                }
            }
        }
    }

    private double normalEnergy(int box, int axis, int side, double[][] fit, double @Nullable [][] adjoint) {
        TensorRule rule = rules.onFace(box, axis, side);
        int size = rule.size();
        slopes = TensorRule.atLeast(slopes, size);
        adjointSlopes = TensorRule.atLeast(adjointSlopes, size);
        rule.evaluate(fit[box], axis, slopes);
        if (adjoint != null) {
            rule.evaluate(adjoint[box], axis, adjointSlopes);
        }
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += weighted[i] * slopes[i] * (slopes[i] / 2 - (adjoint == null ? 0 : adjointSlopes[i]));
        }
        return sum;
    }
}
