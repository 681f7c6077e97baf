"""The JVM's life beside Python's."""

import contextlib
import ipaddress
import multiprocessing
import os
import signal
import socket
import struct
import subprocess
import sys

import psutil
import pytest

import polyspline as ps

SCRIPT = """
import signal, sys, polyspline as ps
# As at a terminal: a shell's background job inherits an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
small = {"problem": "sine", "degree": 1, "splines": 4, "cells": 2, "epochs": 5}
session = ps.Session(out=sys.argv[1], master="local[2]")
try:
    session.train([small, {**small, "epochs": 10_000_000, "splines": 64, "cells": 32}])
except KeyboardInterrupt:
    print("interrupted with", len(session.results.trials), flush=True)
    input()
    print("then", len(session.train([small, {**small, "seed": 2}])), flush=True)
    input()
"""


def has_ended(process):
    with contextlib.suppress(psutil.TimeoutExpired):
        process.wait(0.05)
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def busy(tmp_path):
    """A Python in which one trial has finished and another never will, and its JVM."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with psutil.Popen([sys.executable, "-c", SCRIPT, tmp_path], text=True, start_new_session=True, **pipes) as python:
        try:
            assert any(line.startswith("1/2 trials") for line in python.stderr)
            (java,) = python.children(recursive=True)
            yield python, java
        finally:
            with contextlib.suppress(psutil.NoSuchProcess):
                python.kill()


def test_ctrl_c_keeps_the_finished_trials_and_the_session(busy):
    python, java = busy

    os.killpg(python.pid, signal.SIGINT)

    assert python.stdout.readline() == "interrupted with 1\n"
    assert has_ended(java)
    print(file=python.stdin, flush=True)
    assert python.stdout.readline() == "then 2\n"
    (java,) = python.children(recursive=True)
    # The script ends with its session open.
    python.communicate("\n")
    assert python.returncode == 0
    assert has_ended(java)


def test_java_stores_its_trials_and_ends_when_python_is_killed(busy, tmp_path):
    python, java = busy

    python.kill()

    assert any(has_ended(java) for _ in range(1200))
    assert len(ps.load_trials(tmp_path)) == 1


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_has_its_own_java(frame):
    expected = ps.fit(frame, "y").score
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(ps.fit(frame, "y").score != expected), daemon=True
    )

    child.start()
    child.join(120)

    assert child.exitcode == 0
    assert ps.fit(frame, "y").score == expected


def ports():
    sockets = [each for child in psutil.Process().children(recursive=True) for each in child.net_connections()]
    return [each.laddr for each in sockets if each.status == psutil.CONN_LISTEN]


def test_only_spark_listens_and_it_asks_for_its_secret(frame, tmp_path):
    ps.fit(frame, "y")
    assert ports() == []

    with ps.Session(out=tmp_path):
        assert ports()
        for host, port in ports():
            assert ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback
            with socket.create_connection((host, port), timeout=60) as connection:
                # Spark's frame: its length, the type of a request, an id, and a body of one byte.
                connection.sendall(struct.pack(">qbqib", 22, 3, 1, 1, 0))
                assert b"SASL" in connection.recv(4096)
    assert ports() == []


@pytest.mark.parametrize(("version", "message"), [(None, "no java on PATH"), ("11.0.2", "older than Java 17")])
def test_it_says_when_java_17_is_missing(frame, version, message, tmp_path, monkeypatch):
    for tool in ("dirname", "readlink", "sed"):
        (tmp_path / tool).symlink_to(subprocess.getoutput(f"command -v {tool}"))
    if version:
        (tmp_path / "java").write_text(f"#!/bin/sh\necho 'openjdk version \"{version}\"' >&2\n")
        (tmp_path / "java").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)

    with pytest.raises(ps.PolysplineError, match=f"{message}.*JDK 17"):
        ps.fit(frame, "y")
    command = subprocess.run([sys.executable, "-m", "polyspline", "--version"], capture_output=True, text=True)
    assert (command.returncode, message in command.stderr) == (1, True)
    subprocess.run([sys.executable, "-c", "import polyspline_analytics"], check=True)


def test_a_machine_whose_name_has_no_address_runs_by_itself(tmp_path, monkeypatch):
    (tmp_path / "hosts").touch()
    monkeypatch.setenv("POLYSPLINE_JAVA_OPTS", f"-Djdk.net.hosts.file={tmp_path}/hosts")
    sweep = {"grids": [{"problem": "sine", "degree": 1, "splines": 4, "cells": 2, "epochs": 5}]}

    with pytest.raises(ps.PolysplineError, match=r"has no address.*spark\.driver\.host"):
        ps.run(sweep, tmp_path / "out", master="spark://head.invalid:7077")
    assert len(ps.run(sweep, tmp_path / "out", report=False).trials) == 1
