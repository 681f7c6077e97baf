"""Executors that the cluster takes away, and GPUs that fail. Two workers have one core and one made-up GPU each."""

import os
import re
import signal
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

import pytest
from processes import Child
from results import Results
from spark import HERE, Cluster, Spark, binding_jar, gpu_settings

SWEEP = "grids: [{problem: sine, degree: 1, splines: 32, cells: 1..32, epochs: 5}]"
EACH_TRIAL_ONCE = [(cells,) for cells in range(1, 33)]

# A third loss that counted would record a trial as failed.
LOSSES = 3


@dataclass(frozen=True)
class Site:
    spark: Spark
    cluster: Cluster
    binding: Path

    def run(self, scratch: Path, wait: str) -> AbstractContextManager[Child]:
        """Runs the sweep with the faults that files in `scratch` ask for; see UnluckyBinding."""
        (scratch / "sweep.yaml").write_text(SWEEP)
        settings = gpu_settings(1, self.binding) | {
            "spark.master": self.cluster.url,
            "spark.cores.max": 2,
            "spark.scheduler.minRegisteredResourcesRatio": 1,
            "spark.scheduler.maxRegisteredResourcesWaitingTime": "5min",
            "spark.decommission.enabled": "true",
            "spark.executorEnv.FAULTS": scratch,
            "spark.polyspline.executorWait": wait,
        }
        return self.spark.submit(scratch, settings, "run", "sweep.yaml", "--out", "out", "--no-report")

    def decommission_in_mid_trial(self, run: Child, scratch: Path) -> int:
        """Does to the executor that holds the trial what a spot market does: a notice, and then the end."""
        run.await_that("the trial", lambda: list(scratch.glob("held-*")))
        (held,) = scratch.glob("held-*")
        held.unlink()
        pid = int(held.name.removeprefix("held-"))
        log = Path(f"/proc/{pid}/cwd").resolve() / "stderr"
        os.kill(pid, signal.SIGPWR)
        run.await_that("the notice", lambda: "Will exit when finished decommissioning" in log.read_text())
        return pid


@pytest.fixture(scope="module", params=["4.3.0", "3.5.10"])
def site(request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory) -> Iterator[Site]:
    spark = Spark.install(request.param)
    binding = binding_jar(HERE / "UnluckyBinding.java", tmp_path_factory.mktemp("binding"))
    with spark.cluster(tmp_path_factory.mktemp("cluster"), "--workers", "2", "--gpus", "1") as cluster:
        yield Site(spark, cluster, binding)


def test_a_broken_gpu_and_repeated_decommissioning_fail_no_trial(site: Site, tmp_path: Path) -> None:
    (tmp_path / "broken-0").touch()
    (tmp_path / "hold").touch()
    earlier = site.cluster.executor_logs(worker=1)
    with site.run(tmp_path, wait="5min") as run:
        for loss in range(1, LOSSES + 1):
            executor = site.decommission_in_mid_trial(run, tmp_path)
            if loss < LOSSES:
                (tmp_path / "hold").touch()
            os.kill(executor, signal.SIGKILL)
        output = run.expect(0)
    assert len(re.findall("Lost executor.*decommission", output)) == LOSSES
    assert len(re.findall("taken out of use.*Error code: .214.", output)) == 1
    assert len(site.cluster.executor_logs(worker=1) - earlier) == 1, "the broken GPU got a second executor"
    results = Results(tmp_path / "out")
    assert results.select("cells") == EACH_TRIAL_ONCE
    assert results.values("device") == {"1"}
    assert not list(tmp_path.glob("out/failures/*"))


@pytest.mark.parametrize("site", ["4.3.0"], indirect=True)
def test_with_every_gpu_broken_the_run_stops_and_can_be_resumed(site: Site, tmp_path: Path) -> None:
    for gpu in (0, 1):
        (tmp_path / f"broken-{gpu}").touch()
    with site.run(tmp_path, wait="2s") as run:
        assert re.search("No executor with a working device.*Error code: .214..*same command", run.expect(1))
    assert not list(tmp_path.glob("out/failures/*"))
    with site.spark.submit(tmp_path, {}, "run", "sweep.yaml", "--out", "out", "--no-report") as run:
        run.expect(0)
    assert Results(tmp_path / "out").select("cells") == EACH_TRIAL_ONCE
