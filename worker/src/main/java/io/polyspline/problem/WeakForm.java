package io.polyspline.problem;

import io.polyspline.BadInputException;
import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.network.Grid;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * The equation, written once: u makes
 *
 * <pre>sum over terms of int coefficient (D u) (D v) = int source v + int_boundary data v</pre>
 *
 * hold for every v that vanishes where u's value is held. Each term's D is the value or one derivative. Internal: not
 * part of the library's API.
 */
public record WeakForm(List<Term> terms) implements Serializable {
    /** -div(diffusion grad u) + reaction u. */
    static WeakForm of(PdeProblem.Definition definition, int dimension) {
        List<Term> terms = new ArrayList<>(List.of(new Term("the reaction", definition.reaction(), Grid.NO_AXIS)));
        for (int axis = 0; axis < dimension; axis++) {
            terms.add(new Term("the diffusion", definition.diffusion(), axis));
        }
        return new WeakForm(List.copyOf(terms));
    }

    /** Whether a part's data is u's value. Otherwise it is the outward flux, and so a load on the boundary. */
    public static boolean holdsValue(BoundaryPart part) {
        return switch (part.kind()) {
            case DIRICHLET -> true;
            case NEUMANN -> false;
        };
    }

    /**
     * One product of the form.
     *
     * @param role what messages call the coefficient
     * @param along the axis of the derivative, or {@link Grid#NO_AXIS} for the value
     */
    public record Term(String role, Formula coefficient, int along) implements Serializable {
        /** Whether it pairs derivatives. Its coefficient must then be positive. */
        public boolean isFlux() {
            return along != Grid.NO_AXIS;
        }

        /** The coefficient times D u. */
        public Formula times(Formula u) {
            return coefficient.times(isFlux() ? u.derivative(along) : u);
        }

        /** Its share of the source that u needs, by parts. */
        public Formula sourceFor(Formula u) {
            return isFlux() ? times(u).derivative(along).negate() : times(u);
        }

        /**
         * The coefficient at a point.
         *
         * @throws BadInputException if it is not finite, or a flux's is not positive
         */
        public double at(Domain domain, double[] point) {
            return requireValid(Probes.finite(role, coefficient, domain, point), domain, point);
        }

        /** The least coefficient over a fine lattice and scattered points. */
        public double least(Domain domain) {
            return Probes.throughout(coefficient, domain).stream()
                    .mapToDouble(point -> requireValid(coefficient.evaluate(point), domain, point))
                    .filter(value -> !Double.isNaN(value))
                    .min()
                    .orElseThrow();
        }

        private double requireValid(double value, Domain domain, double[] point) {
            if (isFlux() && value <= 0) {
                throw new BadInputException(
                        role + " must be positive, but is " + value + " at " + domain.describe(point));
            }
            return value;
        }
    }

    /** The terms that pair derivatives, by axis. */
    public List<Term> fluxTerms() {
        return terms.stream().filter(Term::isFlux).toList();
    }

    /** The source for which u solves the equation. */
    public Formula sourceFor(Formula u) {
        return terms.stream()
                .map(term -> term.sourceFor(u))
                .reduce(Formula::plus)
                .orElseThrow();
    }
}
