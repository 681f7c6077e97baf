"""The paper's network and its Adam step, written once for both peers.

`xp` is numpy or jax.numpy. Points run along the last axis of every array, where both libraries vectorise.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Array: TypeAlias = Any


def added(terms: Iterable[Array]) -> Array:
    """The sum of one array or more. To a type checker, the built-in sum may be the number 0."""
    return sum(terms)


@dataclass(frozen=True)
class Trial:
    """The settings that the peers know, under the names of the result columns."""

    problem: str
    degree: int
    splines: int
    cells: int
    epochs: int
    learning_rate: float
    decay: float
    restart_every: int
    ridge: float
    penalty: float
    samples: int
    seed: int


class Rows(NamedTuple):
    """A part of the loss: the sum over points of weight (u - target)^2 / 2 - load u.

    u is the network, or its derivative along one axis. `x` and `boxes` hold one array per axis.
    """

    x: list[Array]
    boxes: list[Array]
    weight: Array = 1.0
    target: Array = 0.0
    load: Array = 0.0
    along: int | None = None


class Weights(NamedTuple):
    """What Adam moves: the logits of the interval widths (axes, splines) and of the gates (nodes, cells)."""

    widths: Array
    gates: Array


class Fit(NamedTuple):
    """A trained network: knots (axes, splines + 1), gates (nodes, cells) and experts (cells, terms)."""

    knots: Array
    gates: Array
    experts: Array


@dataclass(frozen=True)
class Basis:
    """Tensor-product hats and Legendre polynomials on a box."""

    domain: tuple[tuple[float, float], ...]
    degree: int
    splines: int

    @cached_property
    def exponents(self) -> list[tuple[int, ...]]:
        powers = itertools.product(range(self.degree + 1), repeat=len(self.domain))
        return [term for term in powers if sum(term) <= self.degree]

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.splines + 1,) * len(self.domain)

    @cached_property
    def _corner_offsets(self) -> Array:
        corners = np.indices((2,) * len(self.domain)).reshape(len(self.domain), -1, 1)
        return np.ravel_multi_index(tuple(corners), self.shape).astype(np.int32)

    def knots(self, xp: ModuleType, logits: Array) -> Array:
        lower, upper = np.array(self.domain).T[:, :, None]
        inner = lower + (upper - lower) * xp.cumsum(softmax(xp, logits), axis=1)[:, :-1]
        return xp.concatenate([lower, inner, upper], axis=1)

    def nodes(self, boxes: list[Array]) -> Array:
        """The nodes at the corners of each point's box: (corners, points)."""
        first = boxes[0]
        for box in boxes[1:]:
            first = first * (self.splines + 1) + box
        return first + self._corner_offsets

    def hats(self, xp: ModuleType, knots: Array, rows: Rows, along: int | None = None) -> Array:
        """The hats of each point's box, or their derivatives along an axis: (..., corners, points)."""
        product = None
        for axis, (x, box) in enumerate(zip(rows.x, rows.boxes, strict=True)):
            left = knots[..., axis, :].take(box, axis=-1, mode="clip")
            slope = (1 / (knots[..., axis, 1:] - knots[..., axis, :-1])).take(box, axis=-1, mode="clip")
            rise = (x - left) * slope
            pair = xp.stack([-slope, slope] if axis == along else [1 - rise, rise], axis=-2)
            product = pair if product is None else outer(product, pair)
        return product

    def polynomials(self, xp: ModuleType, x: list[Array], along: int | None = None) -> Array:
        """The terms at each point, or their derivatives along an axis: (..., terms, points)."""
        product = 1.0
        for axis, (lower, upper) in enumerate(self.domain):
            t = (2 * x[axis] - lower - upper) / (upper - lower)
            values, slopes = [0 * t, 0 * t + 1], [0 * t, 0 * t]
            for k in range(self.degree):
                slopes.append(slopes[-2] + (2 * k + 1) * 2 / (upper - lower) * values[-1])
                values.append((2 * k + 1) / (k + 1) * t * values[-1] - k / (k + 1) * values[-2])
            factors = slopes if axis == along else values
            product = product * xp.stack([factors[1 + term[axis]] for term in self.exponents], axis=-2)
        return product

    def factors(self, xp: ModuleType, knots: Array, rows: Rows) -> list[tuple[Array, Array]]:
        """Pairs of hats and polynomials whose products sum to the rows' basis functions: two for a derivative."""
        terms = self.polynomials(xp, rows.x)
        if rows.along is None:
            return [(self.hats(xp, knots, rows), terms)]
        slopes = self.polynomials(xp, rows.x, rows.along)
        return [(self.hats(xp, knots, rows, rows.along), terms), (self.hats(xp, knots, rows), slopes)]


def outer(left: Array, right: Array) -> Array:
    """Per point, every product of a left and a right row."""
    product = left[..., :, None, :] * right[..., None, :, :]
    return product.reshape(*product.shape[:-3], -1, product.shape[-1])


def softmax(xp: ModuleType, logits: Array) -> Array:
    powers = xp.exp(logits - logits.max(axis=1, keepdims=True))
    return powers / powers.sum(axis=1, keepdims=True)


def start(basis: Basis, cells: int, seed: int) -> Weights:
    """Even knots, and each gate near its own place. In several dimensions the cells must fill a square grid."""
    dimension = len(basis.domain)
    side = round(cells ** (1 / dimension))
    if side**dimension != cells:
        raise ValueError(f"the peers need a square number of cells, not {cells}")
    nodes = np.indices(basis.shape).reshape(dimension, -1, 1) * (side / basis.splines)
    centres = np.indices((side,) * dimension).reshape(dimension, 1, -1) + 0.5
    squared = np.minimum(((nodes - centres) ** 2).sum(axis=0), 4)
    noise = np.random.default_rng(seed).standard_normal((math.prod(basis.shape), cells))
    return Weights(np.zeros((dimension, basis.splines)), -2 * squared + 0.1 * noise)


def schedule(trial: Trial) -> tuple[Array, Array]:
    """Per solve, the learning rate and Adam's step count, which is 1 after each restart."""
    epoch = np.arange(trial.epochs + 1)
    rates = trial.learning_rate * np.where(epoch >= trial.epochs // 2, trial.decay, 1.0)
    return rates, (epoch % trial.restart_every if trial.restart_every else epoch) + 1.0


def adam(xp: ModuleType, state: tuple[Array, ...], gradient: Array, rate: Array, step: Array) -> tuple[Array, ...]:
    """One step on (values, mean gradient, mean squared gradient)."""
    values, mean, square = state
    mean = (0.9 * (step > 1)) * mean + 0.1 * gradient
    square = (0.999 * (step > 1)) * square + 0.001 * gradient * gradient
    return values - rate / (1 - 0.9**step) * mean / (xp.sqrt(square / (1 - 0.999**step)) + 1e-7), mean, square


def surrogate(rows: Rows, u: Array, adjoint: Array) -> Array:
    """Per point, a function whose gradient at fixed experts is that of the loss through the solve.

    With M c = b solved and M v = -ridge c, that gradient is the loss's own less v times the gradient of M c - b.
    """
    misfit = u - rows.target
    return rows.weight * misfit * (misfit / 2 - adjoint) - rows.load * (u - adjoint)


def predict(basis: Basis, fit: Fit, x: list[Array]) -> Array:
    boxes = [np.searchsorted(knots[1:-1], points, side="right") for knots, points in zip(fit.knots, x, strict=True)]
    [(hats, terms)] = basis.factors(np, fit.knots, Rows(x, boxes))
    return np.einsum("cn,cnt,tn->n", hats, (fit.gates @ fit.experts)[basis.nodes(boxes)], terms)
