"""LSGD-Adam in NumPy as the paper states it: a dense feature matrix, its normal equations, and gradients by hand."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from comparison.model import Array, Basis, Fit, Rows, Trial, adam, added, outer, schedule, softmax, start, surrogate
from comparison.problems import Regression, Ritz

_COMPLEX_STEP = 1e-30

# A block of the feature matrix stays in the cache between being made and being multiplied.
_BLOCK_ROWS = 4096
_DENSE_NODES = 20


class _Part(NamedTuple):
    """Rows with what both passes of an epoch need: per factor the hats, the polynomials and the partition."""

    rows: Rows
    nodes: Array
    corner_gates: Array
    factors: list[tuple[Array, Array, Array]]


class _Epoch(NamedTuple):
    loss: float
    experts: Array
    knot_gradient: Array
    gate_gradient: Array


def prepare(trial: Trial, basis: Basis, problem: Regression | Ritz) -> Callable[[], Fit]:
    """The training of one trial. There is nothing to compile."""
    return lambda: _train(trial, basis, problem)


def _train(trial: Trial, basis: Basis, problem: Regression | Ritz) -> Fit:
    epoch = _regression(trial, basis, problem) if isinstance(problem, Regression) else _ritz(trial, basis, problem)
    widths, logits = ((values, 0.0, 0.0) for values in start(basis, trial.cells, trial.seed))
    width_state: tuple[Array, ...] = widths
    gate_state: tuple[Array, ...] = logits
    lengths = np.diff(basis.domain)
    least, best = np.inf, Fit(None, None, None)
    for rate, step in zip(*schedule(trial), strict=True):
        knots, gates = basis.knots(np, width_state[0]), softmax(np, gate_state[0])
        result = epoch(knots, gates)
        if result.loss < least:
            least, best = result.loss, Fit(knots, gates, result.experts)
        by_width = np.cumsum(result.knot_gradient[:, :0:-1], axis=1)[:, ::-1] * lengths
        width_state = adam(np, width_state, _through_softmax(np.diff(knots) / lengths, by_width), rate, step)
        gate_state = adam(np, gate_state, _through_softmax(gates, result.gate_gradient), rate, step)
    return best


def _through_softmax(shares: Array, gradient: Array) -> Array:
    return shares * (gradient - (shares * gradient).sum(axis=1, keepdims=True))


def _part(basis: Basis, gates: Array, rows: Rows, factors: list[tuple[Array, Array]]) -> _Part:
    nodes = basis.nodes(rows.boxes)
    corner_gates = gates.T.take(nodes, axis=1, mode="clip")
    return _Part(rows, nodes, corner_gates, [(h, p, np.einsum("cn,acn->an", h, corner_gates)) for h, p in factors])


def _features(part: _Part) -> Array:
    first, *others = (outer(share, terms) for _, terms, share in part.factors)
    return sum(others, first)


def _solve(matrix: Array, load: Array, ridge: float, cells: int) -> tuple[Array, Array]:
    """The experts and their adjoint. The matrix is singular, so the shift grows until Cholesky succeeds."""
    shift, diagonal = ridge, matrix.diagonal().copy()
    while True:
        np.fill_diagonal(matrix, diagonal + shift)
        factor, failed = lapack.dpotrf(matrix.T, lower=True, clean=False)
        if not failed:
            break
        shift = max(10 * shift, 1e-16 * diagonal.max())
    experts = lapack.dpotrs(factor, load, lower=True)[0]
    adjoint = lapack.dpotrs(factor, -shift * experts, lower=True)[0]
    return experts.reshape(cells, -1), adjoint.reshape(cells, -1)


def _backward(part: _Part, experts: Array, adjoint: Array, node_count: int) -> tuple[float, Array, list[Array]]:
    """The loss, its gradient in the gates, and per factor its gradient in the partition."""
    rows = part.rows
    both = np.stack([experts, adjoint])
    at_points = [both @ terms for _, terms, _ in part.factors]
    u, v = added(np.einsum("an,fan->fn", factor[2], each) for factor, each in zip(part.factors, at_points, strict=True))
    force = rows.weight * (u - rows.target) - rows.load
    forces = np.stack([force - rows.weight * v, -force])
    by_shares = [np.einsum("fn,fan->an", forces, each) for each in at_points]
    by_gates = sum(
        _scatter(hats, part.nodes, node_count, by_share)
        for (hats, _, _), by_share in zip(part.factors, by_shares, strict=True)
    )
    return float(np.sum(surrogate(rows, u, 0.0))), by_gates, by_shares


def _scatter(hats: Array, nodes: Array, node_count: int, values: Array) -> Array:
    """The matrix of all hats (nodes, points) times the transposed values: dense while that is small."""
    corners, count = nodes.shape
    if node_count <= _DENSE_NODES:
        dense = np.zeros((node_count, count))
        dense[nodes, np.arange(count)] = hats
        return dense @ values.T
    starts = np.arange(0, nodes.size + 1, corners)
    return sparse.csc_array((hats.T.ravel(), nodes.T.ravel(), starts), shape=(node_count, count)) @ values.T


def _regression(trial: Trial, basis: Basis, problem: Regression) -> Callable[[Array, Array], _Epoch]:
    x, y = problem.points()
    terms = basis.polynomials(np, x)
    blocks = [slice(first, first + _BLOCK_ROWS) for first in range(0, y.size, _BLOCK_ROWS)]

    def part(knots: Array, gates: Array, block: slice) -> _Part:
        points = [axis[block] for axis in x]
        boxes = [np.searchsorted(k[1:-1], axis, side="right") for k, axis in zip(knots, points, strict=True)]
        rows = Rows(points, boxes, target=y[block])
        return _part(basis, gates, rows, [(basis.hats(np, knots, rows), terms[:, block])])

    def epoch(knots: Array, gates: Array) -> _Epoch:
        parts = [part(knots, gates, block) for block in blocks]
        matrix, load = 0.0, 0.0
        for each in parts:
            features = _features(each)
            matrix, load = matrix + features @ features.T, load + features @ each.rows.target
        experts, adjoint = _solve(matrix, load, trial.ridge, trial.cells)

        loss, by_knots, by_gates = 0.0, np.zeros_like(knots), np.zeros_like(gates)
        for each in parts:
            part_loss, part_gates, [by_share] = _backward(each, experts, adjoint, len(gates))
            loss += part_loss
            by_gates += part_gates
            by_hats = np.einsum("acn,an->cn", each.corner_gates, by_share)
            for axis, box in enumerate(each.rows.boxes):
                # Moving a knot shifts the hats as moving the point the other way would, scaled by that knot's hat.
                by_x = np.einsum("cn,cn->n", by_hats, basis.hats(np, knots, each.rows, axis))
                right = by_x * (each.rows.x[axis] - knots[axis, box]) / np.diff(knots[axis])[box]
                by_knots[axis, 1:] -= np.bincount(box, right, basis.splines)
                by_knots[axis, :-1] -= np.bincount(box, by_x - right, basis.splines)
        return _Epoch(loss, experts, by_knots * (2 / y.size), by_gates * (2 / y.size))

    return epoch


def _ritz(trial: Trial, basis: Basis, problem: Ritz) -> Callable[[Array, Array], _Epoch]:
    # A point feels only the two knots of its box per axis, so all even and all odd knots can take a complex step at
    # once. That gives the exact gradient, moving quadrature included, from two evaluations per axis.
    dimension = len(basis.domain)
    steps = np.zeros((dimension, 2, dimension, basis.splines + 1), dtype=complex)
    for axis in range(dimension):
        steps[axis, 0, axis, 2:-1:2] = steps[axis, 1, axis, 1:-1:2] = 1j * _COMPLEX_STEP

    def epoch(knots: Array, gates: Array) -> _Epoch:
        all_rows = problem.rows(np, basis, knots, trial.penalty)
        parts = [_part(basis, gates, rows, basis.factors(np, knots, rows)) for rows in all_rows]
        matrix, load = 0.0, 0.0
        for each in parts:
            rows, features = each.rows, _features(each)
            matrix = matrix + (features * rows.weight) @ features.T
            load = load + (features * (rows.weight * rows.target + rows.load)).sum(axis=1)
        experts, adjoint = _solve(matrix, load, trial.ridge, trial.cells)
        losses, by_gates, _ = zip(*(_backward(each, experts, adjoint, len(gates)) for each in parts), strict=True)

        stepped, by_knots = knots + steps, np.zeros_like(knots)
        polynomials = np.stack([experts.T, adjoint.T]) @ gates.T
        for each, rows in zip(parts, problem.rows(np, basis, stepped, trial.penalty), strict=True):
            local = polynomials.take(each.nodes, axis=2).astype(complex)
            u, v = added(
                np.einsum("f...tn,...tn->f...n", np.einsum("ftcn,...cn->f...tn", local, hats), terms)
                for hats, terms in basis.factors(np, stepped, rows)
            )
            slopes = surrogate(rows, u, v).imag / _COMPLEX_STEP
            for axis, box in enumerate(rows.boxes):
                for parity in (0, 1):
                    by_knots[axis] += np.bincount(box + (box + parity) % 2, slopes[axis, parity], basis.splines + 1)
        return _Epoch(sum(losses), experts, by_knots, sum(by_gates))

    return epoch
