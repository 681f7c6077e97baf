package io.polyspline.ritz;

import io.polyspline.Tape;
import io.polyspline.form.BoxForm;
import io.polyspline.space.FineSpace;
import io.polyspline.space.NodalMap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A Ritz energy over one polynomial per node: each box's local matrix K becomes M^T K M. */
final class RitzBoxes implements BoxForm {
    private final RitzEnergy energy;
    private final NodalMap map;
    private final int corners;
    private final int functions;
    private final int columns;
    /** [box]: M. */
    private final double[][] maps;
    /** K M. */
    private final double[] half;

    private final double[] row;
    private final double[][][][][] blocks;
    private final double[][] load;
    private final double[][] localFit;
    private final double[][] localAdjoint;

    RitzBoxes(RitzEnergy energy, FineSpace space) {
        this.energy = energy;
        map = new NodalMap(space);
        corners = space.grid().corners();
        functions = space.basis().size();
        columns = map.columns();
        maps = new double[space.grid().boxes()][functions * columns];
        half = new double[functions * columns];
        row = new double[columns];
        blocks = new double[corners][corners][map.terms()][map.terms()][maps.length];
        load = new double[columns][maps.length];
        localFit = new double[maps.length][functions];
        localAdjoint = new double[maps.length][functions];
    }

    @Override
    public void assemble(double[][] knots) {
        energy.assemble(knots);
        map.moveTo(knots);
        for (int box = 0; box < maps.length; box++) {
            map.matrix(box, maps[box]);
            transform(box);
        }
    }

    @Override
    public double[][][] block(int corner, int otherCorner) {
        return blocks[corner][otherCorner];
    }

    @Override
    public double[][] load() {
        return load;
    }

    /** Most of M is zero, since a corner's hat vanishes on the far faces; both products skip those entries. */
    private void transform(int box) {
        double[] own = maps[box];
        double[] matrix = energy.matrices[box];
        for (int column = 0; column < columns; column++) {
            combineRows(own, column, matrix, functions);
            double sum = 0;
            for (int function = 0; function < functions; function++) {
                half[function * columns + column] = row[function];
                sum += own[function * columns + column] * energy.loads[box][function];
            }
            load[column][box] = sum;
        }
        int terms = map.terms();
        for (int column = 0; column < columns; column++) {
            combineRows(own, column, half, columns);
            for (int other = 0, at = 0; other < corners; other++) {
                for (double[] lane : blocks[column / terms][other][column % terms]) {
                    lane[box] = row[at++];
                }
            }
        }
    }

    /** Sums the rows of a matrix, weighted by one column of M, into {@link #row}. */
    private void combineRows(double[] weights, int column, double[] matrix, int width) {
        Arrays.fill(row, 0);
        for (int function = 0; function < functions; function++) {
            double weight = weights[function * columns + column];
            if (weight != 0) {
                for (int i = 0, at = function * width; i < width; i++) {
                    row[i] += weight * matrix[at + i];
                }
            }
        }
    }

    @Override
    public double lossPerUnitOfForm() {
        return 1;
    }

    @Override
    public double loss(double[] fit, double form, double magnitude) {
        return energy.of(toLocal(fit, localFit));
    }

    @Override
    public void addMovingLimits(double @Nullable [] adjoint, double[][] knotGradient) {
        energy.addMovingLimits(localFit, adjoint == null ? null : toLocal(adjoint, localAdjoint), knotGradient);
    }

    @Override
    public void carry(Tape tape) {
        // The energy depends on the present knots alone.
    }

    private double[][] toLocal(double[] fit, double[][] local) {
        for (int box = 0; box < maps.length; box++) {
            map.toLocal(box, maps[box], fit, local[box]);
        }
        return local;
    }
}
