"""LSGD-Adam in JAX, in float64, with the whole training loop compiled as one scan.

The solve is not differentiated automatically: its adjoint is known, and costs one back-substitution. The normal matrix
comes from the paper's dense features or from one small Gram matrix per knot box, whichever takes less arithmetic.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import cho_solve

from comparison.model import (
    Array,
    Basis,
    Fit,
    Rows,
    Trial,
    Weights,
    adam,
    added,
    outer,
    schedule,
    softmax,
    start,
    surrogate,
)
from comparison.problems import Regression, Ritz

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_cpu_enable_async_dispatch", False)

# Measured: an addition in a scatter takes about as long as this many multiplications in a matrix product.
_SCATTER_COST = 12
_BLOCK_ROWS = 4096

_Parts = list[tuple[Rows, list[tuple[Array, Array]]]]


def keep_compiled_code(directory: Path) -> None:
    """Turns on JAX's persistent cache, so that a second run only traces."""
    jax.config.update("jax_compilation_cache_dir", str(directory))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)


def prepare(trial: Trial, basis: Basis, problem: Regression | Ritz) -> Callable[[], Fit]:
    """Compiles the training of one trial, unless one of the same shape came before, and returns it."""
    pde = problem if isinstance(problem, Ritz) else None

    def arguments() -> tuple[Array, ...]:
        points = None
        if isinstance(problem, Regression):
            x, y = problem.points()
            points = x, y, basis.polynomials(np, x)
        return start(basis, trial.cells, trial.seed), points, schedule(trial), trial.ridge, trial.penalty

    compiled = _train.lower(basis, pde, *arguments()).compile()
    return lambda: Fit(*(np.asarray(part) for part in compiled(*arguments())))


@partial(jax.jit, static_argnums=(0, 1))
def _train(
    basis: Basis, pde: Ritz | None, weights: Weights, points: Array, steps: Array, ridge: Array, penalty: Array
) -> Fit:
    if pde is None:
        x, y, terms = points
        scale = 2 / y.size
        search = "compare_all" if y.size <= _BLOCK_ROWS else "scan_unrolled"
    else:
        scale = 1

    def parts_on(knots: Array) -> _Parts:
        if pde is not None:
            return [(rows, basis.factors(jnp, knots, rows)) for rows in pde.rows(jnp, basis, knots, penalty)]
        inner = jax.lax.stop_gradient(knots[:, 1:-1])
        boxes = [jnp.searchsorted(k, axis, "right", method=search) for k, axis in zip(inner, x, strict=True)]
        rows = Rows(x, boxes, target=y)
        return [(rows, [(basis.hats(jnp, knots, rows), terms)])]

    def objective(weights: Weights) -> tuple[Array, tuple[Array, Fit]]:
        knots, gates = basis.knots(jnp, weights.widths), softmax(jnp, weights.gates)
        parts = parts_on(knots)
        frozen = [_normal_equations(basis, gates, rows, factors) for rows, factors in parts]
        matrix, load = jax.lax.stop_gradient([sum(each) for each in zip(*frozen, strict=True)])
        experts, adjoint = (each.reshape(gates.shape[1], -1) for each in _solve(matrix, load, ridge))
        polynomials = gates @ jnp.concatenate([experts, adjoint], axis=1)
        total = loss = 0.0
        for rows, factors in parts:
            local = _at_corners(basis, polynomials, rows)
            u, v = added((_interpolate(local, h).reshape(2, *p.shape) * p).sum(axis=1) for h, p in factors)
            total, loss = total + surrogate(rows, u, v).sum(), loss + surrogate(rows, u, 0.0).sum()
        return scale * total, (loss, Fit(knots, gates, experts))

    def epoch(carry: Array, step: Array) -> tuple[Array, None]:
        states, least, best = carry
        gradients, (loss, fit) = jax.grad(objective, has_aux=True)(Weights(*(state[0] for state in states)))
        best = jax.tree.map(lambda new, old: jnp.where(loss < least, new, old), fit, best)
        states = [adam(jnp, state, gradient, *step) for state, gradient in zip(states, gradients, strict=True)]
        return (states, jnp.fmin(loss, least), best), None

    states = [(values, jnp.zeros_like(values), jnp.zeros_like(values)) for values in weights]
    experts = jnp.zeros((weights.gates.shape[1], len(basis.exponents)))
    unset = Fit(jnp.zeros((len(basis.domain), basis.splines + 1)), weights.gates, experts)
    best: Fit = jax.lax.scan(epoch, (states, jnp.inf, unset), steps)[0][2]
    return best


def _at_corners(basis: Basis, nodal: Array, rows: Rows) -> Array:
    """Rows of a table of nodes, for each point's box: (corners, columns, points). One gather takes a whole box."""
    per_box = nodal[basis.nodes(_all_boxes(basis)).T]
    return jnp.moveaxis(per_box.at[_box_numbers(basis, rows)].get(mode="promise_in_bounds"), 0, -1)


def _all_boxes(basis: Basis) -> list[Array]:
    return list(np.indices((basis.splines,) * len(basis.domain)).reshape(len(basis.domain), -1))


def _box_numbers(basis: Basis, rows: Rows) -> Array:
    return sum(box * basis.splines**power for power, box in enumerate(reversed(rows.boxes)))


def _interpolate(at_corners: Array, hats: Array) -> Array:
    return sum(values * hat for values, hat in zip(at_corners, hats, strict=True))


def _normal_equations(
    basis: Basis, gates: Array, rows: Rows, factors: list[tuple[Array, Array]]
) -> tuple[Array, Array]:
    corners, count = factors[0][0].shape
    cells, terms = gates.shape[1], len(basis.exponents)
    boxes = basis.splines ** len(basis.domain)
    weight, force = (jnp.broadcast_to(a, count) for a in (rows.weight, rows.weight * rows.target + rows.load))

    dense_cost = count * (cells * terms) ** 2
    box_cost = _SCATTER_COST * count * (corners * terms) ** 2 + boxes * corners * (cells * terms) ** 2
    if dense_cost <= box_cost:
        corner_gates = _at_corners(basis, gates, rows)
        features = added(outer(_interpolate(corner_gates, h), p) for h, p in factors)
        return (features * weight) @ features.T, features @ force

    local, box = added(outer(h, p) for h, p in factors).T, _box_numbers(basis, rows)
    gram = _sum_per_box(local, local * weight[:, None], box, boxes).reshape(boxes, corners, terms, corners, terms)
    moments = jax.ops.segment_sum(local * force[:, None], box, boxes).reshape(boxes, corners, terms)
    box_gates = gates[basis.nodes(_all_boxes(basis)).T]
    half = jnp.einsum("bctdu,bde->bcteu", gram, box_gates)
    matrix = jnp.einsum("bca,bcteu->ateu", box_gates, half).reshape(cells * terms, -1)
    return matrix, jnp.einsum("bca,bct->at", box_gates, moments).ravel()


def _sum_per_box(left: Array, right: Array, box: Array, boxes: int) -> Array:
    """Sums each point's outer product into its box, a block at a time so that the products stay in the cache."""
    if len(box) <= _BLOCK_ROWS:
        return jax.ops.segment_sum(left[:, :, None] * right[:, None, :], box, boxes)
    spare = -len(box) % _BLOCK_ROWS
    blocks = [
        jnp.pad(a, [(0, spare)] + [(0, 0)] * (a.ndim - 1)).reshape(-1, _BLOCK_ROWS, *a.shape[1:])
        for a in (left, right, box)
    ]
    zeros = jnp.zeros((boxes, left.shape[1], right.shape[1]))

    def add(sums: Array, block: Array) -> tuple[Array, None]:
        return sums.at[block[2]].add(block[0][:, :, None] * block[1][:, None, :]), None

    return jax.lax.scan(add, zeros, blocks)[0]


def _solve(matrix: Array, load: Array, ridge: Array) -> tuple[Array, Array]:
    """The experts and their adjoint. The matrix is singular, so the shift grows until Cholesky succeeds."""

    def attempt(state: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        shift = state[0]
        factor = jax.lax.linalg.cholesky(matrix + shift * jnp.eye(len(load)), symmetrize_input=False)
        return jnp.maximum(10 * shift, 1e-16 * largest), shift, factor

    largest = matrix.diagonal().max()
    _, shift, factor = jax.lax.while_loop(
        lambda state: jnp.isnan(state[2][-1, -1]) & (state[1] < largest), attempt, (ridge, ridge, matrix * jnp.nan)
    )
    experts = cho_solve((factor, True), load)
    return experts, cho_solve((factor, True), -shift * experts)
