package io.polyspline.form;

import io.polyspline.engine.Stencil;
import io.polyspline.network.Grid;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A problem as LSGD-Adam sees it: on given knots, the form F(D) = D.G.D / 2 - b.D in the fit D, one polynomial per
 * node, [node][term]. This is the host's half of an epoch, and it allocates nothing once warm.
 *
 * <p>An epoch calls {@link #assemble}, {@link #loss} and {@link #differentiate}, in that order.
 */
public final class QuadraticForm {
    private final BoxForm problem;
    private final Stencil stencil;
    private final int terms;
    private final int corners;

    /** [box]: where the box's first node starts in a fit. */
    private final int[] boxStarts;
    /** [corner]: where a corner starts in a fit, from the box's start. */
    private final int[] cornerStarts;
    /** [corner][term]: the same for each coefficient. */
    private final int[] places;
    /** [corner][other corner]: where their block starts in a box's blocks. */
    private final int[] blockStarts;
    /** [corner][other corner]: where their block starts in G, from the box's first node. */
    private final int[] slotStarts;
    /** [axis][box]. */
    private final int[][] intervals;

    private final double[][] blocks;
    /** [box][corner][term]. */
    private final double[][] loads;
    /** [box][corner][term]: each box's share of G D - b. */
    private final double[][] residuals;

    private final double[] matrix;
    private final double[] load;
    private final double[] boxDirect;
    private double[][] knots = new double[0][];

    QuadraticForm(BoxForm problem, Grid grid, int terms) {
        this.problem = problem;
        this.terms = terms;
        stencil = Stencil.of(grid, terms);
        corners = grid.corners();
        boxStarts = new int[grid.boxes()];
        Arrays.setAll(boxStarts, box -> grid.firstNode(box) * terms);
        cornerStarts = new int[corners];
        Arrays.setAll(cornerStarts, corner -> grid.cornerOffset(corner) * terms);
        places = new int[corners * terms];
        Arrays.setAll(places, i -> cornerStarts[i / terms] + i % terms);
        blockStarts = new int[corners * corners];
        Arrays.setAll(blockStarts, pair -> problem.block(pair / corners, pair % corners) * terms * terms);
        slotStarts = new int[corners * corners];
        Arrays.setAll(
                slotStarts,
                pair -> (grid.cornerOffset(pair / corners) * stencil.slots()
                                + stencil.slot(pair / corners, pair % corners))
                        * terms
                        * terms);
        intervals = grid.intervalTable();
        blocks = new double[grid.boxes()][problem.blockCount() * terms * terms];
        loads = new double[grid.boxes()][corners * terms];
        residuals = new double[grid.boxes()][corners * terms];
        matrix = new double[stencil.length()];
        load = new double[grid.nodes() * terms];
        boxDirect = new double[corners * terms];
    }

    /** The layout of {@link #matrix}. */
    public Stencil stencil() {
        return stencil;
    }

    /** G on the last knots. */
    public double[] matrix() {
        return matrix;
    }

    /** b on the last knots. */
    public double[] load() {
        return load;
    }

    /** Computes G and b. The knots must stay unchanged until the epoch ends. */
    public void assemble(double[][] newKnots) {
        knots = newKnots;
        problem.moveTo(knots);
        Arrays.fill(matrix, 0);
        Arrays.fill(load, 0);
        for (int box = 0; box < blocks.length; box++) {
            problem.assemble(box, blocks[box], loads[box]);
            addBlocks(blocks[box], boxStarts[box] * stencil.slots() * terms);
            scatter(1, loads[box], box, load);
        }
    }

    private void addBlocks(double[] own, int start) {
        int length = terms * terms;
        for (int pair = 0; pair < blockStarts.length; pair++) {
            int from = blockStarts[pair];
            int to = start + slotStarts[pair];
            for (int i = 0; i < length; i++) {
                matrix[to + i] += own[from + i];
            }
        }
    }

    private void scatter(double factor, double[] own, int box, double[] global) {
        int start = boxStarts[box];
        for (int i = 0; i < own.length; i++) {
            global[start + places[i]] += factor * own[i];
        }
    }

    /** The sum of G's diagonal. */
    public double trace() {
        double trace = 0;
        for (int node = 0; node < stencil.nodes(); node++) {
            int start = (node * stencil.slots() + stencil.slots() / 2) * terms * terms;
            for (int term = 0; term < terms; term++) {
                trace += matrix[start + term * (terms + 1)];
            }
        }
        return trace;
    }

    /** The loss of a fit, with no ridge term. */
    public double loss(double[] fit) {
        double form = 0;
        double magnitude = 0;
        for (int box = 0; box < blocks.length; box++) {
            double[] residual = residuals[box];
            double[] own = loads[box];
            multiplyAdd(box, fit, 1, own, -1, residual);
            for (int corner = 0, i = 0; corner < corners; corner++) {
                int at = boxStarts[box] + cornerStarts[corner];
                double norm = 0;
                for (int term = 0; term < terms; term++, i++) {
                    form += fit[at + term] * (residual[i] - own[i]);
                    norm += fit[at + term] * fit[at + term];
                }
                magnitude += norm * blocks[box][blockStarts[corner * (corners + 1)]];
            }
        }
        return problem.loss(fit, form / 2, magnitude * corners * terms);
    }

    /**
     * out = factor x (the box's matrix times its part of the fit) + addedFactor x added. Corners go in pairs, which are
     * neighbours in a fit: these loops are so short that entering one costs more than its arithmetic.
     */
    private void multiplyAdd(int box, double[] fit, double factor, double[] added, double addedFactor, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = addedFactor * added[i];
        }
        for (int corner = 0; corner < corners; corner += 2) {
            for (int other = 0; other < corners; other += 2) {
                addPairProduct(factor, blocks[box], corner, other, fit, boxStarts[box] + cornerStarts[other], out);
            }
        }
    }

    private void addPairProduct(
            double factor, double[] own, int corner, int other, double[] fit, int at, double[] out) {
        int pair = corner * corners + other;
        int toNext = blockStarts[pair + 1] - blockStarts[pair];
        int toUpper = blockStarts[pair + corners] - blockStarts[pair];
        int toUpperNext = blockStarts[pair + corners + 1] - blockStarts[pair];
        for (int term = 0, entry = blockStarts[pair]; term < terms; term++) {
            double lower = 0;
            double upper = 0;
            for (int k = at; k < at + terms; k++, entry++) {
                lower += own[entry] * fit[k] + own[entry + toNext] * fit[k + terms];
                upper += own[entry + toUpper] * fit[k] + own[entry + toUpperNext] * fit[k + terms];
            }
            out[corner * terms + term] += factor * lower;
            out[(corner + 1) * terms + term] += factor * upper;
        }
    }

    /**
     * The gradients of the last {@link #loss}. With an adjoint E they are those of F(D) - E.(G D - b), which is the
     * loss differentiated through the solve.
     *
     * @param direct receives the gradient in D
     * @param residual receives minus the gradient in E, if there is an adjoint
     * @param knotGradient receives the gradient in the knots, [axis][knot]; its ends mean nothing
     */
    public void differentiate(
            double[] fit, double @Nullable [] adjoint, double[] direct, double[] residual, double[][] knotGradient) {
        double scale = problem.lossPerUnitOfForm();
        Arrays.fill(direct, 0);
        Arrays.fill(residual, 0);
        for (double[] axis : knotGradient) {
            Arrays.fill(axis, 0);
        }
        for (int box = 0; box < blocks.length; box++) {
            double[] own = residuals[box];
            if (adjoint != null) {
                scatter(scale, own, box, residual);
                addHatChange(-scale, adjoint, own, box, knotGradient);
                multiplyAdd(box, adjoint, -1, own, 1, boxDirect);
                own = boxDirect;
            }
            scatter(scale, own, box, direct);
            addHatChange(scale, fit, own, box, knotGradient);
        }
        problem.addMovingLimits(adjoint, knotGradient);
    }

    /**
     * When a box's end moves, a fit changes by that end's hats times minus the difference of the polynomials across
     * the box, over its width. That is again hats times terms, so the box's share of the gradient in D prices it.
     */
    private void addHatChange(double factor, double[] fit, double[] gradient, int box, double[][] knotGradient) {
        for (int axis = 0, bit = corners >> 1; bit > 0; axis++, bit >>= 1) {
            double atLower = 0;
            double atUpper = 0;
            for (int corner = 0; corner < corners; corner = (corner + bit + 1) & ~bit) {
                int lower = boxStarts[box] + cornerStarts[corner];
                int upper = boxStarts[box] + cornerStarts[corner + bit];
                for (int term = 0; term < terms; term++) {
                    double difference = fit[lower + term] - fit[upper + term];
                    atLower += difference * gradient[corner * terms + term];
                    atUpper += difference * gradient[(corner + bit) * terms + term];
                }
            }
            int interval = intervals[axis][box];
            double perWidth = factor / (knots[axis][interval + 1] - knots[axis][interval]);
            knotGradient[axis][interval] += perWidth * atLower;
            knotGradient[axis][interval + 1] += perWidth * atUpper;
        }
    }
}
