"""Runs a peer as its user would run a sweep: one process per core, each with one thread, the costliest trials first."""

from __future__ import annotations

import importlib
import multiprocessing
import os
import time
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

from comparison.model import Basis, Trial
from comparison.problems import problem_of

Peer = Literal["jax", "numpy"]

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false"}


@dataclass(frozen=True)
class Outcome:
    """A trial's `error`, as polyspline defines it, and its times in seconds."""

    error: float
    seconds: float
    compiling: float = 0.0


@dataclass(frozen=True)
class Run:
    """The outcomes of a sweep, and its wall time from the start of its first process."""

    outcomes: dict[Trial, Outcome]
    wall: float


def fastest(runs: Sequence[Run]) -> Run:
    """The least time for each trial and for the whole. Compilation is the first run's, since later ones cache it."""
    outcomes = {
        trial: replace(first, seconds=min(run.outcomes[trial].seconds for run in runs))
        for trial, first in runs[0].outcomes.items()
    }
    return Run(outcomes, min(run.wall for run in runs))


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_peer(peer: Peer, trials: Sequence[Trial], work: Path) -> Run:
    """Trains the trials. `work` holds their data, and JAX's compiled code for a later run."""
    same_shape = defaultdict(list)
    for trial in sorted(trials, key=lambda t: -t.epochs * (t.cells * (t.degree + 1) + 30) ** 2):
        same_shape[trial.degree, trial.splines, trial.cells, trial.epochs].append(trial)

    # The workers inherit this, and read it when they load their libraries. polyspline's runs must not see it.
    before = dict(os.environ)
    os.environ.update(_ONE_THREAD)
    started = time.perf_counter()
    try:
        with ProcessPoolExecutor(cores(), multiprocessing.get_context("spawn")) as pool:
            groups = list(pool.map(partial(_train_group, peer, work), same_shape.values()))
    finally:
        os.environ.clear()
        os.environ.update(before)
    return Run({trial: outcome for group in groups for trial, outcome in group}, time.perf_counter() - started)


def _train_group(peer: Peer, work: Path, trials: list[Trial]) -> list[tuple[Trial, Outcome]]:
    module = importlib.import_module(f"comparison.{peer}_peer")
    if peer == "jax":
        module.keep_compiled_code(work / "compiled")
    outcomes = []
    for trial in trials:
        problem = problem_of(trial, work)
        basis = Basis(problem.domain, trial.degree, trial.splines)
        started = time.perf_counter()
        train = module.prepare(trial, basis, problem)
        compiled = time.perf_counter()
        fit = train()
        seconds = time.perf_counter() - compiled
        outcomes.append((trial, Outcome(problem.error(basis, fit), seconds, compiled - started)))
    return outcomes
