"""The `polyspline` command."""

import os
import sys

from polyspline._product import LAUNCHER


def main() -> None:
    """Becomes the launcher, so that signals and the exit code are its own."""
    os.execv(LAUNCHER[0], [*LAUNCHER, *sys.argv[1:]])


if __name__ == "__main__":
    main()
