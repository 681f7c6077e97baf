package io.polyspline.regression;

import java.util.OptionalDouble;

/**
 * A penalty on roughness.
 *
 * @param weight empty if the data are to choose it
 */
public record Smoothing(OptionalDouble weight) {}
