"""Measurements on disk: a JSON file for each part, with a row for each contender."""

import json
import os
import platform
import statistics
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from supplychain_cli.cores import usable_cores

PARTS = (
    "peers",
    "printed",
    "proofs",
    "national",
    "large",
    "scaling",
    "orders",
    "cores",
    "deadline",
    "first-run",
)
PACKAGES = ("supplychain", "numpy", "numba", "highspy", "deap", "pymoo", "pyaugmecon", "scipy")

Figures = dict[str, Any]


@dataclass(frozen=True)
class Row:
    about: str = ""
    runs: list[Figures] = field(default_factory=list)
    problem: str = ""  # why it was skipped, or how it failed
    machine: str = ""
    quick: bool = False

    def values(self, figure: str) -> list[float]:
        return [run[figure] for run in self.runs if run.get(figure) is not None]

    def median(self, figure: str) -> float:
        """NaN unless every run gave the figure, so that no failure can improve a median."""
        values = self.values(figure)
        whole = values and len(values) == len(self.runs) and not self.problem
        return statistics.median(values) if whole else float("nan")


Rows = dict[str, Row]


def load_rows(folder: Path, part: str) -> Rows:
    path = folder / f"{part}.json"
    saved = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    return {name: Row(**row) for name, row in saved.items()}


def save_row(folder: Path, part: str, name: str, row: Row) -> None:
    rows = {key: asdict(value) for key, value in (load_rows(folder, part) | {name: row}).items()}
    draft = folder / f"{part}.json.part"
    draft.write_text(json.dumps(rows, indent=1), encoding="utf-8")
    draft.replace(folder / f"{part}.json")


def describe_machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        after = Path("/proc/cpuinfo").read_text().split("model name")[1]
        processor = after.splitlines()[0].strip("\t :")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    versions = [f"Python {platform.python_version()}"]
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    hardware = f"{processor}, {usable_cores()} cores, {memory:.0f} GB, {platform.system()}"
    return f"{hardware}; {', '.join(versions)}"
