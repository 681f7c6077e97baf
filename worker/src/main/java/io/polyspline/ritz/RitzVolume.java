package io.polyspline.ritz;

import io.polyspline.form.Lanes;
import io.polyspline.formula.Formula;
import io.polyspline.network.Grid;
import io.polyspline.quadrature.MeshRules;
import io.polyspline.quadrature.Patch;
import io.polyspline.quadrature.ProductWeights;
import io.polyspline.quadrature.TensorRule;
import io.polyspline.space.FineSpace;
import io.polyspline.space.LocalBasis;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Half the weak form of u with itself, less its loads times u, box by box in the local basis. */
final class RitzVolume {
    private final FineSpace space;
    private final Product[] products;

    /** Exact for the product of two functions; {@link #load} makes it so for the load times one. */
    private final MeshRules plain;

    /** The same for a coefficient that varies times two. */
    private final MeshRules dense;

    /** Null if nothing loads the solution. */
    private final @Nullable ProductWeights load;

    private double[][] knots = new double[0][];
    private double[] plainWeights = new double[0];
    private double[] slopes = new double[0];
    private double[] adjointSlopes = new double[0];

    /** One term of the weak form. */
    private static final class Product {
        final int along;

        /** Null if the coefficient is {@link #constant}. */
        final @Nullable ProductWeights varying;

        final double constant;

        /** On the unit box with coefficient 1, row-major. */
        final double[] unitMatrix;

        Product(int along, @Nullable ProductWeights varying, double constant, LocalBasis basis) {
            this.along = along;
            this.varying = varying;
            this.constant = constant;
            unitMatrix = varying == null && constant != 0
                    ? TensorRule.onUnitBox(basis).plainMatrix(along)
                    : new double[0];
        }
    }

    RitzVolume(PdeData data, FineSpace space) {
        this.space = space;
        int order = space.basis().degree() + 1;
        Map<Formula, ProductWeights> shared = new HashMap<>();
        Stream<Product> inside = data.form.terms().stream().map(term -> {
            OptionalDouble constant = term.coefficient().constantValue();
            ProductWeights varying = constant.isPresent()
                    ? null
                    : shared.computeIfAbsent(
                            term.coefficient(),
                            key -> new ProductWeights(
                                    data.coefficient(term).patches(), 0, space.grid(), 2 * order + 1));
            return new Product(term.along(), varying, constant.orElse(0), space.basis());
        });
        List<Patch> exchanges =
                data.exchanges.stream().flatMap(face -> face.patches().stream()).toList();
        Stream<Product> onFaces = Stream.of(exchanges)
                .filter(patches -> !patches.isEmpty())
                .map(patches -> new Product(
                        Grid.NO_AXIS, new ProductWeights(patches, 0, space.grid(), 2 * order + 1), 0, space.basis()));
        products = Stream.concat(inside, onFaces).toArray(Product[]::new);
        plain = new MeshRules(space, axis -> null, 2 * order);
        dense = shared.isEmpty() && exchanges.isEmpty() ? plain : new MeshRules(space, axis -> null, 4 * order);
        load = data.loads().isEmpty()
                ? null
                : new ProductWeights(data.loads(), data.singularFaces, space.grid(), order + 1);
    }

    /** Follows the knots, and writes each box's matrix and load. */
    void assemble(double[][] newKnots, double[][] matrices, double[][] loads) {
        knots = newKnots;
        plain.moveTo(knots);
        if (!dense.equals(plain)) {
            dense.moveTo(knots);
        }
        double[][] loadWeights = load == null ? null : load.onBoxes(knots);
        for (int box = 0; box < matrices.length; box++) {
            Arrays.fill(matrices[box], 0);
            Arrays.fill(loads[box], 0);
            if (loadWeights != null) {
                plain.onBox(box).addVector(1, loadWeights[box], Grid.NO_AXIS, loads[box]);
            }
        }
        ProductWeights weighed = null;
        double[][] weights = matrices;
        for (Product product : products) {
            if (product.varying == null) {
                addConstant(product, matrices);
                continue;
            }
            weights = product.varying.equals(weighed) ? weights : product.varying.onBoxes(knots);
            weighed = product.varying;
            for (int box = 0; box < matrices.length; box++) {
                if (!isZero(weights[box])) {
                    dense.onBox(box).addMatrix(1, weights[box], product.along, product.along, matrices[box]);
                }
            }
        }
    }

    private static boolean isZero(double[] weights) {
        for (double weight : weights) {
            if (weight != 0) {
                return false;
            }
        }
        return true;
    }

    private void addConstant(Product product, double[][] matrices) {
        for (int box = 0; product.constant != 0 && box < matrices.length; box++) {
            double factor = product.constant;
            for (int axis = 0; axis < knots.length; axis++) {
                double width = space.width(knots, box, axis);
                factor = axis == product.along ? factor / width : factor * width;
            }
            Lanes.addScaled(factor, product.unitMatrix, matrices[box]);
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
        for (Product product : products) {
            int axis = product.along;
            if (axis == Grid.NO_AXIS) {
                continue;
            }
            double[][] varying = product.varying == null ? null : product.varying.onFaces(knots, axis);
            MeshRules rules = varying == null ? plain : dense;
            for (int box = 0; box < fit.length; box++) {
                int knot = space.grid().interval(box, axis);
                if (knot > 0) {
                    double[] weights = varying == null ? plainWeights(rules.onFace(box, axis, 0)) : varying[box];
                    int below = box - space.grid().boxStride(axis);
                    double trade = normalEnergy(rules.onFace(below, axis, 1), weights, below, axis, fit, adjoint)
                            - normalEnergy(rules.onFace(box, axis, 0), weights, box, axis, fit, adjoint);
                    knotGradient[axis][knot] += varying == null ? product.constant * trade : trade;
                }
            }
        }
    }

    private double[] plainWeights(TensorRule rule) {
        plainWeights = TensorRule.atLeast(plainWeights, rule.size());
        rule.weights(plainWeights);
        return plainWeights;
    }

    private double normalEnergy(
            TensorRule rule, double[] weights, int box, int axis, double[][] fit, double @Nullable [][] adjoint) {
        int size = rule.size();
        slopes = TensorRule.atLeast(slopes, size);
        adjointSlopes = TensorRule.atLeast(adjointSlopes, size);
        rule.evaluate(fit[box], axis, slopes);
        if (adjoint != null) {
            rule.evaluate(adjoint[box], axis, adjointSlopes);
        }
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += weights[i] * slopes[i] * (slopes[i] / 2 - (adjoint == null ? 0 : adjointSlopes[i]));
        }
        return sum;
    }
}
