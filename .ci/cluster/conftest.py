import math
import shutil
from pathlib import Path

import pytest
from spark import HERE, TOP, Spark, binding_jar

pytest.register_assert_rewrite("results")

from results import Results  # noqa: E402


@pytest.fixture(scope="session")
def spark() -> Spark:
    return Spark.install("4.3.0")


@pytest.fixture(scope="session")
def sweep(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """sweep.yaml, with its data beside it."""
    folder = tmp_path_factory.mktemp("sweep")
    rows = "".join(f"{t},{math.tanh(t / 20 - 4)}\n" for t in range(200))
    (folder / "measured.csv").write_text("t,y\n" + rows)
    return Path(shutil.copy(HERE / "sweep.yaml", folder))


@pytest.fixture(scope="session")
def fake_gpu(tmp_path_factory: pytest.TempPathFactory) -> Path:
    source = TOP / "driver/src/test/java/io/polyspline/gpu/FakeGpuBinding.java"
    return binding_jar(source, tmp_path_factory.mktemp("fake-gpu"))


@pytest.fixture(scope="session")
def stalling_gpu(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return binding_jar(HERE / "StallingBinding.java", tmp_path_factory.mktemp("stalling-gpu"))


def run_locally(spark: Spark, sweep: Path, engine: str) -> Results:
    out = sweep.parent / engine
    with spark.submit(sweep.parent, {}, "run", sweep, "--out", out, "--engine", engine, "--no-report") as run:
        assert "Trained 26 trials" in run.expect(0)
    assert Results(out).values("engine") == {engine}
    return Results(out)


@pytest.fixture(scope="session")
def local_cpu(spark: Spark, sweep: Path) -> Results:
    return run_locally(spark, sweep, "cpu")


@pytest.fixture(scope="session")
def local_nd4j(spark: Spark, sweep: Path) -> Results:
    return run_locally(spark, sweep, "nd4j")
