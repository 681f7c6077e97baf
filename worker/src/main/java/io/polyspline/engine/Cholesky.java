package io.polyspline.engine;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNonUnit;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRight;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.bytedeco.openblas.global.openblas;

/** The Cholesky factor L of a column-major matrix, in place in its lower triangle, and solves with it. */
final class Cholesky {
    /**
     * On AVX-512, OpenBLAS multiplies small matrices without packing them, but has no tuned triangular solve. Narrow
     * panels then beat dpotrf by a quarter, for as long as each product counts as small. Elsewhere they are slower.
     */
    private static final boolean HAS_SMALL_KERNELS = hasAvx512();

    private static final int PANEL = 8;
    private static final int LEAST_FOR_PANELS = 96;
    private static final int MOST_FOR_PANELS = 700;

    private final int size;
    private final int panel;
    private final NativeMatrix matrix;
    private final NativeMatrix second;
    private final NativeMatrix third;

    /** Works in panels of the given width; one as wide as the matrix is plain dpotrf. */
    Cholesky(NativeMatrix matrix, int size, int panel) {
        this.matrix = matrix;
        this.size = size;
        this.panel = panel;
        second = matrix.view();
        third = matrix.view();
    }

    static Cholesky fastest(NativeMatrix matrix, int size) {
        boolean narrow = HAS_SMALL_KERNELS && size >= LEAST_FOR_PANELS && size <= MOST_FOR_PANELS;
        return new Cholesky(matrix, size, narrow ? PANEL : size);
    }

    private static boolean hasAvx512() {
        try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
            return lines.filter(line -> line.startsWith("flags")).limit(1).anyMatch(line -> line.contains("avx512vl"));
        } catch (IOException notLinux) {
            return false;
        }
    }

    /** Returns false if the matrix is not positive definite. */
    boolean factor() {
        for (int first = 0; first < size; first += panel) {
            int width = Math.min(panel, size - first);
            int diagonal = first * (size + 1);
            if (first > 0) {
                openblas.cblas_dgemm(
                        CblasColMajor,
                        CblasNoTrans,
                        CblasTrans,
                        size - first,
                        width,
                        first,
                        -1,
                        matrix.at(first),
                        size,
                        second.at(first),
                        size,
                        1,
                        third.at(diagonal),
                        size);
            }
            if (openblas.LAPACKE_dpotrf_work(openblas.LAPACK_COL_MAJOR, (byte) 'L', width, matrix.at(diagonal), size)
                    != 0) {
                return false;
            }
            if (first + width < size) {
                openblas.cblas_dtrsm(
                        CblasColMajor,
                        CblasRight,
                        CblasLower,
                        CblasTrans,
                        CblasNonUnit,
                        size - first - width,
                        width,
                        1,
                        matrix.at(diagonal),
                        size,
                        second.at(diagonal + width),
                        size);
            }
        }
        return true;
    }

    /** Replaces a right-hand side with the solution. */
    void solve(NativeMatrix vector) {
        openblas.cblas_dtrsv(
                CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, size, matrix.at(0), size, vector.at(0), 1);
        openblas.cblas_dtrsv(
                CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, size, matrix.at(0), size, vector.at(0), 1);
    }
}
