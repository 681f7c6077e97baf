package io.polyspline.quadrature;

import io.polyspline.space.FineSpace;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The quadrature of every box and face of a grid, following the knots. */
public final class MeshRules {
    private final @Nullable Panels[] panels;
    private final int degree;
    /** [axis][box]. */
    private final int[][] intervals;
    /** [axis][interval][the whole, the lower end, the upper end]. */
    private final AxisRule[][][] rules;

    private final TensorRule rule;

    /** Rules for data with the given panels per axis, times polynomials of the given degree along each axis. */
    public MeshRules(FineSpace space, IntFunction<@Nullable Panels> panelsOfAxis, int degree) {
        this.degree = degree;
        int dimension = space.grid().dimension();
        panels = new Panels[dimension];
        intervals = space.grid().intervalTable();
        rules = new AxisRule[dimension][][];
        for (int axis = 0; axis < dimension; axis++) {
            panels[axis] = panelsOfAxis.apply(axis);
            rules[axis] = new AxisRule[space.grid().intervals(axis)][];
            for (int interval = 0; interval < rules[axis].length; interval++) {
                rules[axis][interval] = new AxisRule[] {
                    new AxisRule(space.basis()), new AxisRule(space.basis()), new AxisRule(space.basis())
                };
            }
        }
        rule = new TensorRule(space.basis());
    }

    public void moveTo(double[][] knots) {
        for (int axis = 0; axis < knots.length; axis++) {
            for (int interval = 0; interval < rules[axis].length; interval++) {
                double from = knots[axis][interval];
                double to = knots[axis][interval + 1];
                rules[axis][interval][0].cover(from, to, panels[axis], degree);
                rules[axis][interval][1].placeAtEnd(from, to, 0);
                rules[axis][interval][2].placeAtEnd(from, to, 1);
            }
        }
    }

    /** A box's rule, valid until the next call. */
    public TensorRule onBox(int box) {
        for (int axis = 0; axis < rules.length; axis++) {
            rule.axes[axis] = rules[axis][intervals[axis][box]][0];
        }
        return rule;
    }

    /** The rule of a box's lower (side 0) or upper face on an axis, valid until the next call. */
    public TensorRule onFace(int box, int axis, int side) {
        onBox(box).axes[axis] = rules[axis][intervals[axis][box]][1 + side];
        return rule;
    }
}
