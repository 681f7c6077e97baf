package io.polyspline.train;

/** The values of the setting {@code optimizer}. */
enum Optimizer {
    /** LSGD-Adam, differentiating through the solve. */
    LSGD,
    /** LSGD-Adam, differentiating at fixed experts. */
    LSGD_CALLBACK,
    /** The best fit in the fine space, moving only the knots. */
    LIFTED
}
