import math

import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
from matplotlib.figure import Figure

from polyspline_analytics import Network

# 1 + 2x + 3y on [-1, 1] x [-1, 1]
PLANE = {"degree": 1, "cells": 1, "knots": [[-1, 1], [-1, 1]], "gates": [1, 1, 1, 1], "experts": [1, 2, 3]}


def test_closed_forms() -> None:
    plane = Network.from_row(PLANE)

    assert plane.predict([[0.5, -1], [0, 0]]) == pytest.approx([-1, 1])
    assert plane.gradient([0.5, -1]) == pytest.approx(np.array([[2, 3]]))
    assert plane.integrate(power=2) == pytest.approx(4 + 16 / 3 + 12)
    assert plane.integrate(moment={"x": 1}, over={"y": (0, 1)}) == pytest.approx(4 / 3)


def test_refuses_points_and_boxes_outside_the_domain() -> None:
    plane = Network.from_row(PLANE)

    with pytest.raises(ValueError, match="row 1"):
        plane.predict([[0, 0], [0, 1.5]])
    with pytest.raises(ValueError, match="row 0"):
        plane.predict([[np.nan, 0]])
    with pytest.raises(ValueError, match="not a rising range of x"):
        plane.integrate(over={"x": (0, 2)})
    with pytest.raises(ValueError, match="no axis 'z'"):
        plane.integrate(moment={"z": 1})


@pytest.mark.parametrize(
    ("change", "need"),
    [
        ({"knots": [[1, -1], [-1, 1]]}, "rising knots"),
        ({"gates": [1, 1, 1, 0.5]}, "sum to 1"),
        ({"experts": [1, 2]}, "one expert per cell and term"),
    ],
)
def test_refuses_what_is_no_network(change: dict[str, object], need: str) -> None:
    with pytest.raises(ValueError, match=need):
        Network.from_row(PLANE | change)


@pytest.mark.parametrize(("dimension", "degree"), [(1, 0), (1, 12), (2, 3), (3, 2)])
def test_scipy_gets_the_same_function(dimension, degree):
    random = np.random.default_rng(degree)
    knots = [np.r_[axis, axis + np.geomspace(1e-7, 2, 3 + axis)] for axis in range(dimension)]
    gates = random.dirichlet(np.ones(3), math.prod(map(len, knots))).T
    network = Network(degree, 3, knots, gates, random.normal(size=(3, math.comb(degree + dimension, degree))))
    places = [np.r_[axis, axis[:-1] + 0.3 * np.diff(axis)] for axis in knots]
    points = np.stack(np.meshgrid(*places), axis=-1).reshape(-1, dimension)

    spline = network.to_scipy()

    np.testing.assert_allclose(spline(points), network.predict(points), rtol=0, atol=1e-11)
    assert np.isnan(spline(points[:1] - 1))


@pytest.mark.parametrize("table", [dict, pd.DataFrame, polars.DataFrame, pyarrow.table])
def test_columns_go_by_name_in_any_table(table):
    plane = Network.from_row(PLANE | {"axes": ["x", "y"]})

    assert plane.predict(table({"y": [1.0], "x": [0.5]})) == pytest.approx([5])


def test_plots_a_curve_or_contours():
    plane = Network.from_row(PLANE | {"axes": ["cost $", "$y"]})

    curve = plane.plot(at={"cost $": 0.5}, ax=Figure().subplots())
    contours = plane.plot(ax=Figure().subplots())

    y, values = curve.lines[0].get_data()
    assert values == pytest.approx(2 + 3 * y)
    assert (curve.get_xlabel(), curve.get_title()) == ("$y", "cost $ = 0.5")
    assert (contours.collections[0].zmin, contours.collections[0].zmax) == pytest.approx((-4, 6))
    with pytest.raises(ValueError, match="no axis 'z'"):
        plane.plot("z")
