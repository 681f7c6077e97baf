package io.polyspline.ritz;

import io.polyspline.network.BoxQuadrature;
import io.polyspline.network.Field;
import io.polyspline.network.Network;
import io.polyspline.space.FineSpace;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The solution in a {@link ReferenceMesh}, which stands in for the true one. It never imposes the boundary data by
 * a penalty, so a penalty's bias shows too.
 */
final class Reference {
    /** The network whose knots it refines. */
    final Network network;

    final double[][] knots;
    private final int degree;
    private final Field solution;
    private @Nullable Comparison own;

    /**
     * A network beside the reference.
     *
     * @param distance the L2 norm of their difference
     * @param norm that of the reference
     * @param largest the reference's largest size
     */
    record Comparison(double distance, double norm, double largest) {}

    /** With {@code thorough} as {@link ReferenceMesh#beside} takes it. */
    Reference(PdeData data, Dirichlet trials, Network network, boolean thorough) {
        this.network = network;
        ReferenceMesh mesh = ReferenceMesh.beside(data, network.knots(), network.degree(), thorough);
        knots = mesh.knots();
        degree = mesh.degree;
        FineSpace space = FineSpace.on(network.domain(), degree, knots);
        solution = space.field(
                knots,
                new RitzObjective(data, space, trials.setsCoefficients() ? trials : new Dirichlet.Nitsche())
                        .bestFit(knots)
                        .coefficients());
    }

    /** The network that it was made for. */
    Comparison own() {
        own = own == null ? compare(network) : own;
        return own;
    }

    /** Exactly, for a network of the same degree on any knots. */
    Comparison compare(Network other) {
        double[][] both = other.knots();
        Arrays.setAll(
                both,
                axis -> DoubleStream.concat(DoubleStream.of(both[axis]), DoubleStream.of(knots[axis]))
                        .map(x -> x + 0.0)
                        .sorted()
                        .distinct()
                        .toArray());
        int[] degrees = new int[both.length];
        Arrays.fill(degrees, 2 * (degree + 1));
        Field fit = other.field();
        double[] sums = new double[3];
        new BoxQuadrature(both, other.domain(), degrees).forEach((point, weight) -> {
            double value = solution.evaluate(point, null);
            double difference = fit.evaluate(point, null) - value;
            sums[0] += weight * difference * difference;
            sums[1] += weight * value * value;
            sums[2] = Math.max(sums[2], Math.abs(value));
        });
        return new Comparison(Math.sqrt(sums[0]), Math.sqrt(sums[1]), sums[2]);
    }
}
