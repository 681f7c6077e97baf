package io.polyspline.network;

import org.jspecify.annotations.Nullable;

/** A function with a gradient. An instance may keep scratch space, so use it from one thread only. */
@FunctionalInterface
public interface Field {
    /** Returns the value at a point, and writes the gradient there unless {@code gradient} is null. */
    double evaluate(double[] point, double @Nullable [] gradient);
}
