package io.polyspline.ritz;

import io.polyspline.form.Verdict;
import io.polyspline.network.Domain;
import io.polyspline.network.Field;
import io.polyspline.network.Grid;
import io.polyspline.network.Network;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Probes;
import io.polyspline.problem.WeakForm;
import io.polyspline.quadrature.Approximation;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges a PDE's network without the exact solution. */
final class PdeVerdict {
    /** Each is a share of the solution's size, past which a network is suspect. */
    private static final double MOST_MISFIT = 0.01;

    private static final double MOST_ERROR = 0.1;
    private static final double MOST_DOUBT = 1e-3;

    private static final int PROBES = 16;

    private final PdeData data;
    private final Domain domain;
    private final Dirichlet dirichlet;
    private final Reference.Comparison estimate;

    /** The largest misfit of the held values, and where it is. */
    private double misfit;

    private double[] misfitPlace = new double[0];

    /** Some data, with about how far the doubt in its integrals may move the solution. */
    private record Doubt(String role, Approximation data, double effect) {}

    private PdeVerdict(PdeData data, Dirichlet dirichlet, Reference reference) {
        Network network = reference.network;
        this.data = data;
        this.dirichlet = dirichlet;
        domain = data.problem.domain();
        estimate = reference.compare(network);
        for (int face = 0; face < data.holds.size(); face++) {
            if (!data.holds.get(face).patches().isEmpty()) {
                findMisfit(network, face);
            }
        }
    }

    static Verdict of(PdeData data, Dirichlet dirichlet, Reference reference, @Nullable Double l2Error) {
        PdeVerdict verdict = new PdeVerdict(data, dirichlet, reference);
        double doubt = verdict.doubts().mapToDouble(Doubt::effect).max().orElseThrow();
        double error = Math.hypot(verdict.estimate.distance(), doubt * Math.sqrt(data.whole.size()));
        return new Verdict(
                l2Error != null ? l2Error : error,
                verdict.suspicion(error),
                error,
                verdict.misfitPlace.length == 0 ? null : verdict.misfit);
    }

    /** On a lattice with the knots and the panels' edges, where a singular misfit peaks, and points between them. */
    private void findMisfit(Network network, int face) {
        double[][] lattice = network.knots();
        int steps = (domain.dimension() == 3 ? 1 : 4) * (network.degree() + 2);
        for (int axis = 0; axis < lattice.length; axis++) {
            double[] edges = DoubleStream.concat(
                            DoubleStream.of(lattice[axis]),
                            DoubleStream.of(data.panels.get(axis).edges()))
                    .sorted()
                    .distinct()
                    .toArray();
            lattice[axis] = axis == face / 2
                    ? new double[] {domain.at(axis, face % 2)}
                    : IntStream.rangeClosed(0, steps * (edges.length - 1))
                            .mapToDouble(i -> i % steps == 0
                                    ? edges[i / steps]
                                    : edges[i / steps]
                                            + (edges[i / steps + 1] - edges[i / steps]) * (i % steps) / steps)
                            .toArray();
        }
        Field field = network.field();
        int[] counts = Stream.of(lattice).mapToInt(axis -> axis.length).toArray();
        int[] index = new int[counts.length];
        double[] point = new double[counts.length];
        do {
            Arrays.setAll(point, axis -> lattice[axis][index[axis]]);
            double here = Math.abs(field.evaluate(point, null) - data.heldValue.evaluate(point));
            if (data.isHeld.evaluate(point) == 1 && Double.isFinite(here) && here >= misfit) {
                misfit = here;
                misfitPlace = point.clone();
            }
        } while (Grid.advance(index, counts));
    }

    private Stream<Doubt> doubts() {
        double volume = data.whole.size();
        double size = estimate.norm() / Math.sqrt(volume);
        List<Doubt> doubts = new ArrayList<>();
        doubts.add(new Doubt("the source", data.source, data.source.doubt() / volume / data.stiffness));
        for (WeakForm.Term term : data.problem.weakForm().terms()) {
            Approximation own = data.coefficient(term);
            doubts.add(new Doubt(
                    term.role(), own, size * own.doubt() / (term.isFlux() ? own.size() : volume * data.stiffness)));
        }
        for (Approximation flux : data.fluxes) {
            doubts.add(new Doubt("the neumann data", flux, flux.doubt() / volume / data.stiffness));
        }
        data.heldValues.forEach(value -> doubts.add(new Doubt(
                "the dirichlet data", value, value.doubt() / value.whole().size())));
        return doubts.stream();
    }

    private @Nullable String suspicion(double error) {
        Doubt doubt = doubts().filter(one -> one.data().diverges() || one.effect() > MOST_DOUBT * estimate.largest())
                .max(Comparator.comparingDouble(Doubt::effect))
                .orElse(null);
        if (doubt != null) {
            double[] place = new double[domain.dimension()];
            Arrays.setAll(place, axis -> doubt.data().worst().at(axis, 0.5));
            return doubt.role() + " could not be integrated near " + Probes.describe(domain, place)
                    + ", where it is too singular or changes too fast; smooth or widen it there";
        }
        String finer = "raise `splines` or `degree`, with `optimizer: lifted`";
        if (misfit > MOST_MISFIT * estimate.largest()) {
            return String.format(
                    Locale.ROOT,
                    "it misses its Dirichlet data by %.3g at %s, where the solution's size is %.3g; %s%s",
                    misfit,
                    Probes.describe(domain, misfitPlace),
                    estimate.largest(),
                    dirichlet.hasFluxTerm() ? finer : "set `dirichlet: exact` or raise `penalty`",
                    dirichlet.hasFluxTerm() ? ", unless the data jumps there" : ", and if that is not enough " + finer);
        }
        return error > MOST_ERROR * estimate.norm()
                ? String.format(
                        Locale.ROOT,
                        "its estimated L2 error, %.3g, is %.0f%% of the solution's norm; %s",
                        error,
                        100 * error / estimate.norm(),
                        finer)
                : null;
    }

    /** A penalty lets the value slip by the flux over 2 beta, and a solution changes by its own size over a length. */
    static Optional<String> weakPenalty(PdeProblem problem, double beta) {
        Domain domain = problem.domain();
        double conductance = 0;
        for (int face = 0; face < 2 * domain.dimension(); face++) {
            WeakForm.Term flux = problem.weakForm().fluxTerms().get(face / 2);
            for (double[] point : Probes.onFace(domain, face / 2, face % 2, PROBES)) {
                double diffusion = flux.coefficient().evaluate(point);
                double ofLayer =
                        Math.sqrt(diffusion * Math.abs(problem.reaction().evaluate(point)));
                double own = Math.max(diffusion / domain.length(face / 2), Double.isFinite(ofLayer) ? ofLayer : 0);
                conductance = own > conductance && WeakForm.holdsValue(problem.partAt(point)) ? own : conductance;
            }
        }
        return conductance / (2 * beta) > MOST_MISFIT
                ? Optional.of(String.format(
                        Locale.ROOT,
                        "`penalty` %s is far too weak in these units, so the network will miss its Dirichlet data;"
                                + " set `dirichlet: exact`, or a `penalty` of %.0e or more",
                        BigDecimal.valueOf(beta).stripTrailingZeros().toPlainString(),
                        conductance / (2 * MOST_MISFIT * MOST_MISFIT)))
                : Optional.empty();
    }
}
