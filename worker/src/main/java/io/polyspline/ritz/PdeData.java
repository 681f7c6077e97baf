package io.polyspline.ritz;

import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.problem.BoundaryPart;
import io.polyspline.problem.PdeProblem;
import io.polyspline.problem.Probes;
import io.polyspline.problem.WeakForm;
import io.polyspline.quadrature.Approximation;
import io.polyspline.quadrature.Approximation.Task;
import io.polyspline.quadrature.Approximation.Use;
import io.polyspline.quadrature.Box;
import io.polyspline.quadrature.Panels;
import io.polyspline.quadrature.Patch;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A PDE's coefficients, source and boundary data as {@link Approximation}s. A face's number is 2 axis + side. */
final class PdeData {
    /** By the problem's digest. They can take a second to find, and a sweep has many trials of one problem. */
    private static final Map<String, SoftReference<PdeData>> FOUND = new ConcurrentHashMap<>();

    /** By dimension. A face in 3D has the square of this in pieces. */
    private static final int[] MOST_PANELS = {2, 1000, 48};

    /** A source that leaves this share of itself in doubt at a face has no finite integral there, or nearly none. */
    private static final double DIVERGENT = 1e-5;

    private static final int PROBES = 200;

    final PdeProblem problem;
    final Box whole;

    /** By coefficient. */
    final Map<Formula, Approximation> coefficients = new LinkedHashMap<>();

    final Approximation source;

    /** The faces, as bits, at which the source has no finite integral. The value is held all over each. */
    final int singularFaces;

    /** 1 where the value is held on the boundary, and that value; both are 0 elsewhere. */
    final Formula isHeld;

    final Formula heldValue;

    /** [face]: those two, and the given flux. */
    final List<Approximation> holds = new ArrayList<>();

    final List<Approximation> heldValues = new ArrayList<>();
    final List<Approximation> fluxes = new ArrayList<>();

    /** [axis]: for the integrals over the faces where the value is held. */
    final List<Panels> panels = new ArrayList<>();

    /** About what source a solution of size 1 needs. */
    final double stiffness;

    private PdeData(PdeProblem problem) {
        this.problem = problem;
        Domain domain = problem.domain();
        whole = Box.of(domain);
        double sum = 0;
        for (WeakForm.Term term : problem.weakForm().terms()) {
            double mean = coefficients
                    .computeIfAbsent(term.coefficient(), key -> approximate(term, whole))
                    .mean();
            sum += Math.abs(mean) * (term.isFlux() ? Math.pow(Math.PI / domain.length(term.along()), 2) : 1);
        }
        stiffness = sum;
        Formula zero = Formula.constant(0, domain.names());
        Formula one = Formula.constant(1, domain.names());
        isHeld = byPart(part -> WeakForm.holdsValue(part) ? one : zero);
        heldValue = byPart(part -> WeakForm.holdsValue(part) ? part.value() : zero);
        Formula flux = byPart(part -> WeakForm.holdsValue(part) ? zero : part.value());
        // Data that vanishes on the boundary, like sin(pi x), is rounding there; its size inside shows that.
        double valueSize = problem.boundary().stream()
                .filter(WeakForm::holdsValue)
                .mapToDouble(part -> usualSize(part.value()))
                .min()
                .orElse(0);
        double fluxSize = problem.boundary().stream()
                .filter(part -> !WeakForm.holdsValue(part))
                .mapToDouble(part -> usualSize(part.value()))
                .min()
                .orElse(0);
        List<Approximation> onFaces = new ArrayList<>();
        for (int face = 0; face < 2 * domain.dimension(); face++) {
            holds.add(load("a boundary's `where`", isHeld, face(face), 1, 0));
            heldValues.add(load("the boundary value", heldValue, face(face), valueSize, 0));
            fluxes.add(load("the boundary value", flux, face(face), fluxSize, 0));
            onFaces.addAll(List.of(holds.get(face), heldValues.get(face), approximate(fluxTerm(face), face(face))));
        }
        for (int axis = 0; axis < domain.dimension(); axis++) {
            panels.add(new Panels(domain, axis, onFaces, MOST_PANELS[domain.dimension() - 1]));
        }
        // The source derived from a harmonic solution is the rounding of terms that cancel.
        double negligible = problem.definition().source() != null
                ? 0
                : problem.truth().stream()
                        .flatMap(exact -> problem.weakForm().terms().stream().map(term -> term.sourceFor(exact)))
                        .mapToDouble(this::usualSize)
                        .sum();
        Approximation found;
        int faces = 0;
        int before;
        do {
            found = load("the source", problem.source(), whole, negligible, faces);
            before = faces;
            faces |= singularFace(found);
        } while (faces != before);
        source = found;
        singularFaces = faces;
    }

    static PdeData of(PdeProblem problem) {
        PdeData[] data = new PdeData[1];
        FOUND.compute(problem.digest(), (digest, known) -> {
            PdeData kept = known == null ? null : known.get();
            data[0] = kept != null ? kept : new PdeData(problem);
            return new SoftReference<>(data[0]);
        });
        return data[0];
    }

    Box face(int face) {
        return whole.face(face / 2, face % 2);
    }

    WeakForm.Term fluxTerm(int face) {
        return problem.weakForm().fluxTerms().get(face / 2);
    }

    Approximation coefficient(WeakForm.Term term) {
        return Objects.requireNonNull(coefficients.get(term.coefficient()));
    }

    /** All that loads the solution: the source inside, and the given fluxes on the faces. */
    List<Patch> loads() {
        return Stream.concat(Stream.of(source), fluxes.stream())
                .flatMap(load -> load.patches().stream())
                .toList();
    }

    /** The formula that the first entry which holds gives, or 0 at a point that has none. */
    private Formula byPart(Function<BoundaryPart, Formula> formulaOf) {
        Formula chosen = Formula.constant(0, problem.domain().names());
        for (int i = problem.boundary().size() - 1; i >= 0; i--) {
            BoundaryPart part = problem.boundary().get(i);
            chosen = part.where() == null
                    ? formulaOf.apply(part)
                    : formulaOf.apply(part).where(part.where(), chosen);
        }
        return chosen;
    }

    /** A median, which no singularity sways. */
    private double usualSize(Formula formula) {
        double[] sizes = Probes.scattered(problem.domain(), PROBES).stream()
                .mapToDouble(point -> Math.abs(formula.evaluate(point)))
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        return sizes.length == 0 ? 0 : sizes[sizes.length / 2];
    }

    private Approximation approximate(WeakForm.Term term, Box box) {
        Use use = term.isFlux() ? Use.POSITIVE : Use.WEIGHT;
        return Approximation.of(
                new Task(term.coefficient(), point -> term.at(problem.domain(), point), use, 0, 0), box);
    }

    private Approximation load(String role, Formula formula, Box box, double negligible, int heldFaces) {
        ToDoubleFunction<double[]> values = point -> Probes.finite(role, formula, problem.domain(), point);
        return Approximation.of(new Task(formula, values, Use.LOAD, negligible, heldFaces), box);
    }

    /** The bit of the wholly held face along which the source's most doubtful patch lies, if it matters; else 0. */
    private int singularFace(Approximation found) {
        Box worst = found.worst();
        return IntStream.range(0, holds.size())
                .filter(face -> found.doubt() > DIVERGENT * found.size()
                        && worst.end(face / 2, face % 2) == whole.end(face / 2, face % 2)
                        && worst.width(face / 2) < DIVERGENT * whole.width(face / 2)
                        && holds.get(face).mean() > 1 - DIVERGENT)
                .map(face -> 1 << face)
                .sum();
    }
}
