package io.polyspline.form;

import org.jspecify.annotations.Nullable;

/**
 * How far a network can be trusted. The fields are those of a trial's result, and null where they do not apply.
 *
 * @param score the best estimate of how wrong it is, in the output's units
 * @param suspect one sentence on why it should not be used, and what to change
 */
public record Verdict(
        @Nullable Double score,
        @Nullable String suspect,
        @Nullable Double errorEstimate,
        @Nullable Double boundaryError) {}
