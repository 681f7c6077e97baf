package io.polyspline.lifted;

import io.polyspline.form.Objective;
import io.polyspline.form.RegressionObjective;
import io.polyspline.form.RitzObjective;
import io.polyspline.network.Network;
import java.util.List;

/** Training in the fine space, where only the knots are unknown, and the way back to gates and experts. */
public sealed interface Lifting permits RegressionLifting, RitzLifting {
    /**
     * The lifting that suits an objective.
     *
     * @param stopCheck is run between steps, and cancels by throwing
     */
    static Lifting of(Objective objective, Runnable stopCheck) {
        return objective instanceof RegressionObjective regression
                ? new RegressionLifting(regression, stopCheck)
                : new RitzLifting((RitzObjective) objective, stopCheck);
    }

    /** One path per start, each beginning at even knots and taking at most {@code steps} steps. */
    List<List<Waypoint>> search(int steps);

    /** The network nearest to the best tame fit on these knots. It needs more cells than terms. */
    Network network(double[][] knots, int cells);

    /** Gate logits, cells x nodes, from low-rank factors of the best fit, for fewer cells than a network needs. */
    List<double[]> lowRankLogits(double[][] knots, int cells);

    /** Whether a network stays, between the training points, near what it is at them. Always true for a PDE. */
    boolean isTame(Network network);
}
