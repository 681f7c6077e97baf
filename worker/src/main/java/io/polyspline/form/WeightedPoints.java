package io.polyspline.form;

import io.polyspline.space.FineSpace;
import java.util.function.Function;

/**
 * A loss that is the mean of weight x squared residual, as flat arrays that nothing may change. It lets an engine do the
 * whole of an epoch, and lets trials of any size share one set of points.
 *
 * @param inputs [axis][point], rising along the first axis
 * @param outputs divided by {@code unit}
 * @param weights with a mean of 1
 * @param objectives gives the objective on these points in a space
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record WeightedPoints(
        double[] inputs, double[] outputs, double[] weights, double unit, Function<FineSpace, Objective> objectives) {}
