"""A network with nothing but loopback, for servers that would otherwise listen on every address."""

import ctypes
import os
import socket
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import pytest

NAMESPACES = {"net": 0x40000000, "uts": 0x04000000}

# Put before a daemon's command. When it is killed so is all that it started, even in sessions of their own.
WITH_ALL_IT_STARTS = ["unshare", "--pid", "--fork", "--kill-child", "--mount-proc"]


def call_libc(function: str, *arguments: int) -> None:
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*arguments) != 0:
        raise OSError(ctypes.get_errno(), f"{function}: {os.strerror(ctypes.get_errno())}")


@contextmanager
def private_network() -> Iterator[None]:
    """Moves this thread, and so what it starts, to a host named localhost where every port is free. Download first."""
    if os.geteuid() != 0:
        pytest.skip("Only root can make a network namespace.")
    with ExitStack() as back:
        for name, flag in NAMESPACES.items():
            own = back.enter_context(open(f"/proc/thread-self/ns/{name}"))
            call_libc("unshare", flag)
            back.callback(call_libc, "setns", own.fileno(), flag)
        socket.sethostname("localhost")
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        # With 127.0.0.1 alone, getaddrinfo holds that the host has no IPv4.
        subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
        yield
