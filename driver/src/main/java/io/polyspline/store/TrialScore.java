package io.polyspline.store;

import org.jspecify.annotations.Nullable;

/**
 * The little of a stored trial that resuming and ranking need.
 *
 * @param error null for a PDE with no exact solution
 * @param penalty with {@code dirichlet}, says which losses of a PDE may be compared
 */
public record TrialScore(
        String trialId, String problem, @Nullable Double error, double loss, double penalty, String dirichlet) {}
