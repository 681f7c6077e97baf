package io.polyspline.form;

import io.polyspline.BadInputException;
import io.polyspline.formula.Formula;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Probes;
import io.polyspline.space.FineSpace;
import io.polyspline.space.LocalBasis;
import java.util.Arrays;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The integral of diffusion |grad u|^2 / 2 + reaction u^2 / 2 - source u, box by box in the local basis. */
final class RitzVolume {
    private final PdeProblem problem;
    private final FineSpace space;
    private final int dimension;
    private final OptionalDouble diffusion;
    private final OptionalDouble reaction;
    private final OptionalDouble source;
    private final MeshRules rules;

    /** On the unit box, row-major: the stiffness along each axis, and last the mass. */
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
        diffusion = problem.diffusion().constantValue();
        reaction = problem.reaction().constantValue();
        source = problem.source().constantValue();
        int degree = (diffusion.isPresent() && reaction.isPresent() && source.isEmpty() ? 1 : 2) * (basis.degree() + 1);
        rules = new MeshRules(space, axis -> DataPanels.inVolume(problem, axis), degree);

        TensorRule unit = new TensorRule(basis);
        Arrays.fill(unit.axes, new AxisRule(basis));
        unit.axes[0].cover(0, 1, null, 2 * (basis.degree() + 1));
        double[] weights = new double[unit.size()];
        unit.weights(weights);
        unitMatrices = new double[dimension + 1][basis.size() * basis.size()];
        for (int axis = 0; axis <= dimension; axis++) {
            int along = axis < dimension ? axis : TensorRule.PLAIN;
            unit.addMatrix(1, weights, along, along, unitMatrices[axis]);
        }
        unitLoad = new double[basis.size()];
        unit.addVector(1, weights, TensorRule.PLAIN, unitLoad);
    }

    /** The diffusion at a point, which the probes before training may have missed. */
    static double positiveDiffusion(PdeProblem problem, double[] point) {
        double value = Probes.finite("the diffusion", problem.diffusion(), problem.domain(), point);
        if (value <= 0) {
            throw new BadInputException("the diffusion must be positive, but is " + value + " at "
                    + problem.domain().describe(point));
        }
        return value;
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
        if (diffusion.isPresent()) {
            for (int axis = 0; axis < dimension; axis++) {
                double width = space.width(knots, box, axis);
                addScaled(diffusion.getAsDouble() * volume / (width * width), unitMatrices[axis], matrix);
            }
        } else {
            weighByDiffusion(rule);
            for (int axis = 0; axis < dimension; axis++) {
                rule.addMatrix(1, weighted, axis, axis, matrix);
            }
        }
        if (reaction.isPresent()) {
            addScaled(reaction.getAsDouble() * volume, unitMatrices[dimension], matrix);
        } else {
            weighBy("the reaction", problem.reaction(), rule);
            rule.addMatrix(1, weighted, TensorRule.PLAIN, TensorRule.PLAIN, matrix);
        }
        if (source.isPresent()) {
            addScaled(source.getAsDouble() * volume, unitLoad, load);
        } else {
            weighBy("the source", problem.source(), rule);
            rule.addVector(1, weighted, TensorRule.PLAIN, load);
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

    private void weighBy(String role, Formula formula, TensorRule rule) {
        for (int i = 0, size = weigh(rule); i < size; i++) {
            weighted[i] *= Probes.finite(role, formula, problem.domain(), rule.point(i));
        }
    }

    private void weighByDiffusion(TensorRule rule) {
        for (int i = 0, size = weigh(rule); i < size; i++) {
            weighted[i] *= diffusion.isPresent() ? diffusion.getAsDouble() : positiveDiffusion(problem, rule.point(i));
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
            for (int axis = 0; axis < dimension; axis++) {
                int knot = space.grid().interval(box, axis);
                if (knot > 0) {
                    int below = box - space.grid().boxStride(axis);
                    weighByDiffusion(rules.onFace(box, axis, 0));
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
