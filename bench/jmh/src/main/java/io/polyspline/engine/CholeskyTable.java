package io.polyspline.engine;

import io.polyspline.linalg.OpenBlas;
import java.util.Locale;
import java.util.Random;

/** Times the two ways to factor, in turns, to show whether {@link Cholesky#fastest} is right for this processor. */
final class CholeskyTable {
    private static final int[] SIZES = {32, 48, 64, 128, 448, 700, 1024};
    private static final long NANOS_PER_SIZE = 1_000_000_000;

    private CholeskyTable() {}

    public static void main(String[] args) {
        System.out.printf(
                "%nMicroseconds per Cholesky factorisation with %s. Panels are %s on these.%n%n",
                OpenBlas.describe(), OpenBlas.hasSmallMatrixKernels() ? "used" : "not used");
        System.out.println("| Unknowns | dpotrf | Panels | Panels / dpotrf |\n|--:|--:|--:|--:|");
        for (int size : SIZES) {
            int stride = Cholesky.stride(size);
            double[] entries = new Random(size).doubles((long) size * stride).toArray();
            for (int i = 0; i < size; i++) {
                entries[i * (stride + 1)] += size;
            }
            double whole = Double.MAX_VALUE;
            double panels = Double.MAX_VALUE;
            try (NativeMatrix matrix = new NativeMatrix(entries.length)) {
                for (long start = System.nanoTime(); System.nanoTime() - start < NANOS_PER_SIZE; ) {
                    whole = Math.min(whole, micros(new Cholesky(matrix, size, false), matrix, entries));
                    panels = Math.min(panels, micros(new Cholesky(matrix, size, true), matrix, entries));
                }
            }
            System.out.printf(Locale.ROOT, "| %d | %.1f | %.1f | %.2f |%n", size, whole, panels, panels / whole);
        }
    }

    private static double micros(Cholesky cholesky, NativeMatrix matrix, double[] entries) {
        matrix.put(entries);
        long start = System.nanoTime();
        if (!cholesky.factor()) {
            throw new IllegalStateException("a positive definite matrix was refused");
        }
        return (System.nanoTime() - start) / 1e3;
    }
}
