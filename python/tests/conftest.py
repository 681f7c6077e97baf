import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def frame():
    """A sine with noise of 0.1."""
    random = np.random.default_rng(1)
    x = random.random(200)
    return pd.DataFrame({"x": x, "y": np.sin(6 * x) + 0.1 * random.standard_normal(200)})
