package io.polyspline.ritz;

import io.polyspline.form.FineFit;
import io.polyspline.form.Lifting;
import io.polyspline.form.Waypoint;
import io.polyspline.lifted.Factoring;
import io.polyspline.network.Network;
import java.util.List;

/** Lifting for a PDE. Its fits are determined everywhere, so none can be wild. */
final class RitzLifting implements Lifting {
    /** A stored network within this share of the fit, squared, in the energy's own scale, is as good as the fit. */
    private static final double NEGLIGIBLE = 1e-26;

    private final RitzObjective objective;
    private final Runnable stopCheck;

    RitzLifting(RitzObjective objective, Runnable stopCheck) {
        this.objective = objective;
        this.stopCheck = stopCheck;
    }

    @Override
    public List<List<Waypoint>> search(int steps) {
        return List.of(new QuasiNewton(objective, stopCheck).descend(steps));
    }

    @Override
    public Network network(double[][] knots, int cells) {
        Factoring factoring = factoring(knots);
        return factoring
                .nearest(cells, NEGLIGIBLE * factoring.size(), this::isTame)
                .orElseThrow(() -> new ArithmeticException("the fit is not finite"));
    }

    @Override
    public List<double[]> lowRankLogits(double[][] knots, int cells) {
        return factoring(knots).lowRankLogits(cells);
    }

    @Override
    public boolean isTame(Network network) {
        return true;
    }

    private Factoring factoring(double[][] knots) {
        FineFit fit = objective.bestFit(knots);
        return new Factoring(objective, fit, this::weights, stopCheck);
    }

    private double[] weights(int box) {
        int size = objective.space().basis().size();
        double[] diagonal = new double[size * size];
        for (int function = 0; function < size; function++) {
            diagonal[function * (size + 1)] = Math.sqrt(objective.stiffness(box, function));
        }
        return diagonal;
    }
}
