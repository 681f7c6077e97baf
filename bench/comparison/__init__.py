"""Times polyspline beside the same training written in JAX and NumPy, and its sweeps beside Optuna's."""
