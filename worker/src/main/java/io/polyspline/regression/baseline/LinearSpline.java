package io.polyspline.regression.baseline;

import io.polyspline.linalg.BandFactor;
import io.polyspline.linalg.BandMatrix;
import io.polyspline.network.Field;
import io.polyspline.network.Grid;
import io.polyspline.problem.Points;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The least-squares combination of tensor-product hats. */
final class LinearSpline implements Field {
    /** The weight, per point, that ties a node to its neighbours. It decides only where no point does. */
    private static final double TIE = 1e-10;

    /** The second solve, on the residuals of the first, takes out the bias of the ties. */
    private static final int SOLVES = 2;

    private final Boxes boxes;
    private final Grid grid;
    private final double[] heights;

    private LinearSpline(Boxes boxes) {
        this.boxes = boxes;
        grid = boxes.grid();
        heights = new double[grid.nodes()];
    }

    /** The fit, or empty if rounding leaves its normal equations without a Cholesky factor. */
    static Optional<Field> fit(Boxes boxes, Points points) {
        LinearSpline spline = new LinearSpline(boxes);
        Arrays.fill(spline.heights, Arrays.stream(points.outputs()).average().orElseThrow());
        return spline.normalMatrix(points).cholesky().map(factor -> {
            for (int solve = 0; solve < SOLVES; solve++) {
                spline.correct(factor, points);
            }
            return spline;
        });
    }

    private BandMatrix normalMatrix(Points points) {
        BandMatrix matrix = new BandMatrix(grid.nodes(), grid.cornerOffset(grid.corners() - 1));
        double[] point = new double[grid.dimension()];
        double[] hats = new double[grid.corners()];
        double meanWeight = points.meanWeight();
        for (int row = 0; row < points.size(); row++) {
            int first = grid.firstNode(boxes.locate(points.point(row, point)));
            double weight = points.weight(row) / meanWeight;
            Arrays.setAll(hats, corner -> hat(corner, -1));
            for (int a = 0; a < hats.length; a++) {
                for (int b = a; b < hats.length; b++) {
                    matrix.add(first + grid.cornerOffset(a), first + grid.cornerOffset(b), weight * hats[a] * hats[b]);
                }
            }
        }
        double tie = TIE * points.size() / grid.nodes();
        for (int node = 0; node < grid.nodes(); node++) {
            for (int axis = 0; axis < grid.dimension(); axis++) {
                if (grid.knot(node, axis) < grid.intervals(axis)) {
                    int next = node + grid.nodeStride(axis);
                    matrix.add(node, node, tie);
                    matrix.add(next, next, tie);
                    matrix.add(node, next, -tie);
                }
            }
        }
        return matrix;
    }

    private void correct(BandFactor factor, Points points) {
        double[] point = new double[grid.dimension()];
        double[] step = new double[grid.nodes()];
        double meanWeight = points.meanWeight();
        for (int row = 0; row < points.size(); row++) {
            int first = grid.firstNode(boxes.locate(points.point(row, point)));
            double residual = points.weight(row) / meanWeight * (points.output(row) - combine(first, -1));
            for (int corner = 0; corner < grid.corners(); corner++) {
                step[first + grid.cornerOffset(corner)] += hat(corner, -1) * residual;
            }
        }
        factor.solve(step);
        Arrays.setAll(heights, node -> heights[node] + step[node]);
    }

    @Override
    public double evaluate(double[] point, double @Nullable [] gradient) {
        int first = grid.firstNode(boxes.locate(point));
        if (gradient != null) {
            Arrays.setAll(gradient, axis -> combine(first, axis));
        }
        return combine(first, -1);
    }

    private double combine(int firstNode, int derivedAxis) {
        double sum = 0;
        for (int corner = 0; corner < grid.corners(); corner++) {
            sum += heights[firstNode + grid.cornerOffset(corner)] * hat(corner, derivedAxis);
        }
        return sum;
    }

    /** A corner's hat, differentiated along {@code derivedAxis} unless that is -1. */
    private double hat(int corner, int derivedAxis) {
        double product = 1;
        for (int axis = 0; axis < boxes.fractions.length; axis++) {
            boolean upper = grid.side(corner, axis) == 1;
            if (axis == derivedAxis) {
                product *= (upper ? 1 : -1) / boxes.widths[axis];
            } else {
                product *= upper ? boxes.fractions[axis] : 1 - boxes.fractions[axis];
            }
        }
        return product;
    }
}
