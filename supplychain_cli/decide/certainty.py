"""What a run proves: one answer for a plan, and one for the front that it is on."""

from dataclasses import dataclass
from typing import Literal

from supplychain_cli.model.declared import Objective
from supplychain_cli.runs.candidates import proof_scope
from supplychain_cli.runs.front import best_and_worst
from supplychain_cli.runs.read import Run

_CLOSED = 1.01e-6  # a gap that is only the solver's tolerance


@dataclass(frozen=True)
class PlanCertainty:
    """`best` is in the first objective, and `refined` by the weights of `pick --refine`."""

    number: int
    objective: Objective  # the first
    proven: Literal["best", "efficient", "refined", "nothing"]
    gap: float | None  # the share of its value by which a plan may be better in `objective`
    refined: bool


@dataclass(frozen=True)
class FrontCertainty:
    complete: bool
    bound: float | None  # the share of the ranges by which a plan may be better in all objectives
    plans: int
    efficient: int  # of the plans, those proven Pareto optimal
    largest_gap: float | None  # of the others that have one
    optima: tuple[Objective, ...]  # the objectives whose best value is proven to be among the plans


@dataclass(frozen=True)
class Certainty:
    plan: PlanCertainty
    front: FrontCertainty | None  # None where one plan was sought
    cut_short: str  # "time_limit" or "interrupted", if that left something unproven
    scope: str = ""  # words that limit every claim, as for a greenfield run


def certainty_of(run: Run, number: int) -> Certainty:
    alone = len(run.case.objectives) == 1 or {"refined", "evaluated"} & run.record.keys()
    plan = _plan(run, number)
    front = None if alone else _front(run)
    settled = front.complete if front else plan.proven != "nothing"
    status = run.record["status"]
    stopped = status in ("time_limit", "interrupted") and not settled
    return Certainty(plan, front, status if stopped else "", proof_scope(run.case))


def _plan(run: Run, number: int) -> PlanCertainty:
    record = run.record
    first = run.case.objective(run.case.objectives[0])
    if "refined" in record:
        optimal = record["status"] == "optimal"
        return PlanCertainty(number, first, "refined" if optimal else "nothing", None, True)
    gap = _gap(run, number)
    efficient = _all_efficient(run) or run.front["gap"][number - 1].as_py() == 0
    if (gap is not None and gap <= _CLOSED) or (efficient and len(run.case.objectives) == 1):
        return PlanCertainty(number, first, "best", 0.0, False)
    return PlanCertainty(number, first, "efficient" if efficient else "nothing", gap, False)


def _gap(run: Run, number: int) -> float | None:
    record = run.record
    name = run.case.objectives[0]
    column = run.values[:, 0]
    if record["status"] in ("optimal", "complete") or name in _optima(run):
        limit = best_and_worst(column, run.case.signs[0])[0]
    elif len(run.case.objectives) == 1:
        return record.get("bound")
    elif (limit := record.get("best_possible", {}).get(name)) is None:
        return None
    value = float(column[number - 1])
    return abs(value - limit) / (abs(value) or 1.0)


def _front(run: Run) -> FrontCertainty:
    gaps = [gap for gap in run.front["gap"].to_pylist() if gap is not None]
    return FrontCertainty(
        complete=run.record["status"] in ("optimal", "complete"),
        bound=run.record.get("bound"),
        plans=run.front.num_rows,
        efficient=run.front.num_rows if _all_efficient(run) else gaps.count(0),
        largest_gap=max(gaps, default=0.0) or None,
        optima=tuple(map(run.case.objective, _optima(run))),
    )


def _all_efficient(run: Run) -> bool:
    return run.record["status"] in ("optimal", "complete") or bool(run.record.get("efficient"))


def _optima(run: Run) -> tuple[str, ...]:
    return tuple(run.record.get("polish", {}).get("proven_optima", ()))
