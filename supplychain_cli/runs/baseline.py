"""Today's network: what a run records of it, and reading that back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from supplychain_cli.errors import InfeasibleError
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.runs.folder import BASELINE, REROUTED, is_run_folder
from supplychain_cli.runs.front import balanced_row
from supplychain_cli.runs.read import DamagedRunError, Run, read_run

REASONS = 3
Reader = Callable[[Path], Run]


@dataclass(frozen=True)
class BaselineResult:
    """Today's network as it is written: its entry in run.json, and its files."""

    entry: Mapping[str, Any]  # `baseline` in run.json
    files: Mapping[Path, bytes] = field(default_factory=dict)  # of its run, if there is a plan


@dataclass(frozen=True, eq=False)
class Baseline:
    """Today's plan, as read from a run folder."""

    run: Run  # the case solved with today's sites
    row: int  # today's plan, on that run's front

    @property
    def values(self) -> Floats:
        return self.run.values[self.row]


def solved(today: Run, rerouted: Run | None = None) -> BaselineResult:
    """`rerouted` lies within `today`'s folder."""
    entry = _entry(today) | ({REROUTED: _entry(rerouted)} if rerouted else {})
    return BaselineResult(entry, _files_in(today.folder))


def _entry(today: Run) -> dict[str, Any]:
    row = balanced_row(today.values, today.case.signs)
    return {
        "status": today.record["status"],
        "sites": _open_today(today.case),
        "plan": row + 1,
        "values": dict(zip(today.case.objectives, today.values[row].tolist(), strict=True)),
        "checksum": today.record["checksum"],
    }


def unsolved(today: Case, error: Exception, as_run: bool) -> BaselineResult:
    """The baseline of a network for which no plan was found, with the reason."""
    status = "no_plan"
    finding = "No plan was found for today's network; one may exist."
    if isinstance(error, InfeasibleError):
        # Only the conflicts: the suggested fixes are for today's case, which the user never wrote.
        found = [line[4:] for line in str(error).splitlines() if line.startswith("  - ")]
        reasons = [r if r.endswith(".") else f"In conflict: {r}." for r in found[:REASONS]]
        if as_run:
            reasons.append(
                "Each customer was held to its current source. To compare with today's sites "
                "re-routed instead, add --set customers.current_source=none."
            )
        status = "infeasible"
        finding = " ".join(["Today's network is infeasible.", *reasons])
    return BaselineResult({"status": status, "sites": _open_today(today), "finding": finding})


def stored_baseline(run: Run) -> BaselineResult | None:
    """What a run holds, in the form that `save_run` takes for another run of the same case."""
    entry = run.record.get("baseline")
    if not isinstance(entry, Mapping):
        return None
    return BaselineResult(entry, _files_in(run.folder / BASELINE) if "plan" in entry else {})


def todays_values(run: Run, *, rerouted: bool = False) -> Floats | None:
    """Today's objectives from run.json, or those of today's sites re-routed."""
    entry = run.record.get("baseline", {})
    values = (entry.get(REROUTED, {}) if rerouted else entry).get("values")
    return np.array([values[name] for name in run.case.objectives]) if values else None


def read_today(run: Run, read: Reader = read_run) -> Run | None:
    """The run of today's network, if this run records one."""
    return _recorded(run.record.get("baseline"), run.folder / BASELINE, read)


def read_rerouted(run: Run, read: Reader = read_run) -> Run | None:
    """The one plan of today's sites with customers free to change source, if today's are held."""
    entry = run.record.get("baseline", {}).get(REROUTED)
    return _recorded(entry, run.folder / BASELINE / REROUTED, read)


def _recorded(entry: object, folder: Path, read: Reader) -> Run | None:
    if not isinstance(entry, Mapping) or "plan" not in entry:
        return None
    if not is_run_folder(folder):
        raise DamagedRunError(f"{folder} is missing")
    today = read(folder)
    if today.record.get("checksum") != entry.get("checksum"):
        raise DamagedRunError(f"{folder} is not the baseline that this run was written with")
    return today


def read_baseline(run: Run) -> Baseline | None:
    """None where the case names no baseline, or where no plan was found for it."""
    if (today := read_today(run)) is None:
        return None
    return Baseline(today, balanced_row(today.values, today.case.signs))


def baseline_finding(run: Run) -> str:
    """Why the baseline that the case names has no plan, or nothing."""
    return str(run.record.get("baseline", {}).get("finding", ""))


def _files_in(folder: Path) -> dict[Path, bytes]:
    files = filter(Path.is_file, folder.rglob("*"))
    return {file.relative_to(folder): file.read_bytes() for file in files}


def _open_today(today: Case) -> list[str]:
    return [today.sites.name[site] for site in np.flatnonzero(~today.sites.closed)]
