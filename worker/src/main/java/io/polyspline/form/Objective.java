package io.polyspline.form;

import io.polyspline.network.Network;
import io.polyspline.space.FineSpace;

/**
 * What one trial minimises, in both of the bases that training uses. Losses and fits are in scaled units, which
 * {@link #unit} converts. An instance keeps scratch space, so use it from one thread only.
 */
public sealed interface Objective permits RegressionObjective, RitzObjective {
    /** The space of all networks of the trial's degree and splines. */
    FineSpace space();

    /** What a fit is multiplied by to give the problem's own units; a loss takes its square. */
    double unit();

    /** A new form over one polynomial per node, for LSGD-Adam. */
    QuadraticForm quadraticForm();

    /** The best fit in the whole fine space on the given knots. */
    FineFit bestFit(double[][] knots);

    /** A network's loss, in the problem's own units. */
    double loss(Network network);
}
