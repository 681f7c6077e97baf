package io.polyspline.problem;

import io.polyspline.formula.Formula;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a PDE's boundary conditions.
 *
 * @param kind what {@code value} prescribes
 * @param value the data
 * @param where the entry applies where this is not zero; everywhere if null
 */
public record BoundaryPart(
        Kind kind, Formula value, @Nullable Formula where) implements Serializable {
    /** What a part prescribes. */
    public enum Kind {
        /** The solution's value. */
        DIRICHLET,
        /** The diffusion times the solution's outward derivative. */
        NEUMANN
    }

    /** Whether this entry's condition holds at a point of the boundary. */
    public boolean holdsAt(double[] point) {
        return where == null || Math.abs(where.evaluate(point)) > 0;
    }
}
