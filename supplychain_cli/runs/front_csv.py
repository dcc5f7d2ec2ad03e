"""Whether a run's front.csv, which people open and edit, still says what its Parquet twin does."""

import csv
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa

from supplychain_cli.runs.folder import FRONT_PARQUET
from supplychain_cli.sheets import defused


def front_differences(path: Path, front: pa.Table) -> Iterator[tuple[int | None, str]]:
    """Each with its plan, if it has one. A file that is no such table raises `ValueError`."""
    rows = csv_rows(path, front.column_names)
    if len(rows) != front.num_rows:
        yield None, f"it has {len(rows)} plans but {FRONT_PARQUET} has {front.num_rows}"
        return
    for row, stored in zip(rows, front.to_pylist(), strict=True):
        for column, value in stored.items():
            text = row[column]
            expected = "" if value is None else str(value)
            spellings = map(_plain_lines, (expected, defused(expected)))
            if _plain_lines(text) not in spellings and number_in(text) != value:
                yield stored["plan"], f"{column} is '{text}' but {FRONT_PARQUET} has '{expected}'"


def csv_rows(path: Path, columns: Sequence[str]) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        # The open sites of a very large network outgrow the default limit on a cell.
        csv.field_size_limit(2**31 - 1)
        header, *rows = [row for row in csv.reader(file) if row] or [[]]
    if wrong := [name for name in columns if header.count(name) != 1]:
        raise ValueError(f"it needs one column each for {', '.join(wrong)}")
    for number, row in enumerate(rows, 1):
        if len(row) != len(header):
            raise ValueError(f"row {number} has {len(row)} cells, not {len(header)}")
    return [dict(zip(header, row, strict=True)) for row in rows]


def number_in(text: str) -> float:
    """NaN for text that is no number."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def _plain_lines(text: str) -> str:
    """git changes the line endings within a name too."""
    return text.replace("\r\n", "\n")
