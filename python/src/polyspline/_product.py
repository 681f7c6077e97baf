"""Where the Java side is: inside this package if it came as a wheel, and else in the checkout around it."""

import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_IS_BUNDLED = (_PACKAGE / "product").is_dir()

HOME = _PACKAGE / "product" if _IS_BUNDLED else _PACKAGE.parents[2]
"""The folder with the launcher, `sweeps/`, `deploy/` and `docs/`."""

JAR = HOME / ("polyspline.jar" if _IS_BUNDLED else "driver/target/polyspline.jar")
"""The job jar, for spark-submit."""

LAUNCHER = ("/bin/sh", str(HOME / "polyspline"))


def use_bundled_analytics() -> None:
    """Puts this release's `polyspline_analytics` ahead of one that was installed by itself, and may be older.

    It lies inside this package so that the two distributions share no file. A .pth file makes it importable without
    `polyspline`, but only from Python's next start, which a notebook that has just installed it has not had.
    """
    sys.path.insert(0, str(HOME / "analytics" / "src"))
