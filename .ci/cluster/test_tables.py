"""The workbook reader leans on Spark's own zip library, whose version differs between its releases."""

import datetime as dt
from pathlib import Path

import openpyxl
import pytest
from spark import Spark


@pytest.mark.parametrize("version", ["3.5.10", "4.3.0"])
def test_the_job_jar_reads_a_workbook(version: str, tmp_path: Path) -> None:
    book = openpyxl.Workbook()
    book.worksheets[0].append(["day", "y"])
    for day in range(1, 11):
        book.worksheets[0].append([dt.date(2024, 1, day), day])
    book.save(tmp_path / "rows.xlsx")

    with Spark.install(version).submit(tmp_path, {}, "fit", "rows.xlsx", "--output", "y", "--no-report") as run:
        run.expect(0)

    (definition,) = (tmp_path / "results/rows/problems").glob("*.json")
    assert "days since 1970-01-01" in definition.read_text()
