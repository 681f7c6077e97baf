import numpy as np
import pytest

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
