"""The sweep file, its data and the results on HDFS and on S3."""

import json
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import pytest
from remotes import MADE_UP_SECRET, Remote, hdfs, s3
from results import Results
from spark import Spark

LEASE_SECONDS = 10
ENDLESS_TRIAL = "  - {problem: slit, degree: 2, splines: 16, cells: 16, epochs: 1000000}\n"


@pytest.mark.parametrize("file_system", [hdfs, s3])
def test_a_killed_run_is_resumed_once_its_lease_ends(
    file_system: Callable[[Path], AbstractContextManager[Remote]],
    spark: Spark,
    sweep: Path,
    local_cpu: Results,
    tmp_path: Path,
) -> None:
    with file_system(tmp_path) as remote:
        remote.put("in/measured.csv", sweep.with_name("measured.csv").read_bytes())
        remote.put("in/whole.yaml", sweep.read_bytes())
        remote.put("in/part.yaml", (sweep.read_text().replace("seed: 1..3", "seed: 1") + ENDLESS_TRIAL).encode())
        settings = remote.settings | {
            "spark.polyspline.lease": f"{LEASE_SECONDS}s",
            "spark.polyspline.checkpoint": "1s",
        }
        part = ["run", f"{remote.uri}/in/part.yaml", "--out", f"{remote.uri}/out"]
        whole = ["run", f"{remote.uri}/in/whole.yaml", "--out", f"{remote.uri}/out"]

        def status() -> tuple[str, int, int]:
            with spark.submit(tmp_path, settings, "status", f"{remote.uri}/out", "--json") as asked:
                answer = json.loads(next(line for line in asked.expect(0).splitlines() if line.startswith("{")))
            return answer["state"], answer["done"], answer["remaining"]

        with spark.submit(tmp_path, settings, *part) as killed:
            killed.await_that("a flush", lambda: remote.files_under("out/trials"))
            killed.await_that("a checkpoint", lambda: remote.files_under("out/.work/checkpoints"))
            with spark.submit(tmp_path, settings, *whole) as rival:
                assert "in use by another run" in rival.expect(2)
            state, done, remaining = status()
            assert state == "running"
            assert remaining > 0
        time.sleep(LEASE_SECONDS)
        kept = len(remote.download("out", tmp_path / "killed").select("trial_id"))
        assert status() == ("stopped", kept, done + remaining - kept)

        with spark.submit(tmp_path, settings, *whole) as resumed:
            assert f"Trained {26 - kept} trials" in resumed.expect(0)
        results = remote.download("out", tmp_path / "resumed")

    results.expect_numbers_of(local_cpu)
    results.expect_report()
    for file in [killed.log, rival.log, resumed.log, *results.directory.rglob("*")]:
        assert file.is_dir() or MADE_UP_SECRET.encode() not in file.read_bytes(), file
