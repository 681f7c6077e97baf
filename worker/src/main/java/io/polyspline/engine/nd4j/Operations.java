package io.polyspline.engine.nd4j;

import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.Op;
import org.nd4j.linalg.api.ops.OpContext;
import org.nd4j.linalg.api.ops.impl.transforms.any.Assign;
import org.nd4j.linalg.api.ops.impl.transforms.floating.Sqrt;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Exp;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Every ND4J operation that the engine uses, bar the factorisation: element-wise and broadcast arithmetic, a row's sum
 * and maximum, and the rank-2 product. Each has a CUDA kernel whose order of summation is fixed.
 *
 * <p>An operation is bound to its arrays once, the result last, and then run every epoch. INDArray's own methods would
 * make a native context at each call, which only the garbage collector frees.
 */
final class Operations {
    private static final double[] NO_REALS = {};
    private static final double[] KEEP_SHAPE = {1};
    private static final long LAST_AXIS = 1;

    /** An operation with its arrays. */
    record Bound(DynamicCustomOp op, OpContext context) implements Runnable {
        @Override
        public void run() {
            Nd4j.exec(op, context);
        }
    }

    private Operations() {}

    static Runnable add(INDArray a, INDArray b, INDArray result) {
        return bind("add", List.of(a, b), result, NO_REALS);
    }

    static Runnable subtract(INDArray a, INDArray b, INDArray result) {
        return bind("subtract", List.of(a, b), result, NO_REALS);
    }

    static Runnable multiply(INDArray a, INDArray b, INDArray result) {
        return bind("multiply", List.of(a, b), result, NO_REALS);
    }

    static Runnable divide(INDArray a, INDArray b, INDArray result) {
        return bind("divide", List.of(a, b), result, NO_REALS);
    }

    static Runnable squareRoot(INDArray a, INDArray result) {
        return bind(new Sqrt(a, result));
    }

    static Runnable copy(INDArray a, INDArray result) {
        return bind(new Assign(a, result));
    }

    /** Sums each row of a matrix into a column. */
    static Runnable rowSums(INDArray a, INDArray result) {
        return bind("reduce_sum", List.of(a), result, KEEP_SHAPE, LAST_AXIS);
    }

    /** ND4J's own softmax is avoided: its CUDA kernel may race when a row is longer than a warp of 32 threads. */
    static Runnable rowSoftmax(INDArray a, INDArray perRow, INDArray result) {
        return inOrder(List.of(
                bind("reduce_max", List.of(a), perRow, KEEP_SHAPE, LAST_AXIS),
                subtract(a, perRow, result),
                bind(new Exp(result, result)),
                rowSums(result, perRow),
                divide(result, perRow, result)));
    }

    /** A B. */
    static Bound product(INDArray a, INDArray b, INDArray result) {
        return matmul(1, a, b, 0, result);
    }

    /** A^T B. */
    static Bound transposedProduct(INDArray a, INDArray b, INDArray result) {
        return matmul(1, a.transpose(), b, 0, result);
    }

    /** {@code sign} A B^T + {@code kept} times the result's old value. */
    static Bound productWithTransposed(double sign, INDArray a, INDArray b, double kept, INDArray result) {
        return matmul(sign, a, b.transpose(), kept, result);
    }

    /**
     * cuBLAS writes columns, so for a row-major result ND4J allocates a copy on the device at each call. The transposed
     * product, B^T A^T, goes into the same memory seen as column-major.
     */
    private static Bound matmul(double sign, INDArray a, INDArray b, double kept, INDArray result) {
        return bind(
                "matmul",
                List.of(b.transpose(), a.transpose()),
                result.transpose(),
                new double[] {sign, kept},
                0,
                0,
                0);
    }

    static Runnable inOrder(List<Runnable> operations) {
        return () -> operations.forEach(Runnable::run);
    }

    private static Runnable bind(Op op) {
        return () -> Nd4j.exec(op);
    }

    private static Bound bind(String name, List<INDArray> inputs, INDArray result, double[] reals, long... integers) {
        // The op lists the arrays too: from there the CUDA backend learns which of them the device has written.
        DynamicCustomOp op = new DynamicCustomOp(name, inputs.toArray(INDArray[]::new), new INDArray[] {result});
        OpContext context = Nd4j.getExecutioner().buildContext();
        context.setInputArrays(inputs);
        context.setOutputArrays(result);
        context.setTArguments(reals);
        context.setIArguments(integers);
        return new Bound(op, context);
    }
}
