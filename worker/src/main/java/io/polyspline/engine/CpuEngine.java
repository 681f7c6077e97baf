package io.polyspline.engine;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;

import io.polyspline.Tape;
import io.polyspline.linalg.Lapack;
import java.util.List;
import org.bytedeco.openblas.global.openblas;

/** The engine on arrays and OpenBLAS. Inside, gates are [node][cell] and experts [term][cell]. */
final class CpuEngine implements Engine {
    static final EngineProvider PROVIDER = new EngineProvider() {
        @Override
        public String name() {
            return "cpu";
        }

        @Override
        public String device() {
            return "cpu";
        }

        @Override
        public Engine open(Stencil stencil, int cells, double[] logits) {
            Lapack.load();
            return new CpuEngine(stencil, cells, logits);
        }
    };

    private final int nodes;
    private final int terms;
    private final int cells;
    private final CpuGates gates;
    private final CellSystem system;

    private final NativeMatrix nativeGates;
    private final NativeMatrix experts;
    private final NativeMatrix adjoint;
    private final NativeMatrix byCell;
    private final NativeMatrix fitShaped;
    private final NativeMatrix gateGradient;

    private final double[] expertShaped;
    private final double[] bestGates;
    private final double[] bestExperts;
    private double ridge;
    private boolean hasAdjoint;

    private CpuEngine(Stencil stencil, int cells, double[] logits) {
        this.cells = cells;
        nodes = stencil.nodes();
        terms = stencil.terms();
        double[] byNode = new double[logits.length];
        transpose(logits, cells, byNode);
        gates = new CpuGates(cells, byNode);
        expertShaped = new double[terms * cells];
        bestGates = new double[nodes * cells];
        bestExperts = new double[terms * cells];
        system = new CellSystem(stencil, cells);
        nativeGates = new NativeMatrix(nodes * cells);
        experts = new NativeMatrix(terms * cells);
        adjoint = new NativeMatrix(terms * cells);
        byCell = new NativeMatrix(terms * cells);
        fitShaped = new NativeMatrix(nodes * terms);
        gateGradient = new NativeMatrix(nodes * cells);
        nativeGates.put(gates.weights);
    }

    @Override
    public boolean solve(double[] matrix, double[] load, double ridge, double[] fit) {
        this.ridge = ridge;
        hasAdjoint = false;
        system.reduce(matrix, gates.weights, nativeGates);
        if (!system.factor(ridge)) {
            return false;
        }
        fitShaped.put(load);
        openblas.cblas_dgemm(
                CblasRowMajor,
                CblasTrans,
                CblasNoTrans,
                terms,
                cells,
                nodes,
                1,
                fitShaped.at(0),
                terms,
                nativeGates.at(0),
                cells,
                0,
                experts.at(0),
                cells);
        system.solve(experts);
        spreadToNodes(experts, fit);
        return true;
    }

    @Override
    public void useExperts(double[] solved, double[] fit) {
        hasAdjoint = false;
        transpose(solved, cells, expertShaped);
        experts.put(expertShaped);
        spreadToNodes(experts, fit);
    }

    @Override
    public void solveAdjoint(double[] adjointFit) {
        experts.get(expertShaped);
        for (int i = 0; i < expertShaped.length; i++) {
            expertShaped[i] *= -ridge;
        }
        adjoint.put(expertShaped);
        system.solve(adjoint);
        spreadToNodes(adjoint, adjointFit);
        hasAdjoint = true;
    }

    /** OpenBLAS packs a product whose second factor is transposed, which costs more than transposing that here. */
    private void spreadToNodes(NativeMatrix perCell, double[] perNode) {
        for (int term = 0; term < terms; term++) {
            for (int cell = 0; cell < cells; cell++) {
                byCell.set(cell * terms + term, perCell.get(term * cells + cell));
            }
        }
        openblas.cblas_dgemm(
                CblasRowMajor,
                CblasNoTrans,
                CblasNoTrans,
                nodes,
                terms,
                cells,
                1,
                nativeGates.at(0),
                cells,
                byCell.at(0),
                terms,
                0,
                fitShaped.at(0),
                terms);
        fitShaped.get(perNode);
    }

    @Override
    public void differentiate(double[] direct, double[] residual) {
        addToGateGradient(1, direct, experts, 0);
        if (hasAdjoint) {
            addToGateGradient(-1, residual, adjoint, 1);
        }
        gateGradient.get(gates.gradient);
        gates.chainThroughSoftmax();
    }

    private void addToGateGradient(double sign, double[] perNode, NativeMatrix perCell, double kept) {
        fitShaped.put(perNode);
        openblas.cblas_dgemm(
                CblasRowMajor,
                CblasNoTrans,
                CblasNoTrans,
                nodes,
                cells,
                terms,
                sign,
                fitShaped.at(0),
                terms,
                perCell.at(0),
                cells,
                kept,
                gateGradient.at(0),
                cells);
    }

    @Override
    public void step(AdamStep step) {
        gates.step(step);
        nativeGates.put(gates.weights);
    }

    @Override
    public void keepAsBest() {
        System.arraycopy(gates.weights, 0, bestGates, 0, bestGates.length);
        experts.get(bestExperts);
    }

    @Override
    public void readCurrent(double[] gatesOut, double[] expertsOut) {
        transpose(gates.weights, nodes, gatesOut);
        experts.get(expertShaped);
        transpose(expertShaped, terms, expertsOut);
    }

    @Override
    public void readBest(double[] gatesOut, double[] expertsOut) {
        transpose(bestGates, nodes, gatesOut);
        transpose(bestExperts, terms, expertsOut);
    }

    @Override
    public void readGradient(double[] gradient) {
        transpose(gates.gradient, nodes, gradient);
    }

    @Override
    public void carry(Tape tape) {
        gates.carry(tape);
        tape.carry(bestGates, bestExperts);
        nativeGates.put(gates.weights);
    }

    private static void transpose(double[] source, int rows, double[] target) {
        int columns = source.length / rows;
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                target[column * rows + row] = source[row * columns + column];
            }
        }
    }

    @Override
    public void close() {
        system.close();
        List.of(nativeGates, experts, adjoint, byCell, fitShaped, gateGradient).forEach(NativeMatrix::close);
    }
}
