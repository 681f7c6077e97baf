package io.polyspline.form;

import org.jspecify.annotations.Nullable;

/**
 * How good a fit is, in the problem's own units. A figure that does not apply is null.
 *
 * @param loss the training MSE, or the Ritz energy
 * @param validationMse for regression with held-out points
 * @param l2Error against the true function, where known
 * @param h1Error the same in the H1 seminorm
 * @param error the root of validationMse, else l2Error, else the root of the training MSE
 */
public record Figures(
        double loss,
        @Nullable Double validationMse,
        @Nullable Double l2Error,
        @Nullable Double h1Error,
        @Nullable Double error) {}
