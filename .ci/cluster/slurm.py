"""Debian's Slurm, with two nodes on this machine. Each has two GPUs, which are other devices."""

import os
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from network import WITH_ALL_IT_STARTS, private_network
from processes import ON_LOOPBACK, Child, started

SETTINGS = """
ClusterName=checks
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/%n.pid
SlurmdSpoolDir={folder}/%n
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MessageTimeout=60
KillWait=120
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
GresTypes=gpu
NodeName=node[1-2] NodeHostname=localhost NodeAddr=127.0.0.1 Port=[7001-7002] CPUs=8 RealMemory=32768 Gres=gpu:2
PartitionName=all Nodes=ALL Default=YES
"""


@dataclass(frozen=True)
class Slurm:
    controller: Child
    settings: Path

    def call(self, *command: object, folder: Path | None = None, environment: Mapping[str, str] = {}) -> str:
        variables = {**os.environ, **ON_LOOPBACK, "SLURM_CONF": str(self.settings), **environment}
        words = [str(word) for word in command]
        return subprocess.run(words, cwd=folder, env=variables, stdout=subprocess.PIPE, text=True, check=True).stdout

    def submit(self, folder: Path, environment: Mapping[str, str], *arguments: object) -> "Job":
        number = self.call("sbatch", "--parsable", *arguments, folder=folder, environment=environment).strip()
        log = folder / f"slurm-{number}.out"
        log.touch()
        return Job(self, number, Child(self.controller.process, log))


@dataclass(frozen=True)
class Job:
    slurm: Slurm
    number: str
    script: Child

    def has_ended(self) -> bool:
        return self.state() not in ("PENDING", "CONFIGURING", "RUNNING", "COMPLETING")

    def state(self) -> str:
        return self.slurm.call("squeue", "--noheader", "--states=all", "--format=%T", f"--job={self.number}").strip()

    def expect(self, state: str) -> str:
        """Waits for the end, and returns the output."""
        self.script.await_that("the job's end", self.has_ended)
        if self.state() != state:
            raise AssertionError(f"The job is {self.state()}, not {state}, after\n{self.script.output()}")
        return self.script.output()


@contextmanager
def running_slurm(folder: Path) -> Iterator[Slurm]:
    settings = folder / "slurm.conf"
    settings.write_text(SETTINGS.format(folder=folder))
    (folder / "gres.conf").write_text("Name=gpu File=/dev/null\nName=gpu File=/dev/zero\n")
    (folder / "munge.key").write_bytes(os.urandom(128))
    files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
    with private_network(), ExitStack() as daemons:

        def start(program: str, *arguments: str) -> Child:
            command = [*WITH_ALL_IT_STARTS, f"/usr/sbin/{program}", *arguments]
            return daemons.enter_context(started(command, folder, {"SLURM_CONF": str(settings)}))

        munge = start("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
        munge.await_that("its socket", (folder / "munge.socket").exists)
        slurm = Slurm(start("slurmctld", "-D"), settings)
        slurm.controller.await_that("its start", lambda: "Running as primary" in slurm.controller.output())
        first, _ = [start("slurmd", "-D", "-N", name) for name in ("node1", "node2")]
        first.await_that("two idle nodes", lambda: slurm.call("sinfo", "--noheader", "--format=%D %T") == "2 idle\n")
        yield slurm
