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

    /** The gamma of gamma (u - g)^2 / 2, given one that would keep an energy with the flux term positive. */
    double weight(double stable);

    /** Whether -diffusion (du/dn) (u - g) joins that. Its weight then changes with the depth of the box. */
    boolean hasFluxTerm();
}
