"""Puts the Java side into the wheel: the archive that Maven makes, or the one that POLYSPLINE_ARCHIVE names."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The job jar holds one platform's native libraries, under JavaCPP's name for it.
WHEEL_PLATFORMS = {
    "linux-x86_64": "linux_x86_64",
    "linux-arm64": "linux_aarch64",
    "macosx-x86_64": "macosx_10_15_x86_64",
    "macosx-arm64": "macosx_11_0_arm64",
}


class ProductHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":  # It runs the checkout's launcher, which builds for itself.
            return
        scratch = Path(self._scratch.name)
        name = f"polyspline-{self.metadata.version}"
        with tarfile.open(os.environ.get("POLYSPLINE_ARCHIVE") or self._build(name)) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(scratch)
        if not (scratch / name).is_dir():
            sys.exit(f"POLYSPLINE_ARCHIVE is not the archive of {name}.")
        (scratch / "polyspline.pth").write_text("polyspline/product/analytics/src\n")
        build_data["force_include"][str(scratch / name)] = "polyspline/product"
        build_data["force_include"][str(scratch / "polyspline.pth")] = "polyspline.pth"
        build_data["tag"] = f"py3-none-{_platform(scratch / name / 'polyspline.jar')}"
        build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

    def _build(self, name: str) -> Path:
        needs = "Building polyspline needs Maven and a JDK 17 or later"
        if shutil.which("mvn") is None:
            sys.exit(f"{needs}, and there is no mvn on PATH.")
        found = subprocess.run(["mvn", "-B", "--version"], capture_output=True, text=True, check=False)
        java = re.search(r"Java version: (\d+)", found.stdout)
        if java is None or int(java[1]) < 17:
            sys.exit(f"{needs}. Install one, or set JAVA_HOME. Maven says:\n{found.stdout}{found.stderr}")
        options = f"-XX:TieredStopAtLevel=1 -XX:+UseSerialGC {os.environ.get('MAVEN_OPTS', '')}"
        command = ["mvn", "-B", "--quiet", "-Dquick", "-Dmaven.test.skip", "package"]
        if subprocess.run(command, cwd=self.root, env={**os.environ, "MAVEN_OPTS": options}, check=False).returncode:
            sys.exit("Maven could not build polyspline; its errors are above.")
        return Path(self.root, "driver", "target", f"{name}.tar.gz")


def _platform(job_jar: Path) -> str:
    with zipfile.ZipFile(job_jar) as jar:
        folders = {Path(entry).parent.name for entry in jar.namelist() if "libopenblas" in entry}
    (platform,) = folders & WHEEL_PLATFORMS.keys()
    return WHEEL_PLATFORMS[platform]
