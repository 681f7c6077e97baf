"""Dates, times and single precision as points."""

import datetime as dt
from typing import Any

import numpy as np
import pandas as pd
import pytest

from polyspline_analytics import Network

DATE, INSTANT = "days since 1970-01-01", "days since 1970-01-01 UTC"


def identity(unit: str, lower: float = 0, upper: float = 100_000) -> Network:
    return Network(1, 1, [[lower, upper]], [1, 1], [(lower + upper) / 2, (upper - lower) / 2], ["t"], [unit])


@pytest.mark.parametrize(
    ("unit", "points", "timezone", "expected"),
    [
        (DATE, "1970-01-03 06:00", None, 2.25),
        (DATE, [dt.date(1970, 1, 3)], None, 2),
        (DATE, np.array(["1970-01-03"], dtype="datetime64[D]"), None, 2),
        (DATE, [np.datetime64("1970-01-03", "ns")], None, 2),
        (DATE, pd.to_datetime(["1970-01-03 00:00Z"]), "+06:00", 2.25),
        (DATE, [2.5], None, 2.5),
        (INSTANT, ["1970-01-03T06:00+06:00", "1970-01-03T00:00Z"], None, 2),
        (INSTANT, ["1970-01-03 09:00", "1970-01-03T00:00Z"], "Asia/Tokyo", 2),
        (f"{INSTANT} [+06:00]", pd.DataFrame({"t": [pd.Timestamp("1970-01-03 06:00")]}), None, 2),
        ("seconds", [dt.time(1, 1), "01:01", dt.timedelta(minutes=61)], None, 3660),
    ],
)
def test_coordinates(unit: str, points: Any, timezone: str | None, expected: float) -> None:
    assert identity(unit).predict(points, timezone=timezone) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("unit", "points", "cause"),
    [
        (DATE, ["01/02/1970"], "is no date such as"),
        (DATE, ["1970-01-03T00:00Z"], "has a zone"),
        (DATE, ["1969-12-31"], r"\[1969-12-31\], is outside t in \[1970-01-01, "),
        (INSTANT, ["1970-01-03"], "has no zone"),
        (f"{INSTANT} [Europe/Berlin]", ["2024-10-27 02:30"], "came twice or never"),
        ("number", pd.to_datetime(["1970-01-01"]), "where numbers are needed"),
    ],
)
def test_refusals(unit: str, points: Any, cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        identity(unit).predict(points)


def test_single_precision() -> None:
    network = identity("number", float(np.float32(0.1)), float(np.float32(3.3)))

    assert network.predict([0.1, 3.3]) == pytest.approx([0.1, 3.3])
    assert network.integrate(over={"t": (0.1, 3.3)}) == network.integrate()
    assert identity("number", 0, 0.1).predict(np.array([0.1], dtype=np.float32)) == pytest.approx(0.1)
    for beyond, other in ((0.0999999, network), (1.00000001, identity("number", 0, 1))):
        with pytest.raises(ValueError, match="is outside"):
            other.predict(beyond)
