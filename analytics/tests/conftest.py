"""Real results, written by the Java side. POLYSPLINE names another command than the checkout's launcher."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

SWEEP = f"""
problems:
  wave: {{function: sin(3*r) * exp(-t), domain: {{r: [1, 3], t: [-2, 0.5]}}}}
  cube: {{function: x*y + cos(2*z) + x^2*z, domain: {{x: [0, 1], y: [-1, 2], z: [0, 2]}}}}
  engine: {{data: '{ROOT}/sweeps/torque.csv', inputs: [rpm, load], output: torque, validation: 0.2}}
  tide: {{data: tide.csv, inputs: [time, load], output: depth, timezone: Europe/Berlin}}
  smooth: {{data: '{ROOT}/sweeps/torque.csv', inputs: [rpm, load], output: torque}}
  rod: {{domain: {{x: [0, 1]}}, source: exp(x), boundary: [{{dirichlet: 0}}]}}
grids:
  - {{problem: smooth}}
  - {{problem: sine, degree: [0, 1, 3], splines: [4, 8, 16], cells: 4, epochs: 20, snapshots: 2}}
  - {{problem: [wave, cube, engine, tide, rod], degree: [1, 2], splines: 3, cells: 4, epochs: 10, ridge: 1e-6}}
"""


@pytest.fixture(scope="session")
def polyspline() -> Callable[..., str]:
    def run(*arguments: object, code: int = 0) -> str:
        command = [os.environ.get("POLYSPLINE", str(ROOT / "polyspline")), *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=900, check=False)
        assert done.returncode == code, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def results(tmp_path_factory: pytest.TempPathFactory, polyspline: Callable[..., str]) -> Path:
    """A directory with trials in one to three dimensions, failures and summaries, placed as the docs have it."""
    home = tmp_path_factory.mktemp("home")
    directory = home / "results" / "quick"
    sweep = home / "sweep.yaml"
    sweep.write_text(SWEEP)
    rows = (f"2024-03-{day} 12:00,{day % 7},{day**0.5 * (1 + day % 7) ** 2}\n" for day in range(1, 32))
    (home / "tide.csv").write_text("time,load,depth\n" + "".join(rows))
    polyspline("run", sweep, "--out", directory)
    endless = ("--set", "epochs=10000000", "--timeout", "0.001", "--no-report")
    polyspline("run", sweep, "--out", directory, *endless, code=1)
    return directory
