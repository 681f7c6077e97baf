"""Shows what a command prints: warnings as Python's own, and the rest on standard error."""

import inspect
import re
import sys
import warnings
from collections.abc import Mapping

from polyspline.errors import PolysplineWarning
from polyspline_analytics import SuspectWarning

_WARNING = re.compile(r"Warning: |(?=Warning for |Trial \w+ \(.*\) failed: |More trials have failed)")
_SUSPECT = re.compile(r"trial \w+ of .* is suspect: ")
_PROGRESS = re.compile(r"[\d,]+/[\d,]+ trials")


class Messages:
    """The messages of one call. `aliases` replaces the paths of passing files by what the user knows them as."""

    def __init__(self, progress: bool, aliases: Mapping[str, str], suspects: bool = True) -> None:
        self._progress, self._aliases, self._suspects = progress, aliases, suspects
        self._open_line = 0

    def reword(self, text: str) -> str:
        for path, alias in self._aliases.items():
            text = text.replace(path, alias)
        return text

    def show(self, text: str) -> None:
        text = self.reword(text)
        if self._progress and _PROGRESS.match(text) and _can_redraw():
            print("\r" + text.ljust(self._open_line), end="", file=sys.stderr, flush=True)
            self._open_line = len(text)
            return
        self.end()
        if start := _WARNING.match(text):
            text = text[start.end() :]
            if not _SUSPECT.match(text):
                warnings.warn(text, PolysplineWarning, stacklevel=_callers_level())
            elif self._suspects:
                warnings.warn(text, SuspectWarning, stacklevel=_callers_level())
        elif self._progress:
            print(text, file=sys.stderr, flush=True)

    def end(self) -> None:
        """Takes the line of progress away."""
        if self._open_line:
            print("\r" + " " * self._open_line + "\r", end="", file=sys.stderr, flush=True)
            self._open_line = 0


def _can_redraw() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _callers_level() -> int:
    """The `stacklevel` of the nearest code outside this package."""
    frame, level = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level
