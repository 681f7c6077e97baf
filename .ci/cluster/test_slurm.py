"""The Slurm recipe under Slurm, which also runs standalone/submit.sh and find-gpus.sh."""

import re
from collections.abc import Iterator
from pathlib import Path

import pytest
from results import Results
from slurm import Slurm, running_slurm
from spark import JAR, SHORT_LIVED, TOP, Spark

RECIPE = TOP / "deploy/slurm/sweep.sh"


@pytest.fixture(scope="module")
def slurm(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Slurm]:
    with running_slurm(tmp_path_factory.mktemp("slurm")) as running:
        yield running


@pytest.fixture
def user(spark: Spark, tmp_path: Path) -> Iterator[dict[str, str]]:
    """The variables of a user who has unpacked the archive."""
    home = tmp_path / "polyspline"
    home.mkdir()
    (home / "deploy").symlink_to(TOP / "deploy")
    (home / JAR.name).symlink_to(JAR)
    (tmp_path / "node").mkdir()
    yield {
        "SPARK_HOME": str(spark.home),
        "POLYSPLINE_HOME": str(home),
        "TMPDIR": str(tmp_path / "node"),
        "SPARK_LOCAL_DIRS": str(tmp_path),
        "JAVA_TOOL_OPTIONS": " ".join(SHORT_LIVED),
    }
    assert not list(tmp_path.glob("spark-*/spark-defaults.conf")), "the cluster's secret was left behind"


def with_binding(jar: Path) -> dict[str, str]:
    return {"POLYSPLINE_SPARK_OPTIONS": f"--jars {jar} --conf spark.scheduler.maxRegisteredResourcesWaitingTime=5min"}


def test_two_nodes_without_gpus(
    slurm: Slurm, user: dict[str, str], sweep: Path, local_cpu: Results, tmp_path: Path
) -> None:
    job = slurm.submit(tmp_path, user, "--gpus-per-node=0", "--cpus-per-task=1", "--mem=4G", RECIPE, "run", sweep)
    output = job.expect("COMPLETED")
    assert "Trained 26 trials" in output
    assert "error:" not in output
    results = Results(tmp_path / "results/checks")
    results.expect_numbers_of(local_cpu)
    results.expect_report()
    workers = [log.read_text() for log in tmp_path.glob("spark-*/worker-*.log")]
    assert ["-Xmx2048M" in log for log in workers] == [True, True]
    assert not list(tmp_path.glob("node/spark-*"))


def test_a_job_with_gpus_that_runs_out_of_time_is_finished_by_the_next(
    slurm: Slurm, user: dict[str, str], stalling_gpu: Path, sweep: Path, local_cpu: Results, tmp_path: Path
) -> None:
    user |= with_binding(stalling_gpu)
    line = ["--nodes=1", RECIPE, "run", sweep, "--no-report"]
    results = Results(tmp_path / "results/checks")
    both = {"gpu:0", "gpu:1"}

    def gpus_used() -> set[object]:
        """The trial that stalls may be the only one that its GPU gets."""
        stored = results.values("device") if list(results.directory.glob("trials/*")) else set()
        return stored | {gpu.name for gpu in tmp_path.glob("stalled/*")}

    # So short a sweep makes two tasks, which Spark may put on one GPU unless each needs a whole one.
    options = f"{user['POLYSPLINE_SPARK_OPTIONS']} --conf spark.task.resource.gpu.amount=1"
    stalling = user | {"STALL": str(tmp_path / "stalled"), "POLYSPLINE_SPARK_OPTIONS": options}
    first = slurm.submit(tmp_path, stalling, *line)
    first.script.await_that("work on both GPUs", lambda: gpus_used() == both or first.has_ended())
    # A limit set at the start could come before the first row, on a slow machine.
    slurm.call("scontrol", "update", f"job={first.number}", "EndTime=now+2")
    assert re.search("DUE TO TIME LIMIT.*same command", first.expect("TIMEOUT"), re.DOTALL)
    kept = len(results.select("trial_id"))
    assert 0 < kept < 26

    assert f"Trained {26 - kept} trial" in slurm.submit(tmp_path, user, *line).expect("COMPLETED")
    assert gpus_used() == both
    results.expect_numbers_of(local_cpu)


def test_doctor_examines_each_gpu(slurm: Slurm, user: dict[str, str], fake_gpu: Path, tmp_path: Path) -> None:
    output = slurm.submit(tmp_path, user | with_binding(fake_gpu), "--nodes=1", RECIPE, "doctor").expect("COMPLETED")
    assert sorted(re.findall(r"device +(\S+)", output)) == ["fake-gpu:0", "fake-gpu:1"]
    assert len(re.findall(r"nd4j engine +ok", output)) == 2
    assert "2 checked, and no fault found." in output
