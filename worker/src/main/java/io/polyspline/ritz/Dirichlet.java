package io.polyspline.ritz;

/** How the energy imposes Dirichlet data. */
public sealed interface Dirichlet {
    /** By beta times the integral of the squared misfit. */
    record Penalty(double beta) implements Dirichlet {
        @Override
        public double weight(double stable) {
            return 2 * beta;
        }

        @Override
        public boolean hasFluxTerm() {
            return false;
        }
    }

    /** By Nitsche's method. */
    record Nitsche() implements Dirichlet {
        @Override
        public double weight(double stable) {
            return stable;
        }

        @Override
        public boolean hasFluxTerm() {
            return true;
        }
    }

    /**
     * The boundary's coefficients are the best fit of the data, and the equation has no say in them. A box's face that is
     * only partly held falls back on Nitsche's method.
     */
    record Strong() implements Dirichlet {
        @Override
        public double weight(double stable) {
            return stable;
        }

        @Override
        public boolean hasFluxTerm() {
            return true;
        }

        @Override
        public boolean setsCoefficients() {
            return true;
        }
    }

    /** Whether the data alone decides the coefficients on a box's face that is held all over. */
    default boolean setsCoefficients() {
        return false;
    }

    /** The gamma of gamma (u - g)^2 / 2, given one that would keep an energy with the flux term positive. */
    double weight(double stable);

    /** Whether -diffusion (du/dn) (u - g) joins that. Its weight then changes with the depth of the box. */
    boolean hasFluxTerm();
}
