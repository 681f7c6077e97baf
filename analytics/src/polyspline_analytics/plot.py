"""Draws a network with Matplotlib."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib import dates, pyplot
from matplotlib.axes import Axes

from polyspline_analytics.spline import Array
from polyspline_analytics.units import Unit

if TYPE_CHECKING:
    from polyspline_analytics.network import Network

_POINTS_ALONG = {1: 1000, 2: 120}


def draw(
    network: Network,
    units: Mapping[str, Unit],
    free: list[str],
    held: Mapping[str, float],
    interval: float | None,
    ax: Axes | None,
) -> Axes:
    """A curve or contours over the `free` axes, with the others at their `held` coordinates."""
    if len(free) not in _POINTS_ALONG or len(set(free)) < len(free):
        raise ValueError("a plot goes along one axis, or over two different ones")
    ax = ax or pyplot.subplots(layout="constrained")[1]
    lines = [_line(network, name, _POINTS_ALONG[len(free)]) for name in free]
    grid = np.meshgrid(*lines)
    points = pd.DataFrame({**held, **{name: values.ravel() for name, values in zip(free, grid, strict=True)}})
    shown = [units[name].for_plots(line) for name, line in zip(free, lines, strict=True)]
    values = network.predict(points).reshape(grid[0].shape)
    if len(free) == 2:
        ax.figure.colorbar(ax.contourf(*shown, values, levels=20), ax=ax)
    else:
        (curve,) = ax.plot(shown[0], values)
        if interval is not None:
            band = network.predict(points, interval=interval)
            ax.fill_between(shown[0], band["lower"], band["upper"], color=curve.get_color(), alpha=0.25, linewidth=0)
    # A name is text, whatever dollar signs it has.
    for name, axis in zip(free, (ax.xaxis, ax.yaxis), strict=False):
        axis.set_label_text(units[name].label(name), parse_math=False)
        if units[name].step == "day":
            axis.set_major_formatter(dates.ConciseDateFormatter(axis.get_major_locator()))  # type: ignore[no-untyped-call]
    if fixed := [f"{name} = {_brief(units[name], value)}" for name, value in held.items() if name not in free]:
        ax.set_title(", ".join(fixed), parse_math=False)
    return ax


def _line(network: Network, name: str, count: int) -> Array:
    """Even steps, and as many again that crowd where the knots do."""
    knots = network.knots[network.axes.index(name)]
    graded = np.interp(np.linspace(0, knots.size - 1, count), np.arange(knots.size), knots)
    return np.unique(np.concatenate([np.linspace(knots[0], knots[-1], count), graded]))


def _brief(unit: Unit, value: float) -> str:
    return unit.format(value) if unit.step else f"{value:.4g}"
