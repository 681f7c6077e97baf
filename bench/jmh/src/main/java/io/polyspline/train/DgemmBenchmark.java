package io.polyspline.train;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;

import io.polyspline.linalg.Lapack;
import java.util.Random;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.openblas.global.openblas;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The most that one core does in double precision: a product of large square matrices. */
@State(Scope.Thread)
public class DgemmBenchmark {
    static final int SIZE = 1024;
    static final double FLOPS = 2.0 * SIZE * SIZE * SIZE;

    private final DoublePointer a =
            new DoublePointer(new Random(1).doubles((long) SIZE * SIZE).toArray());
    private final DoublePointer c = new DoublePointer((long) SIZE * SIZE);

    @Setup
    public void useOneThread() {
        Lapack.load();
    }

    @Benchmark
    public void multiply() {
        openblas.cblas_dgemm(
                CblasRowMajor, CblasNoTrans, CblasNoTrans, SIZE, SIZE, SIZE, 1, a, SIZE, a, SIZE, 0, c, SIZE);
    }
}
