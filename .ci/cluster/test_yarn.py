"""The YARN recipe on a mini YARN cluster."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from processes import started
from results import Results
from spark import JAR, SHORT_LIVED, TOP, Spark
from yarn import Yarn, running_yarn

Submit = Callable[..., str]


@pytest.fixture(scope="module")
def yarn(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Yarn]:
    with running_yarn(tmp_path_factory.mktemp("yarn")) as running:
        yield running


@pytest.fixture
def submit(spark: Spark, yarn: Yarn, tmp_path: Path) -> Submit:
    def run(variables: dict[str, str], code: int, *command: object, options: str = "") -> str:
        environment = spark.environment(tmp_path) | {
            "HADOOP_CONF_DIR": str(yarn.settings),
            "JAVA_TOOL_OPTIONS": " ".join(SHORT_LIVED),
            "POLYSPLINE_JAR": str(JAR),
            # Spark is on the node already, as it is on most clusters.
            "POLYSPLINE_SPARK_OPTIONS": f"--conf spark.yarn.jars=local:{spark.home}/jars/* {options}",
        }
        with started([TOP / "deploy/yarn/submit.sh", *command], tmp_path, environment | variables) as submitted:
            return submitted.expect(code)

    return run


def driver_wrote(yarn: Yarn, output: str, stream: str) -> str:
    return yarn.logs(re.findall(r"application_\d+_\d+", output)[0], stream)


def test_client_mode_with_a_gpu(
    submit: Submit, stalling_gpu: Path, sweep: Path, local_cpu: Results, tmp_path: Path
) -> None:
    options = f"--jars {stalling_gpu} --conf spark.executorEnv.CUDA_VISIBLE_DEVICES=3"
    output = submit({"DEPLOY_MODE": "client", "EXECUTORS": "1"}, 0, "run", sweep, "--no-report", options=options)
    assert "Trained 26 trials" in output
    # Although the default file system is HDFS, a path without a scheme is local.
    results = Results(tmp_path / "results/checks")
    assert results.values("device") == {"gpu:3"}
    results.expect_numbers_of(local_cpu)


def test_cluster_mode_and_again_with_nothing_to_train(
    submit: Submit, yarn: Yarn, sweep: Path, local_cpu: Results, tmp_path: Path
) -> None:
    for file in (sweep, sweep.with_name("measured.csv")):
        yarn.files.put(f"in/{file.name}", file.read_bytes())
    variables = {"POLYSPLINE_GPU": "no", "EXECUTORS": "1"}
    command = ["run", "hdfs:///in/sweep.yaml", "--out", "hdfs:///out"]

    assert "Trained 26 trials" in driver_wrote(yarn, submit(variables, 0, *command), "stdout")
    results = yarn.files.download("out", tmp_path)
    results.expect_numbers_of(local_cpu)
    results.expect_report()

    output = submit(variables, 0, *command, "--no-report")
    assert "final status: SUCCEEDED" in output
    assert "nothing to train" in driver_wrote(yarn, output, "stderr")


def test_cluster_mode_fails_on_bad_input(submit: Submit, yarn: Yarn) -> None:
    output = submit({"POLYSPLINE_GPU": "no", "EXECUTORS": "1"}, 1, "run", "hdfs:///absent.yaml", "--out", "hdfs:///no")
    assert "final status: FAILED" in output
    assert "absent.yaml" in driver_wrote(yarn, output, "stderr")
