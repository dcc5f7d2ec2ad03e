"""The objectives as the report shows them: in words, with units, and shares in per cent."""

from dataclasses import dataclass

from supplychain_cli.decide.proposal.reading import discounted_objectives
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import Objective
from supplychain_cli.runs.formats import decimals_for, unit_of
from supplychain_cli.runs.front import best_and_worst
from supplychain_cli.runs.read import Run

ROUNDING = 1e-9


@dataclass(frozen=True)
class ShownObjective:
    """An objective. `best` and `worst` are not yet scaled."""

    objective: Objective
    meaning: str
    unit: str
    scale: float  # from the run's value to the one shown
    decimals: int
    best: float
    worst: float
    noise: float  # a difference no greater than this is rounding

    @property
    def varies(self) -> bool:
        return abs(self.best - self.worst) > self.noise


def shown_objectives(run: Run) -> dict[str, ShownObjective]:
    columns = zip(run.case.objectives, run.values.T, strict=True)
    return {name: shown_objective(run.case, name, column) for name, column in columns}


def shown_objective(case: Case, name: str, column: Floats) -> ShownObjective:
    objective = case.objective(name)
    scale = 100 if objective.is_share else 1
    best, worst = best_and_worst(column, objective.sign)
    meaning = objective.meaning.format(tail=f"{100 * (1 - case.risk_level):.4g}%")
    if name in discounted_objectives(case):
        meaning += " A present value."
    unit = "%" if objective.is_share else unit_of(name, case).replace(" x ", " × ")
    decimals = decimals_for(column * scale)
    noise = ROUNDING * max(abs(best), abs(worst), 1e-3)
    return ShownObjective(objective, meaning, unit, scale, decimals, best, worst, noise)
