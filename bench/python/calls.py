"""The wall time of calls from Python: small fits beside scikit-learn's Gaussian process, and a session's trials."""

import argparse
import multiprocessing
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from statistics import median

import numpy as np
import pandas as pd
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

import polyspline as ps

ROWS = 200
CALLS = 12


def draw(inputs: int, seed: int) -> pd.DataFrame:
    """A wave with a bump, and noise of 0.3 of its deviation."""
    random = np.random.default_rng(seed)
    x = random.random((ROWS, inputs))
    exact = np.sin(2 * np.pi * x[:, 0]) + 2 * np.exp(-30 * ((2 * x - 1) ** 2).mean(axis=1))
    return pd.DataFrame(x).add_prefix("x").assign(y=exact + 0.3 * exact.std() * random.standard_normal(ROWS))


def ours(frame: pd.DataFrame) -> None:
    ps.fit(frame, output="y", progress=False)


def gaussian_process(frame: pd.DataFrame) -> None:
    """Matern 5/2 with a length per input, by maximum likelihood, as in bench/fit."""
    shape = kernels.Matern(length_scale=[0.3] * (frame.shape[1] - 1), nu=2.5)
    model = GaussianProcessRegressor(kernels.ConstantKernel() * shape + kernels.WhiteKernel(0.01), normalize_y=True)
    model.fit(frame.drop(columns="y").to_numpy(), frame["y"].to_numpy())


def seconds(fit: Callable[[pd.DataFrame], None], frame: pd.DataFrame) -> float:
    start = time.perf_counter()
    fit(frame)
    return time.perf_counter() - start


def one_process(inputs: int, seed: int) -> list[list[float]]:
    """Each call's seconds, ours and the peer's. Every call has new rows, and both get the same."""
    warnings.simplefilter("ignore")  # The Gaussian process warns of every length that reaches its bound.
    frames = [draw(inputs, CALLS * seed + call) for call in range(CALLS)]
    # The peer goes first, so that it does not share the cores with Java's compiler.
    peers = [seconds(gaussian_process, frame) for frame in frames]
    return [[seconds(ours, frame) for frame in frames], peers]


def fits(processes: int) -> None:
    print("| Inputs | Call | `ps.fit`, ms | Gaussian process, ms | Ratio | Worst ratio |")
    print("|--:|---|--:|--:|--:|--:|")
    for inputs in (1, 2):
        runs = []
        for seed in range(processes):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as new:
                runs.append(new.submit(one_process, inputs, seed).result())
        for name, calls in (("First", slice(1)), ("Second", slice(1, 2)), ("Later", slice(2, None))):
            own, peer = np.median(np.array(runs)[:, :, calls], axis=2).T
            ratios = own / peer
            print(
                f"| {inputs} | {name} | {1e3 * median(own):,.0f} | {1e3 * median(peer):,.0f} "
                f"| {median(ratios):.2f} | {max(ratios):.2f} |"
            )


def session(calls: int) -> None:
    added = []
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        with ps.Session(out=out, progress=False) as opened:
            opening = time.perf_counter() - start
            for seed in range(calls):
                start = time.perf_counter()
                rows = opened.train([{"problem": "kinks", "degree": 2, "splines": 16, "cells": 4, "seed": seed}])
                added.append(time.perf_counter() - start - rows["seconds"].sum())
    print(f"\n| Opening a session, s | What each of {calls} calls adds to its trial, median ms |\n|--:|--:|")
    print(f"| {opening:.1f} | {1e3 * median(added):.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one process and few calls, to see that it runs")
    quick = parser.parse_args().quick
    fits(processes=1 if quick else 5)
    session(calls=3 if quick else 100)


if __name__ == "__main__":
    main()
