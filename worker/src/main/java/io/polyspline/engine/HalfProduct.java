package io.polyspline.engine;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;

import org.bytedeco.openblas.global.openblas;

/**
 * G (W x I)^T for the term pairs b <= c, [node][pair][cell]. One node's product is often cheaper than a call of OpenBLAS,
 * so a call takes a run of nodes. Their neighbours are runs too, two longer, one for each line of three slots.
 */
final class HalfProduct implements AutoCloseable {
    /** The multiplications that take as long as a call. A run's zeros waste about as many. */
    private static final double CALL = 2500;

    /** What copying a number of G costs, in multiplications. */
    private static final int COPY = 8;

    private final Stencil stencil;
    private final int cells;
    private final int pairs;
    private final int run;
    private final int lines;
    private final int neighbours;

    /** A run's blocks of G, [node][pair][neighbour], and zero where a node has no such neighbour. */
    private final double[] packed;
    /** Where each number lies there, and where among the run's whole blocks. */
    private final int[] targets;

    private final int[] sources;
    private final NativeMatrix blocks;
    /** [neighbour][cell]. */
    private final NativeMatrix neighbourGates;

    private final NativeMatrix product;

    HalfProduct(Stencil stencil, int cells) {
        this.stencil = stencil;
        this.cells = cells;
        int terms = stencil.terms();
        pairs = terms * (terms + 1) / 2;
        lines = stencil.slots() / 3;
        run = (int) Math.ceil(Math.sqrt(CALL / pairs / lines / (cells + COPY)));
        neighbours = lines * (run + 2);
        packed = new double[run * pairs * neighbours];
        targets = new int[run * stencil.slots() * pairs];
        sources = new int[targets.length];
        for (int source = 0, i = 0; i < sources.length; source++) {
            if (source / terms % terms <= source % terms) {
                int slot = i / pairs % stencil.slots();
                int node = i / pairs / stencil.slots();
                targets[i] = (node * pairs + i % pairs) * neighbours + slot / 3 * (run + 2) + node + slot % 3;
                sources[i++] = source;
            }
        }
        blocks = new NativeMatrix(packed.length);
        neighbourGates = new NativeMatrix(neighbours * cells);
        product = new NativeMatrix(stencil.nodes() * pairs * cells);
    }

    /** The product for gates [node][cell]. It is valid until the next call. */
    NativeMatrix of(double[] fine, double[] gates) {
        for (int first = 0; first < stencil.nodes(); first += run) {
            multiplyRun(first, Math.min(run, stencil.nodes() - first), fine, gates);
        }
        return product;
    }

    private void multiplyRun(int first, int length, double[] fine, double[] gates) {
        int start = first * stencil.slots() * stencil.terms() * stencil.terms();
        for (int i = 0, count = length * stencil.slots() * pairs; i < count; i++) {
            packed[targets[i]] = fine[start + sources[i]];
        }
        blocks.put(packed);
        for (int line = 0; line < lines; line++) {
            // Beyond the domain's edge the blocks are zero, so it does not matter which gates they meet.
            int lowest = first + stencil.offset(3 * line);
            int from = Math.max(lowest, 0);
            int to = Math.min(lowest + run + 2, stencil.nodes());
            if (from < to) {
                neighbourGates.put(
                        (line * (run + 2) + from - lowest) * cells, gates, from * cells, (to - from) * cells);
            }
        }
        openblas.cblas_dgemm(
                CblasRowMajor,
                CblasNoTrans,
                CblasNoTrans,
                length * pairs,
                cells,
                neighbours,
                1,
                blocks.at(0),
                neighbours,
                neighbourGates.at(0),
                cells,
                0,
                product.at(first * pairs * cells),
                cells);
    }

    @Override
    public void close() {
        blocks.close();
        neighbourGates.close();
        product.close();
    }
}
