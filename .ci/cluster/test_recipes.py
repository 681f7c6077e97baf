"""The Slurm recipe on this machine, which also runs standalone/submit.sh and find-gpus.sh."""

import os
import re
from pathlib import Path

from processes import started
from spark import JAR, SHORT_LIVED, TOP, Spark

STAND_INS = {
    "hostname": "echo 127.0.0.1",
    "srun": 'while [ "${1#--}" != "$1" ]; do shift; done; exec "$@" >worker.log 2>&1',
}


def test_doctor_examines_each_gpu_of_a_slurm_job(spark: Spark, fake_gpu: Path, tmp_path: Path) -> None:
    for name, body in STAND_INS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    home = tmp_path / "polyspline"
    home.mkdir()
    (home / "deploy").symlink_to(TOP / "deploy")
    (home / JAR.name).symlink_to(JAR)
    job = {
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
        "TMPDIR": str(tmp_path),
        "SPARK_HOME": str(spark.home),
        "SPARK_DAEMON_JAVA_OPTS": " ".join(SHORT_LIVED),
        "POLYSPLINE_HOME": str(home),
        "SLURM_JOB_ID": "7",
        "SLURM_CPUS_PER_TASK": "6",
        "SLURM_GPUS_ON_NODE": "2",
        "CUDA_VISIBLE_DEVICES": "4,6",
    }
    settings = [f"spark.jars={JAR},{fake_gpu}", f"spark.executor.extraJavaOptions={' '.join(SHORT_LIVED)}"]
    options = [word for setting in settings for word in ("--conf", setting)]
    with started([home / "deploy/slurm/sweep.sh", "doctor", *options], tmp_path, job) as doctor:
        output = doctor.expect(0)
    assert sorted(re.findall(r"device +(\S+)", output)) == ["fake-gpu:4", "fake-gpu:6"]
    assert len(re.findall(r"nd4j engine +ok", output)) == 2
    assert "2 checked, and no fault found." in output
    assert not list(tmp_path.glob("spark-7.*/spark-defaults.conf")), "the cluster's secret was left behind"
