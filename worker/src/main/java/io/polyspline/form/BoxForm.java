package io.polyspline.form;

import org.jspecify.annotations.Nullable;

/** What differs between kinds of problem in a {@link QuadraticForm}: each box's share of G and b, and the loss. */
interface BoxForm {
    /** Follows the knots. The array is not changed until the next call. */
    void moveTo(double[][] knots);

    /** The number of distinct terms x terms blocks in a box's matrix. */
    int blockCount();

    /** The block that couples two corners. */
    int block(int corner, int otherCorner);

    /** Writes a box's blocks, [block][term][other term], and its load, [corner][term]. */
    void assemble(int box, double[] blocks, double[] load);

    /** The loss's derivative in F = D.G.D / 2 - b.D. */
    double lossPerUnitOfForm();

    /**
     * The loss of a fit.
     *
     * @param form F, as summed from the blocks
     * @param magnitude the size of the terms that cancelled in that sum
     */
    double loss(double[] fit, double form, double magnitude);

    /** Adds what the knot gradient gains beside the change of the hats. {@code fit} is that of the last loss. */
    void addMovingLimits(double @Nullable [] adjoint, double[][] knotGradient);
}
