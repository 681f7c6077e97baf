"""Best error against training seconds: the full grid, the three searches, and Optuna's TPE over the same candidates."""

import argparse
import math
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

import optuna

import polyspline as ps

EPOCHS = 500
BUDGETS = {"1/30": 1 / 30, "1/10": 1 / 10, "1/3": 1 / 3, "1": 1.0}


class Trial(NamedTuple):
    id: str
    seconds: float
    error: float
    parameters: int
    is_sound: bool


@dataclass(frozen=True)
class Case:
    problem: str
    space: dict[str, list[float]]
    target: float

    @property
    def candidates(self) -> int:
        return math.prod(len(values) for values in self.space.values())


CASES = [
    Case(
        "kinks",
        {
            "degree": [0, 1, 2, 3],
            "splines": [8, 16, 32, 64],
            "cells": [2, 4, 8, 16],
            "learning_rate": [0.002, 0.005, 0.02],
        },
        target=2e-2,
    ),
    Case(
        "slit",
        {"degree": [0, 1, 2], "splines": [3, 6, 9], "cells": [2, 4, 8], "learning_rate": [0.003, 0.02]},
        target=5e-3,
    ),
]


@contextmanager
def new_session() -> Iterator[ps.Session]:
    """On an empty directory, in the same warm JVM. One trial runs at a time, so none is charged for another."""
    with tempfile.TemporaryDirectory() as out, ps.Session(out=out, master="local[1]", progress=False) as session:
        yield session


def train(session: ps.Session, grid: dict[str, object]) -> list[Trial]:
    """A grid's trials, round by round and the costliest first. A stored trial is charged the time that it took."""
    rows = session.train([grid])
    if "halving" in grid:
        # A survivor's seconds include its earlier rounds.
        candidates = rows.groupby([name for name, values in grid.items() if isinstance(values, list)])
        rows["seconds"] -= candidates["seconds"].shift(fill_value=0)
    if "target" not in grid:
        rows = rows.sort_values(["epochs", "seconds"], ascending=[True, False])
    figures = rows[["trial_id", "seconds", "error", "parameters"]].assign(is_sound=rows["suspect"].isna())
    return [Trial(*row) for row in figures.itertuples(index=False)]


def seconds(trials: Iterable[Trial]) -> float:
    return sum(trial.seconds for trial in trials)


def best_error(trials: list[Trial], budget: float = math.inf) -> float:
    """The least error among the trials that have finished within the budget."""
    best = math.inf
    for trial in trials:
        budget -= trial.seconds
        if budget < -1e-9:
            break
        best = min(best, trial.error)
    return best


def smallest(trials: list[Trial], target: float) -> Trial | None:
    meeting = [trial for trial in trials if trial.is_sound and trial.error <= target]
    return min(meeting, key=lambda trial: (trial.parameters, trial.error), default=None)


def tpe(session: ps.Session, case: Case, fixed: dict[str, object], seed: int, asks: int) -> list[Trial]:
    """TPE sees each setting as an ordered index and minimises the log error. A repeated suggestion costs it nothing."""
    trials: dict[str, Trial] = {}

    def objective(suggestion: optuna.Trial) -> float:
        chosen = {name: values[suggestion.suggest_int(name, 0, len(values) - 1)] for name, values in case.space.items()}
        (trial,) = train(session, {**fixed, **chosen})
        trials.setdefault(trial.id, trial)
        return math.log(trial.error)

    optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed)).optimize(objective, n_trials=asks)
    return list(trials.values())


def compare(case: Case, seed: int, epochs: int) -> dict[str, list[Trial]]:
    fixed: dict[str, object] = {"problem": case.problem, "seed": seed, "epochs": epochs}
    grid = {**fixed, **case.space}
    with new_session() as session:
        runs = {"full grid": train(session, grid)}
        for count in (case.candidates // 10, case.candidates // 3):
            runs[f"sample: {count}"] = train(session, {**grid, "sample": count, "sample_seed": seed})
        runs[f"target: {case.target}"] = train(session, {**grid, "target": case.target})
        runs["Optuna TPE"] = tpe(session, case, fixed, seed, asks=case.candidates // 2)
    # Survivors go on from their last round only if they are not stored already.
    for factor in (2, 3, 4):
        with new_session() as session:
            runs[f"halving: {factor}"] = train(session, {**grid, "halving": factor})
    return runs


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for cells in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(cells) + " |")
    print()


def report(case: Case, epochs: int, seeds: list[dict[str, list[Trial]]]) -> None:
    def each(method: str, figure: Callable[[list[Trial], list[Trial]], float]) -> list[float]:
        return [figure(runs[method], runs["full grid"]) for runs in seeds]

    def to_the_end(method: str) -> list[str]:
        times = each(method, lambda trials, grid: seconds(trials) / seconds(grid))
        errors = each(method, lambda trials, grid: best_error(trials) / best_error(grid))
        early = each(method, lambda trials, grid: best_error(trials, seconds(grid) / 3) / best_error(grid))
        return [
            method,
            f"{median(len(runs[method]) for runs in seeds):.0f}",
            f"{median(seconds(runs[method]) for runs in seeds):.2f}",
            f"{median(best_error(runs[method]) for runs in seeds):.2e}",
            f"{median(times):.2f} ({max(times):.2f})",
            f"{median(errors):.2f} ({max(errors):.2f})",
            f"{sum(ratio <= 2 for ratio in early)} of {len(seeds)}",
        ]

    def within(method: str, share: float) -> str:
        error = median(each(method, lambda trials, grid: best_error(trials, share * seconds(grid))))
        return f"{error:.2e}" if math.isfinite(error) else "none"

    print(f"### {case.problem}: {case.candidates} candidates, {epochs} epochs, {len(seeds)} seeds\n")
    print("Each method to its end: the median over the seeds, and in brackets the worst.\n")
    header = ["method", "trials", "seconds", "best error", "time / grid's", "error / grid's"]
    print_table([*header, "within 2x after 1/3 of grid's time"], [to_the_end(method) for method in seeds[0]])
    print("The median best error after a share of the grid's time. As in `run`, the costliest trials come first.\n")
    print_table(
        ["method", *BUDGETS], [[method, *(within(method, share) for share in BUDGETS.values())] for method in seeds[0]]
    )
    target = f"target: {case.target}"
    picks = [(smallest(runs[target], case.target), smallest(runs["full grid"], case.target)) for runs in seeds]
    same = sum(ours == grids for ours, grids in picks)
    met = sum(grids is not None for _, grids in picks)
    print(f"`{target}` gave the full grid's answer for {same} of {len(seeds)} seeds; a network met it for {met}.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one seed and few epochs, to see that it runs")
    options = parser.parse_args()
    seeds, epochs = (1, 30) if options.quick else (10, EPOCHS)
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    for case in CASES:
        # An unused seed, so that the grid, which runs first, is not charged for the JIT compiler's warming up.
        with new_session() as session:
            train(session, {"problem": case.problem, "seed": 0, "epochs": epochs, **case.space})
        results = []
        for seed in range(1, seeds + 1):
            print(f"{case.problem}, seed {seed} of {seeds}", file=sys.stderr)
            results.append(compare(case, seed, epochs))
        report(case, epochs, results)


if __name__ == "__main__":
    main()
