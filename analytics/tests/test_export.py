"""`export --format bspline` in SciPy, which knows nothing of us."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import NdBSpline

SWEEP = """
problems:
  root: {function: sqrt(x), domain: {x: [0, 1]}}
  edge: {function: abs(x - 0.005), domain: {x: [0, 1]}}
  cube: {function: exp(x*y) * cos(z), domain: {x: [0, 1], y: [-1, 1], z: [2, 3]}}
grids:
  - {problem: root, target: 1e-10}
  - {problem: slit, target: 1e-4}
  - {problem: edge, optimizer: lifted, degree: 1, splines: 2, cells: 3}
  - {problem: cube, degree: 2, splines: 2, cells: 3, epochs: 5}
"""


@pytest.fixture(scope="module")
def graded(tmp_path_factory, polyspline):
    home = tmp_path_factory.mktemp("graded")
    (home / "sweep.yaml").write_text(SWEEP)
    polyspline("run", home / "sweep.yaml", "--out", home / "out", "--no-report")
    return home


@pytest.mark.parametrize(("problem", "grading"), [("root", 1e6), ("slit", 100), ("edge", 100), ("cube", 1)])
def test_scipy_agrees_with_predict_in_every_interval(graded, polyspline, problem, grading):
    exported = json.loads(polyspline("export", graded / "out", "--problem", problem, "--format", "bspline"))
    knots = [np.array(axis) for axis in exported["t"]]
    shape = [len(axis) - degree - 1 for axis, degree in zip(knots, exported["k"], strict=True)]
    spline = NdBSpline(tuple(knots), np.reshape(exported["c"], shape), tuple(exported["k"]))

    ends = [np.unique(axis) for axis in knots]
    assert np.diff(ends[0]).max() >= grading * np.diff(ends[0]).min()
    places = [np.r_[axis, axis[:-1] + 0.3 * np.diff(axis)] for axis in ends]
    points = np.stack(np.meshgrid(*places), axis=-1).reshape(-1, len(knots))
    pd.DataFrame(points, columns=exported["axes"]).to_csv(graded / "points.csv", index=False)
    printed = polyspline("predict", graded / "out", "--problem", problem, "--points", graded / "points.csv")
    predicted = np.loadtxt(io.StringIO(printed), delimiter=",", skiprows=1)[:, -1]
    np.testing.assert_allclose(spline(points), predicted, rtol=0, atol=1e-12)
