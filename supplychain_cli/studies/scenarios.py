"""A batch's folder read back as scenarios: the runs that were solved on the same data."""

import csv
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from supplychain_cli.runs.read import DamagedRunError
from supplychain_cli.studies.run import RUNS
from supplychain_cli.studies.summary import data_labels


@dataclass(frozen=True)
class WhatIfRuns:
    """The runs of one what-if of one case, or the error that left it none."""

    name: str
    case: str
    runs: tuple[Path, ...]  # those that finished
    error: str  # of one that did not


def by_case(folder: Path) -> dict[str, list[WhatIfRuns]]:
    cases: dict[str, list[WhatIfRuns]] = {}
    for scenario in scenarios_in(folder):
        cases.setdefault(scenario.case, []).append(scenario)
    return cases


def scenarios_in(folder: Path) -> list[WhatIfRuns]:
    try:
        with (folder / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        keys = list(rows[0])[1 : list(rows[0]).index("seed")]
        # The CSV guards a label that looks like a formula, and the Parquet has it as it was typed.
        typed = pq.read_table(folder / "front.parquet", columns=["run", *keys])
        labels = {
            row["run"]: row for row in typed.group_by(["run", *keys]).aggregate([]).to_pylist()
        }
    except (OSError, LookupError, ValueError, csv.Error, pa.ArrowException):
        message = f"{folder}: the batch's tables cannot be read. Run `supplychain batch` again."
        raise DamagedRunError(message) from None
    keys = list(data_labels(dict.fromkeys(keys, "")))
    varied = [key for key in keys if len({row[key] for row in rows}) > 1] or ["case"]
    groups: dict[tuple[str, ...], list[dict[str, str]]] = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    scenarios = []
    for group in groups.values():
        done = [row["run"] for row in group if row["run"] in labels]
        own = labels[done[0]] if done else group[0]
        parts = (own[key] if key in ("case", "what_if") else f"{key} {own[key]}" for key in varied)
        error = next((row["error"] for row in group if row["error"]), "")
        runs = tuple(folder / RUNS / Path(name).name for name in done)
        scenarios.append(WhatIfRuns(", ".join(parts), own["case"], runs, error))
    return scenarios
