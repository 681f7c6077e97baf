"""Spark as PyPI ships it: its spark-submit, and standalone clusters of it."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from processes import Child, children_of, started

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[1]
JAR = TOP / "driver/target/polyspline.jar"
CACHE = Path(os.environ["POLYSPLINE_CI_CACHE"])

# Each process lives for seconds, and several share a core.
SHORT_LIVED = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]


@dataclass(frozen=True)
class Cluster:
    url: str
    directory: Path

    def executors(self, worker: int) -> list[int]:
        """The process ids of a worker's executors."""
        return children_of(int((self.directory / f"worker-{worker}.pid").read_text()))

    def executor_logs(self, worker: int) -> set[Path]:
        return set(self.directory.glob(f"worker-{worker}/app-*/*/stderr"))


@dataclass(frozen=True)
class Spark:
    home: Path

    @staticmethod
    def install(version: str) -> "Spark":
        target = CACHE / f"pyspark-{version}"
        if not target.exists():
            with tempfile.TemporaryDirectory(dir=CACHE) as partial:
                whole = Path(partial, "whole")
                pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-compile", "--no-cache-dir"]
                subprocess.run([*pip, "--target", str(whole), f"pyspark=={version}"], check=True)
                whole.rename(target)
        return Spark(target / "pyspark")

    def environment(self, scratch: Path) -> dict[str, str]:
        path = f"{self.home}/bin:{os.environ['PATH']}"
        return {"SPARK_HOME": str(self.home), "SPARK_LOCAL_DIRS": str(scratch), "PATH": path}

    def start(self, scratch: Path, script: Path, *arguments: object) -> AbstractContextManager[Child]:
        """Starts one of Spark's scripts, or one that looks for Spark in SPARK_HOME."""
        return started([self.home / script, *arguments], scratch, self.environment(scratch))

    def submit(self, scratch: Path, settings: Mapping[str, object], *command: object) -> AbstractContextManager[Child]:
        """Starts `spark-submit --conf ... polyspline.jar COMMAND`."""
        defaults = {
            "spark.master": "local[2]",
            "spark.ui.enabled": "false",
            "spark.driver.extraJavaOptions": " ".join(SHORT_LIVED),
            "spark.executor.extraJavaOptions": " ".join(SHORT_LIVED),
        }
        options = [word for key, value in {**defaults, **settings}.items() for word in ("--conf", f"{key}={value}")]
        return self.start(scratch, Path("bin/spark-submit"), *options, "--class=io.polyspline.cli.Main", JAR, *command)

    @contextmanager
    def cluster(self, directory: Path, *options: str) -> Iterator[Cluster]:
        """A master and its workers, started as users do."""
        script = TOP / "deploy/standalone/local-cluster.sh"
        try:
            with self.start(directory, script, "start", directory, *options) as start:
                url = start.expect(0).strip()
            yield Cluster(url, directory)
        finally:
            with self.start(directory, script, "stop", directory) as stop:
                stop.expect(0)


def gpu_settings(per_task: float, binding: Path | None = None) -> dict[str, object]:
    """Asks for one GPU per executor. The jar `binding` takes the place of CUDA's."""
    settings: dict[str, object] = {"spark.executor.resource.gpu.amount": 1, "spark.task.resource.gpu.amount": per_task}
    return settings | ({"spark.jars": binding} if binding else {})


def binding_jar(source: Path, scratch: Path) -> Path:
    """Compiles a DeviceBinding, and registers it as the service."""
    services = scratch / "classes/META-INF/services"
    services.mkdir(parents=True)
    (services / "io.polyspline.gpu.DeviceBinding").write_text(f"io.polyspline.gpu.{source.stem}\n")
    subprocess.run(["javac", "--release", "17", "-cp", JAR, "-d", "classes", source], cwd=scratch, check=True)
    subprocess.run(["jar", "cf", "binding.jar", "-C", "classes", "."], cwd=scratch, check=True)
    return scratch / "binding.jar"


@cache
def maven_class_path(profile: str) -> str:
    """Fetches the jars of a profile in pom.xml."""
    with tempfile.TemporaryDirectory() as scratch:
        listing = Path(scratch, "class-path.txt")
        maven = ["mvn", "-B", "-q", "-f", str(HERE / "pom.xml"), f"-P{profile}"]
        subprocess.run([*maven, "dependency:build-classpath", f"-Dmdep.outputFile={listing}"], check=True)
        return listing.read_text()
