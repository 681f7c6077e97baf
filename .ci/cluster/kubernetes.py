"""A Kubernetes API server with etcd, from conda-forge. There are no nodes, so a pod is admitted and never runs."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from network import private_network
from processes import started
from spark import CACHE

VERSION = "1.34.3"
PROGRAMS = CACHE / f"kubernetes-{VERSION}/bin"
URL = "https://127.0.0.1:6443"
ADMIN_TOKEN = "made-up-token"


@dataclass(frozen=True)
class Kubernetes:
    folder: Path

    def attempt(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        command = [PROGRAMS / "kubectl", f"--cache-dir={self.folder}/cache", "--kubeconfig", self.account(ADMIN_TOKEN)]
        return subprocess.run(
            [str(word) for word in (*command, *arguments)], capture_output=True, text=True, check=False
        )

    def kubectl(self, *arguments: object) -> str:
        result = self.attempt(*arguments)
        if result.returncode != 0:
            raise AssertionError(result.stderr)
        return result.stdout

    def all(self, kind: str, *options: str) -> list[Any]:
        return list(json.loads(self.kubectl("get", kind, "--output=json", *options))["items"])

    def account(self, token: str) -> Path:
        """A file for KUBECONFIG."""
        file = self.folder / f"kubeconfig-{hash(token)}"
        cluster = {"server": URL, "certificate-authority": str(self.folder / "apiserver.crt")}
        settings = {
            "apiVersion": "v1",
            "kind": "Config",
            "clusters": [{"name": "here", "cluster": cluster}],
            "users": [{"name": "user", "user": {"token": token}}],
            "contexts": [{"name": "checks", "context": {"cluster": "here", "user": "user", "namespace": "default"}}],
            "current-context": "checks",
        }
        file.write_text(json.dumps(settings))
        return file


@contextmanager
def running_kubernetes(folder: Path) -> Iterator[Kubernetes]:
    if not (PROGRAMS / "kubectl").exists():
        packages = [f"kubernetes-server={VERSION}", f"kubernetes-client={VERSION}", "etcd"]
        subprocess.run(
            ["micromamba", "create", "-qy", "-p", str(PROGRAMS.parent), "-c", "conda-forge", *packages], check=True
        )
    (folder / "tokens.csv").write_text(f"{ADMIN_TOKEN},admin,admin,system:masters\n")
    subprocess.run(["openssl", "genrsa", "-out", "accounts.key"], cwd=folder, check=True)
    api_server = [
        PROGRAMS / "kube-apiserver",
        "--etcd-servers=http://127.0.0.1:2379",
        "--bind-address=127.0.0.1",
        "--advertise-address=127.0.0.1",
        "--endpoint-reconciler-type=none",
        "--cert-dir=.",
        "--token-auth-file=tokens.csv",
        "--authorization-mode=RBAC",
        f"--service-account-issuer={URL}",
        "--service-account-key-file=accounts.key",
        "--service-account-signing-key-file=accounts.key",
    ]
    with private_network(), started([PROGRAMS / "etcd", "--unsafe-no-fsync"], folder) as etcd:
        etcd.await_that("its start", lambda: "ready to serve client requests" in etcd.output())
        with started(api_server, folder) as server:
            kubernetes = Kubernetes(folder)
            server.await_that("its start", lambda: "Serving securely" in server.output())
            server.await_that("its readiness", lambda: kubernetes.attempt("get", "--raw=/readyz").returncode == 0)
            # A real cluster's controller makes this one.
            server.await_that("an account", lambda: kubernetes.attempt("create", "sa", "default").returncode == 0)
            yield kubernetes
