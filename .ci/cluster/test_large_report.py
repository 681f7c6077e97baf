"""The report on so many trials that executors read the files. Fewer go through the driver."""

import shutil
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import pytest
from remotes import Remote, hdfs, s3
from results import Results
from spark import Spark

SEEDS = 12_500
SWEEP = f"grids: [{{problem: sine, degree: 0..1, splines: 1, cells: 1, epochs: 0, samples: 4, seed: 1..{SEEDS}}}]"


@pytest.fixture(scope="module")
def many(spark: Spark, tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("many")
    (folder / "many.yaml").write_text(SWEEP)
    with spark.submit(folder, {}, "run", "many.yaml", "--out", "out", "--no-report") as run:
        run.expect(0)
    return folder / "out"


def expect_every_trial_pooled(results: Results) -> None:
    results.expect_report()
    pooled = results.select("degree, seeds, error_best, error_worst", "summary/convergence")
    figures = ", ".join(f"{figure}(error) OVER (PARTITION BY degree)" for figure in ("count", "min", "max"))
    assert pooled == results.select(f"DISTINCT degree, {figures}")
    assert [row[1] for row in pooled] == [SEEDS, SEEDS]


def test_on_spark35(many: Path, tmp_path: Path) -> None:
    out = shutil.copytree(many, tmp_path / "out")
    with Spark.install("3.5.10").submit(tmp_path, {}, "report", out) as report:
        report.expect(0)
    expect_every_trial_pooled(Results(out))


@pytest.mark.parametrize("file_system", [hdfs, s3])
def test_on_a_remote_file_system(
    file_system: Callable[[Path], AbstractContextManager[Remote]], spark: Spark, many: Path, tmp_path: Path
) -> None:
    with file_system(tmp_path) as remote:
        for file in filter(Path.is_file, many.rglob("*")):
            remote.put(f"out/{file.relative_to(many)}", file.read_bytes())
        with spark.submit(tmp_path, remote.settings, "report", f"{remote.uri}/out") as report:
            report.expect(0)
        expect_every_trial_pooled(remote.download("out", tmp_path / "reported"))
