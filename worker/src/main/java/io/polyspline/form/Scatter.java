package io.polyspline.form;

import io.polyspline.network.Spline;
import java.io.Serializable;

/**
 * What a smoothed fit knows of its own uncertainty, in the output's units.
 *
 * @param standardError of the fit, over its domain: the 95% band is the fit plus and minus 1.96 times this
 * @param noise the root mean square distance of a row from the true function
 * @param freedom the effective number of parameters
 */
public record Scatter(Spline standardError, double noise, double freedom) implements Serializable {}
