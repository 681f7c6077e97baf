"""Processes that a check starts, and that end with it."""

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

PATIENCE_SECONDS = 400

# No process is to listen on, or look for, any address but loopback.
ON_LOOPBACK = {"SPARK_LOCAL_IP": "127.0.0.1", "AWS_EC2_METADATA_DISABLED": "true"}


@dataclass(frozen=True)
class Child:
    process: subprocess.Popen[bytes]
    log: Path

    def output(self) -> str:
        """Standard output and standard error so far."""
        return self.log.read_text(errors="replace")

    def await_that(self, what: str, has_happened: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not has_happened():
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise AssertionError(f"Never saw {what}, in\n{self.output()}")
            time.sleep(0.2)

    def expect(self, code: int) -> str:
        """Waits for the end, and returns the output."""
        try:
            self.process.wait(PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            # A JVM answers with its threads' stacks, which show where it hangs.
            self.process.send_signal(signal.SIGQUIT)
            time.sleep(2)
        if self.process.returncode != code:
            raise AssertionError(f"Exit code {self.process.returncode}, not {code}, after\n{self.output()}")
        return self.output()


@contextmanager
def started(command: Sequence[object], scratch: Path, environment: Mapping[str, str] = {}) -> Iterator[Child]:
    """Starts a command in a process group of its own. Leaving the block is a `kill -9` of the group."""
    with tempfile.NamedTemporaryFile(dir=scratch, suffix=".log", delete=False) as log:
        process = subprocess.Popen(
            [str(word) for word in command],
            cwd=scratch,
            env={**os.environ, **ON_LOOPBACK, **environment},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        yield Child(process, Path(log.name))
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def children_of(pid: int) -> list[int]:
    listing = subprocess.run(["ps", "-o", "pid=", "--ppid", str(pid)], capture_output=True, check=False)
    return [int(child) for child in listing.stdout.split()]
