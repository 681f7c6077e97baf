"""Keyword arguments as the command line's options. Java checks them."""

import os
from collections.abc import Mapping

Path = str | os.PathLike[str]


def path(given: Path) -> str:
    """A local path, or a URI."""
    return os.path.expanduser(os.fspath(given))


def options(conf: Mapping[str, object] | None, **values: object) -> list[str]:
    """None and False leave an option out, and True gives it with no value."""
    words = []
    for name, value in values.items():
        if value is not None and value is not False:
            words.append(f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}"))
    for key, value in (conf or {}).items():
        words.append(f"--conf={key}={str(value).lower() if isinstance(value, bool) else value}")
    return words
