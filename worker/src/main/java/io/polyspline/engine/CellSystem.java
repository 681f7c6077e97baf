package io.polyspline.engine;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;

import org.bytedeco.openblas.global.openblas;

/**
 * The reduced matrix A = (W x I) G (W x I)^T and its Cholesky factor. Unknowns run [term][cell], so that A is a grid of
 * blocks W G_bc W^T, of which only those with c >= b are formed.
 */
final class CellSystem implements AutoCloseable {
    /** The rows of A that one product forms: few, to skip some of the lower triangle, and whole tiles of OpenBLAS's. */
    private static final int STRIP = 24;

    /** OpenBLAS packs a product of more multiplications, and would pack the half product again for each strip. */
    private static final double MOST_UNPACKED = 1e6;

    private final int nodes;
    private final int cells;
    private final int terms;
    private final int pairs;
    private final int size;
    private final int stride;
    private final int strip;
    private final HalfProduct halfProduct;
    /** A's upper triangle, row-major. */
    private final NativeMatrix matrix;

    private final NativeMatrix addend = new NativeMatrix(1);
    private final Cholesky cholesky;

    CellSystem(Stencil stencil, int cells) {
        this.cells = cells;
        nodes = stencil.nodes();
        terms = stencil.terms();
        pairs = stencil.pairs;
        size = cells * terms;
        stride = Cholesky.stride(size);
        strip = (double) STRIP * size * nodes <= MOST_UNPACKED ? STRIP : cells;
        halfProduct = new HalfProduct(stencil, cells);
        matrix = new NativeMatrix(size * stride);
        cholesky = Cholesky.fastest(matrix, size);
    }

    /** Forms A from G and the gates, which are given twice, both [node][cell]. */
    void reduce(double[] fine, double[] gates, NativeMatrix nativeGates) {
        NativeMatrix half = halfProduct.of(fine, gates);
        for (int term = 0, pair = 0; term < terms; pair += terms - term, term++) {
            for (int cell = 0; cell < cells; cell += strip) {
                int row = term * cells + cell;
                openblas.cblas_dgemm(
                        CblasRowMajor,
                        CblasTrans,
                        CblasNoTrans,
                        Math.min(strip, cells - cell),
                        size - row,
                        nodes,
                        1,
                        nativeGates.at(cell),
                        cells,
                        half.at(pair * cells + cell),
                        pairs * cells,
                        0,
                        matrix.at(row * (stride + 1)),
                        stride);
            }
        }
    }

    /** Replaces A with the factor of A + ridge I. Returns false if that is not positive definite. */
    boolean factor(double ridge) {
        // Through OpenBLAS, since Java's view of a matrix ends at 2 GB.
        addend.set(0, ridge);
        openblas.cblas_daxpy(size, 1, addend.at(0), 0, matrix.at(0), stride + 1);
        return cholesky.factor();
    }

    /** Replaces a right-hand side with the solution. */
    void solve(NativeMatrix vector) {
        cholesky.solve(vector);
    }

    @Override
    public void close() {
        halfProduct.close();
        matrix.close();
        addend.close();
    }
}
