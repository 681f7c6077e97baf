package io.polyspline.form;

/** Knots that a search passed through, with the least loss in the fine space there, in scaled units. */
@SuppressWarnings("ArrayRecordComponent")
public record Waypoint(double[][] knots, double loss) {
    public Waypoint(FineFit fit) {
        this(fit.knots(), fit.loss());
    }
}
