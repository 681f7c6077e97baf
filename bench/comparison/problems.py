"""The problems as the peers see them: points to fit, or quadrature rows that move with the knots."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType

import numpy as np

from comparison.model import Array, Basis, Fit, Rows, Trial, predict

_BOUNDARY_POINTS = 6


def kinks(x: Array) -> Array:
    return abs(np.sin(3 * np.pi * x**2)) + abs(np.cos(5 * np.pi * x**2))


_FUNCTIONS = {"sine": lambda x: np.sin(2 * np.pi * x), "kinks": kinks}


@dataclass(frozen=True)
class Regression:
    """Rows of inputs on the unit box, with the output last. Training sees outputs of root mean square 1."""

    training: Array
    validation: Array

    @property
    def domain(self) -> tuple[tuple[float, float], ...]:
        return ((0.0, 1.0),) * int(self.training.shape[1] - 1)

    @property
    def scale(self) -> float:
        return float(np.sqrt(np.mean(self.training[:, -1] ** 2)))

    def points(self) -> tuple[list[Array], Array]:
        """Sorted along the first axis, which keeps gathers and scatters in the cache."""
        *x, y = np.ascontiguousarray(self.training[np.argsort(self.training[:, 0])].T)
        return x, y / self.scale

    def error(self, basis: Basis, fit: Fit) -> float:
        *x, y = self.validation.T
        return float(np.sqrt(np.mean((self.scale * predict(basis, fit, x) - y) ** 2)))


@dataclass(frozen=True)
class Ritz:
    """A PDE whose `rows(xp, basis, knots, penalty)` sum to its energy."""

    domain: tuple[tuple[float, float], ...]
    rows: Callable[[ModuleType, Basis, Array, Array], list[Rows]]
    exact: Callable[..., Array]

    def error(self, basis: Basis, fit: Fit) -> float:
        """The L2 error, by a Gauss rule on each eighth of each knot interval."""
        ends = [np.interp(np.arange(8 * basis.splines + 1) / 8, np.arange(basis.splines + 1), k) for k in fit.knots]
        rules = [_gauss(axis, 4) for axis in ends]
        x = [grid.ravel() for grid in np.meshgrid(*(points for points, _, _ in rules), indexing="ij")]
        weight = np.prod(np.meshgrid(*(weights for _, weights, _ in rules), indexing="ij"), axis=0).ravel()
        return float(np.sqrt(weight @ (predict(basis, fit, x) - self.exact(np, *x)) ** 2))


@cache
def _unit_rule(order: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def _gauss(ends: Array, order: int) -> tuple[Array, Array, Array]:
    """The points, weights and intervals of a Gauss rule on each interval between the ends."""
    nodes, weights = _unit_rule(order)
    left, width = ends[..., :-1, None], (ends[..., 1:] - ends[..., :-1])[..., None]
    shape = (*ends.shape[:-1], -1)
    intervals = np.repeat(np.arange(ends.shape[-1] - 1), order)
    return (left + width * nodes).reshape(shape), (width * weights).reshape(shape), intervals


def _poisson_rows(xp: ModuleType, basis: Basis, knots: Array, penalty: Array) -> list[Rows]:
    x, weight, box = _gauss(knots[..., 0, :], basis.degree + 1)
    ends = Rows([knots[..., 0, :: basis.splines]], [np.array([0, basis.splines - 1])], 2 * penalty)
    return [Rows([x], [box], weight, along=0), Rows([x], [box], 0.0, load=2 * weight), ends]


def _slit_solution(xp: ModuleType, x: Array, y: Array) -> Array:
    """sqrt(r) sin(theta / 2), in a form that complex steps can pass through."""
    return xp.sqrt((xp.sqrt(x * x + y * y) - x) / 2)


def _slit_rows(xp: ModuleType, basis: Basis, knots: Array, penalty: Array) -> list[Rows]:
    across, up = knots[..., 0, :], knots[..., 1, :]
    (x, x_weight, x_box), (y, y_weight, y_box) = _gauss(across, basis.degree + 2), _gauss(up, basis.degree + 2)
    i, j = np.indices((x_box.size, y_box.size)).reshape(2, -1)
    inside = Rows([x[..., i], y[..., j]], [x_box[i], y_box[j]], x_weight[..., i] * y_weight[..., j])

    # The Dirichlet part of the lower edge starts at the tip; intervals left of it shrink to nothing.
    low, low_weight, box = _gauss(xp.where(across.real > 0, across, 0), _BOUNDARY_POINTS)
    top, top_weight, _ = _gauss(across, _BOUNDARY_POINTS)
    side, side_weight, _ = _gauss(up, _BOUNDARY_POINTS)
    zero, first, last = 0 * top, 0 * box, 0 * box + basis.splines - 1
    edges = [(top, zero + 1), (zero - 1, side), (zero + 1, side)]
    boundary = Rows(
        [xp.concatenate(axis, axis=-1) for axis in zip((low, zero), *edges, strict=True)],
        [np.concatenate([box, box, first, last]), np.concatenate([first, last, box, box])],
        2 * penalty * xp.concatenate([low_weight, top_weight, side_weight, side_weight], axis=-1),
        xp.concatenate([zero, *(_slit_solution(xp, *edge) for edge in edges)], axis=-1),
    )
    return [inside._replace(along=0), inside._replace(along=1), boundary]


_PDES = {
    "poisson1d": Ritz(((0.0, 1.0),), _poisson_rows, lambda xp, x: x * (1 - x)),
    "slit": Ritz(((-1.0, 1.0), (0.0, 1.0)), _slit_rows, _slit_solution),
}


def problem_of(trial: Trial, data: Path) -> Regression | Ritz:
    """A built-in, or else the rows that the benchmark has saved under the problem's name."""
    if trial.problem in _PDES:
        return _PDES[trial.problem]
    if trial.problem in _FUNCTIONS:
        x = np.random.default_rng(trial.seed).random((2, trial.samples))
        return Regression(*np.stack([x, _FUNCTIONS[trial.problem](x)], axis=-1))
    with np.load(data / f"{trial.problem}.npz") as saved:
        return Regression(saved["training"], saved["validation"])
