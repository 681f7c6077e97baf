package io.polyspline.engine;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;

import java.util.stream.IntStream;
import org.bytedeco.openblas.global.openblas;

/**
 * The reduced matrix A = (W x I) G (W x I)^T and its Cholesky factor. Unknowns run [term][cell], so that A is a grid of
 * blocks W G_bc W^T, of which only those with c >= b are formed.
 */
final class CellSystem implements AutoCloseable {
    private final Stencil stencil;
    private final int cells;
    private final int terms;
    private final int size;
    /** The number of term pairs b <= c. */
    private final int pairs;

    /** One node's blocks of G, [slot][pair]. */
    private final double[] packed;
    /** Where each of those lies among the node's whole blocks. */
    private final int[] packedPlaces;

    private final NativeMatrix blocks;
    /** The gates of one node's neighbours, [slot][cell]. */
    private final NativeMatrix neighbourGates;
    /** G (W x I)^T, [node][pair][cell]. */
    private final NativeMatrix half;
    /** A's upper triangle, row-major. */
    private final NativeMatrix matrix;

    private final Cholesky cholesky;

    CellSystem(Stencil stencil, int cells) {
        this.stencil = stencil;
        this.cells = cells;
        terms = stencil.terms();
        size = cells * terms;
        pairs = terms * (terms + 1) / 2;
        packedPlaces = IntStream.range(0, stencil.slots() * terms * terms)
                .filter(i -> i / terms % terms <= i % terms)
                .toArray();
        packed = new double[packedPlaces.length];
        blocks = new NativeMatrix(packed.length);
        neighbourGates = new NativeMatrix(stencil.slots() * cells);
        half = new NativeMatrix(stencil.nodes() * pairs * cells);
        matrix = new NativeMatrix(size * size);
        cholesky = Cholesky.fastest(matrix, size);
    }

    /** Forms A from G and the gates, which are given twice, both [node][cell]. */
    void reduce(double[] fine, double[] gates, NativeMatrix nativeGates) {
        int nodes = stencil.nodes();
        for (int node = 0; node < nodes; node++) {
            multiplyNode(node, fine, gates);
        }
        for (int term = 0, pair = 0; term < terms; pair += terms - term, term++) {
            openblas.cblas_dgemm(
                    CblasRowMajor,
                    CblasTrans,
                    CblasNoTrans,
                    cells,
                    (terms - term) * cells,
                    nodes,
                    1,
                    nativeGates.at(0),
                    cells,
                    half.at(pair * cells),
                    pairs * cells,
                    0,
                    matrix.at(term * cells * (size + 1)),
                    size);
        }
    }

    private void multiplyNode(int node, double[] fine, double[] gates) {
        int slots = stencil.slots();
        for (int i = 0, start = node * slots * terms * terms; i < packed.length; i++) {
            packed[i] = fine[start + packedPlaces[i]];
        }
        for (int slot = 0; slot < slots; slot++) {
            neighbourGates.put(slot * cells, gates, stencil.neighbour(node, slot) * cells, cells);
        }
        blocks.put(packed);
        openblas.cblas_dgemm(
                CblasRowMajor,
                CblasTrans,
                CblasNoTrans,
                pairs,
                cells,
                slots,
                1,
                blocks.at(0),
                pairs,
                neighbourGates.at(0),
                cells,
                0,
                half.at(node * pairs * cells),
                cells);
    }

    /** Replaces A with the factor of A + ridge I. Returns false if that is not positive definite. */
    boolean factor(double ridge) {
        for (int i = 0; i < size; i++) {
            matrix.set(i * (size + 1), matrix.get(i * (size + 1)) + ridge);
        }
        return cholesky.factor();
    }

    /** Replaces a right-hand side with the solution. */
    void solve(NativeMatrix vector) {
        cholesky.solve(vector);
    }

    @Override
    public void close() {
        blocks.close();
        neighbourGates.close();
        half.close();
        matrix.close();
    }
}
