"""Hadoop's mini YARN cluster over its mini HDFS. The one node has two GPUs that do not exist."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from network import WITH_ALL_IT_STARTS, private_network
from processes import started
from remotes import Remote, hdfs
from spark import HERE, SHORT_LIVED, maven_class_path

SCHEDULER = {
    "yarn.scheduler.capacity.root.queues": "default",
    "yarn.scheduler.capacity.root.default.capacity": 100,
    "yarn.scheduler.capacity.maximum-am-resource-percent": 1,
    # The default counts only memory.
    "yarn.scheduler.capacity.resource-calculator": "org.apache.hadoop.yarn.util.resource.DominantResourceCalculator",
}

SITE = {
    "yarn.minicluster.fixed.ports": "true",
    "yarn.minicluster.use-rpc": "true",
    "yarn.minicluster.yarn.nodemanager.resource.memory-mb": 32768,
    "yarn.resourcemanager.hostname": "localhost",
    "yarn.resourcemanager.nodemanagers.heartbeat-interval-ms": 200,
    "yarn.resource-types": "yarn.io/gpu",
    "yarn.nodemanager.resource-type.yarn.io/gpu": 2,
    "yarn.nodemanager.disk-health-checker.enable": "false",
    # Containers get only the variables named here. Rows equal a local run's only on the same kernels.
    "yarn.nodemanager.env-whitelist": "JAVA_HOME,HADOOP_CONF_DIR,PATH,LANG,TZ,OPENBLAS_CORETYPE",
    "yarn.nodemanager.admin-env": f"JAVA_TOOL_OPTIONS={' '.join(SHORT_LIVED)}",
}


@dataclass(frozen=True)
class Yarn:
    settings: Path
    files: Remote

    def logs(self, application: str, stream: str) -> str:
        """What an application's containers wrote to stdout or stderr."""
        return "".join(log.read_text() for log in self.settings.parent.glob(f"**/{application}/*/{stream}"))


def write_settings(file: Path, settings: Mapping[str, object]) -> None:
    properties = (f"<property><name>{key}</name><value>{value}</value></property>" for key, value in settings.items())
    file.write_text(f"<configuration>{''.join(properties)}</configuration>")


@contextmanager
def running_yarn(folder: Path) -> Iterator[Yarn]:
    settings = folder / "conf"
    settings.mkdir()
    java = ["java", "-Xmx512m", *SHORT_LIVED, "--add-opens=java.base/java.lang=ALL-UNNAMED"]
    java += ["-cp", f"{settings}:{maven_class_path('servers')}", str(HERE / "MiniYarn.java")]
    with private_network(), hdfs(folder) as files:
        write_settings(settings / "core-site.xml", {"fs.defaultFS": files.uri, "dfs.replication": 1})
        write_settings(settings / "capacity-scheduler.xml", SCHEDULER)
        write_settings(settings / "yarn-site.xml", SITE)
        with started([*WITH_ALL_IT_STARTS, *java], folder) as server:
            server.await_that("its start", lambda: "YARN has started" in server.output())
            yield Yarn(settings, files)
