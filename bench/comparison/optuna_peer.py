"""Optuna's grid sampler with its file storage, on an objective that costs nothing, with one process per core."""

from __future__ import annotations

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import optuna
from optuna.storages.journal import JournalFileBackend, JournalStorage

from comparison.peers import cores


def wall_seconds(count: int, work: Path) -> float:
    journal = work / "optuna.log"
    started = time.perf_counter()
    _study(journal, count)
    with ProcessPoolExecutor(cores(), multiprocessing.get_context("spawn")) as pool:
        list(pool.map(_work, [journal] * cores(), [count] * cores()))
    wall = time.perf_counter() - started
    if len({trial.params.get("seed") for trial in _study(journal, count).trials}) < count:
        raise RuntimeError("Optuna left part of its grid out")
    return wall


def _study(journal: Path, count: int) -> optuna.Study:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    return optuna.create_study(
        study_name="trivial",
        storage=JournalStorage(JournalFileBackend(str(journal))),
        sampler=optuna.samplers.GridSampler({"seed": list(range(count))}),
        load_if_exists=True,
    )


def _work(journal: Path, count: int) -> None:
    _study(journal, count).optimize(lambda trial: trial.suggest_int("seed", 0, count))
