"""Runs every workload with polyspline and with each peer, and prints the tables."""

from __future__ import annotations

import argparse
import os
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from comparison import optuna_peer, product, workloads
from comparison.model import Trial
from comparison.peers import Outcome, Run, cores, fastest, run_peer

# A peer draws its own starting gates, and its own points for a function, so errors agree only about this well.
_SAME_ERROR = 3.0

# A shared machine's speed drifts over minutes, so on the paper's sweep the contenders take turns and keep their best.
_ROUNDS = 3


class Race(NamedTuple):
    """The same trials, as each contender trained them."""

    ours: Run
    jax: Run
    numpy: Run


def _ours(sweep: Path, work: Path) -> Run:
    print(f"{sweep.stem}...", file=sys.stderr)
    return product.run(sweep, work).as_run(product.warm_seconds(sweep))


def _race(sweep: Path, work: Path) -> Race:
    ours = _ours(sweep, work)
    return Race(ours, run_peer("jax", list(ours.outcomes), work), run_peer("numpy", list(ours.outcomes), work))


def _table(title: str, header: list[str], rows: Iterable[list[str]]) -> None:
    print(f"\n### {title}\n")
    for cells in header, ["---"] * len(header), *rows:
        print("| " + " | ".join(cells) + " |", flush=True)


def _training_row(title: str, race: Race, wanted: Callable[[Trial], bool]) -> list[str]:
    trials = [trial for trial in race.ours.outcomes if wanted(trial)]
    ours, jax, numpy = (sum(run.outcomes[trial].seconds for trial in trials) for run in race)
    ours_compiling, jax_compiling, _ = (sum(run.outcomes[trial].compiling for trial in trials) for run in race)
    ratios = [
        statistics.median(run.outcomes[t].error / race.ours.outcomes[t].error for t in trials) for run in race[1:]
    ]
    agree = all(1 / _SAME_ERROR < ratio < _SAME_ERROR for ratio in ratios)
    return [
        title.format(len(trials)),
        f"{ours:.2f} ({ours + ours_compiling:.2f})",
        f"{jax:.2f} ({jax + jax_compiling:.1f})",
        f"{numpy:.1f}",
        f"{jax / ours:.1f}",
        f"{numpy / ours:.1f}",
        ", ".join(f"{ratio:.2f}" for ratio in ratios) + ("" if agree else " DIFFERENT"),
    ]


def _training(paper: Race, large: dict[str, Race]) -> None:
    rows = [
        _training_row("The paper's {} regression trials", paper, lambda trial: trial.problem in ("sine", "kinks")),
        _training_row("slit", paper, lambda trial: trial.problem == "slit"),
        *(_training_row(title, race, lambda _: True) for title, race in large.items()),
    ]
    header = ["Workload", "polyspline", "JAX", "NumPy", "JAX / ours", "NumPy / ours", "Peers' error / ours"]
    _table("Training, in core-seconds: without compilation (and with it)", header, rows)


def _whole_sweep(sweep: Path, paper: Race, first_jax: Run, work: Path) -> None:
    ours = paper.ours.wall
    walls = {
        "polyspline, with Spark and the report": ours,
        "JAX": first_jax.wall,
        "JAX, with its compiled code cached on disk": paper.jax.wall,
        "NumPy": paper.numpy.wall,
    }
    rows = ([name, f"{wall:.1f}", f"{wall / ours:.1f}"] for name, wall in walls.items())
    _table(f"The paper's {len(paper.ours.outcomes)} trials, from start to end", ["", "Seconds", "Over ours"], rows)
    product.plan_seconds(sweep, work)
    print(f"\n`plan` answers in {statistics.median(product.plan_seconds(sweep, work) for _ in range(3)):.2f} s.")


def _fresh_over_warm(rounds: list[Race]) -> None:
    """Each round's two runs follow one another, so that the machine's drift cancels."""
    ratios = [
        1 + sum(o.compiling for o in outcomes) / sum(o.seconds for o in outcomes)
        for outcomes in (race.ours.outcomes.values() for race in rounds)
    ]
    print(f"\nA fresh run's training over the warm time, by round: {', '.join(f'{ratio:.2f}' for ratio in ratios)}.")


def _first_to_reach(mse: float, outcomes: Iterable[Outcome]) -> str:
    attempts = list(outcomes)
    seconds = [outcome.seconds for outcome in attempts if outcome.error**2 <= mse]
    return f"{min(seconds):.3f}" if seconds else f"not reached ({min(o.error for o in attempts) ** 2:.1e})"


def _to_tolerance(quick: bool, work: Path) -> None:
    adam, lifted = workloads.ladders(quick, work)
    runs = [_ours(lifted, work), *_race(adam, work)]
    _table(
        "Core-seconds of the cheapest trial that reaches a validation MSE on kinks, without compilation",
        ["MSE", "polyspline, lifted", "polyspline, lsgd", "JAX", "NumPy"],
        ([f"{mse:g}", *(_first_to_reach(mse, run.outcomes.values()) for run in runs)] for mse in (1e-6, 1e-12)),
    )


def _machinery(quick: bool, work: Path) -> None:
    few, many = (100, 1000) if quick else (2000, 50_000)
    walls = [("Optuna, grid sampler, journal file", few, optuna_peer.wall_seconds(few, work))]
    for count in few, many:
        walls.append(("polyspline", count, product.run(workloads.trivial(count, work), work, "--no-report").wall))
    rows = ([name, f"{count:,}", f"{wall:.1f}", f"{count / wall:,.0f}"] for name, count, wall in walls)
    _table("Trivial trials, start-up included", ["", "Trials", "Seconds", "Trials a second"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/comparison/run", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small workloads, to see that it runs")
    quick = parser.parse_args().quick
    pinned = os.environ.get("OPENBLAS_CORETYPE")
    print(f"Measured on {cores()} cores" + (f", with OpenBLAS held to its {pinned} kernels." if pinned else "."))
    with tempfile.TemporaryDirectory() as directory:
        work = Path(directory)
        sweep = workloads.paper(quick, work)
        product.run(sweep, work)  # Fills the launcher's caches, as a user's first run does.
        rounds = [_race(sweep, work) for _ in range(2 if quick else _ROUNDS)]
        paper = Race(*(fastest(runs) for runs in zip(*rounds, strict=True)))
        _whole_sweep(sweep, paper, rounds[0].jax, work)
        _fresh_over_warm(rounds)
        _training(paper, {title: _race(path, work) for title, path in workloads.large(quick, work).items()})
        _to_tolerance(quick, work)
        _machinery(quick, work)


if __name__ == "__main__":
    main()
