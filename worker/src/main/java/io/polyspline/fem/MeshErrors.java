package io.polyspline.fem;

import io.polyspline.formula.Formula;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * The L2 and H1 errors of a finite element solution. Elements are bisected for the quadrature wherever two Gauss rules
 * disagree, so that singular and sharply peaked solutions are measured correctly.
 */
final class MeshErrors {
    private static final int COARSE_ORDER = 3;
    private static final int FINE_ORDER = 4;
    private static final double TOLERANCE = 1e-3;
    private static final int MAX_BISECTIONS = 2000;

    private final Formula exact;
    private final List<Formula> slopes;
    private final PriorityQueue<Patch> patches;
    /** The squared errors by the fine rule on the elements themselves, which weigh the two kinds of doubt. */
    private Squares scale = new Squares(0, 0);

    MeshErrors(Formula exact, List<LinearElement> elements) {
        this.exact = exact;
        slopes = IntStream.range(0, exact.variables().size())
                .mapToObj(exact::derivative)
                .toList();
        List<Patch> whole = elements.stream().map(u -> patch(u, u.simplex)).toList();
        whole.forEach(patch -> scale = scale.plus(patch.errors()));
        patches = new PriorityQueue<>(Comparator.comparingDouble(patch -> -doubt(patch)));
        patches.addAll(whole);
        refine();
    }

    /** Not finite if the exact solution is not. */
    double l2() {
        return Math.sqrt(
                patches.stream().mapToDouble(patch -> patch.errors().value()).sum());
    }

    /** The seminorm. Not finite if the exact gradient is not. */
    double h1() {
        return Math.sqrt(
                patches.stream().mapToDouble(patch -> patch.errors().gradient()).sum());
    }

    private void refine() {
        double doubt = patches.stream().mapToDouble(this::doubt).sum();
        for (int step = 0; step < MAX_BISECTIONS && doubt > TOLERANCE; step++) {
            Patch worst = patches.remove();
            doubt -= doubt(worst);
            if (!worst.simplex().canHalve()) {
                patches.add(new Patch(worst.solution(), worst.simplex(), worst.errors(), worst.errors()));
                continue;
            }
            for (Simplex half : worst.simplex().halves()) {
                Patch patch = patch(worst.solution(), half);
                doubt += doubt(patch);
                patches.add(patch);
            }
        }
    }

    private double doubt(Patch patch) {
        return share(patch.errors().value() - patch.rough().value(), scale.value())
                + share(patch.errors().gradient() - patch.rough().gradient(), scale.gradient());
    }

    private static double share(double difference, double total) {
        double share = Math.abs(difference) / total;
        return Double.isFinite(share) ? share : 0;
    }

    private Patch patch(LinearElement u, Simplex simplex) {
        return new Patch(u, simplex, integrate(u, simplex, FINE_ORDER), integrate(u, simplex, COARSE_ORDER));
    }

    private Squares integrate(LinearElement u, Simplex simplex, int order) {
        double[] sums = new double[2];
        simplex.integrate(order, (point, hats, weight) -> {
            double difference = u.value(point) - exact.evaluate(point);
            sums[0] += weight * difference * difference;
            for (int axis = 0; axis < point.length; axis++) {
                double slopeDifference = u.gradient[axis] - slopes.get(axis).evaluate(point);
                sums[1] += weight * slopeDifference * slopeDifference;
            }
        });
        return new Squares(sums[0], sums[1]);
    }

    private record Squares(double value, double gradient) {
        Squares plus(Squares other) {
            return new Squares(value + other.value, gradient + other.gradient);
        }
    }

    private record Patch(LinearElement solution, Simplex simplex, Squares errors, Squares rough) {}
}
