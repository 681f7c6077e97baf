package io.polyspline.form;

/** Knots that a search passed through, with the least loss in the fine space there, in scaled units. */
public final class Waypoint {
    private final double[][] knots;
    private final double loss;

    /** Where a fit is. */
    public Waypoint(FineFit fit) {
        knots = fit.knots();
        loss = fit.loss();
    }

    /** The knots, [axis][knot]. The caller must not change them. */
    public double[][] knots() {
        return knots;
    }

    /** No network on these knots does better than this. */
    public double loss() {
        return loss;
    }
}
