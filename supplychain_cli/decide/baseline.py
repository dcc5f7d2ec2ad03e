"""Today's network, against which plans are measured."""

from dataclasses import dataclass

from supplychain_cli.model.arrays import Floats
from supplychain_cli.runs.baseline import read_today
from supplychain_cli.runs.front import balanced_row
from supplychain_cli.runs.read import Run


@dataclass(frozen=True, eq=False)
class Baseline:
    run: Run  # the case solved with today's sites
    row: int  # today's plan, on that run's front

    @property
    def values(self) -> Floats:
        return self.run.values[self.row]


def read_baseline(run: Run) -> Baseline | None:
    """None where the case names no baseline, or where no plan was found for it."""
    if (today := read_today(run)) is None:
        return None
    return Baseline(today, balanced_row(today.values, today.case.objectives))


def baseline_finding(run: Run) -> str:
    """Why the baseline that the case names has no plan, or nothing."""
    return str(run.record.get("baseline", {}).get("finding", ""))
