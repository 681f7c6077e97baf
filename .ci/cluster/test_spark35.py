"""The same jar on Spark 3.5, which has Scala 2.12 and older Hadoop and Parquet."""

from pathlib import Path

from results import Results
from spark import Spark, gpu_settings


def test_two_tasks_share_a_gpu_and_the_report_is_written(
    sweep: Path, fake_gpu: Path, local_nd4j: Results, tmp_path: Path
) -> None:
    spark = Spark.install("3.5.10")
    with spark.cluster(tmp_path, "--workers", "1", "--cores", "2", "--gpus", "1") as cluster:
        settings = gpu_settings(0.5, fake_gpu) | {"spark.master": cluster.url}
        with spark.submit(tmp_path, settings, "run", sweep) as run:
            run.expect(0)
    results = Results(tmp_path / "results/checks")
    assert results.values("device") == {"fake-gpu:0"}
    results.expect_numbers_of(local_nd4j)
    results.expect_report()
