"""A greenfield study moves its candidates: solve, add each cluster's median, and solve again."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.case.inputs import Inputs, Median
from supplychain_cli.case.load import load_inputs
from supplychain_cli.control import Stop
from supplychain_cli.errors import InfeasibleError, InputError, NoPlanError
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.runs.formats import counted
from supplychain_cli.runs.solving.medians import medians_in_use, new_medians
from supplychain_cli.solvers.front import ranges_of
from supplychain_cli.solvers.job import status_after
from supplychain_cli.solvers.outcome import Outcome

MOST_ROUNDS = 20
TIME_SHARE = 0.5  # of what is left, for a round that may have others after it
SolveRound = Callable[[Case, Stop, int], Outcome]


@dataclass(frozen=True, eq=False)
class Solved:
    """An outcome with the case that it is of, whose candidate sites may have been added to."""

    case: Case
    inputs: Inputs | None  # from which that very case is read
    outcome: Outcome


def solve_greenfield(case: Case, inputs: Inputs, stop: Stop, solve: SolveRound) -> Solved:
    """The best round. Each keeps the first candidates, and the medians that the last one used."""
    try:
        best = Solved(case, inputs, solve(case, stop.share(TIME_SHARE), 0))
    except NoPlanError:
        if stop.due() or np.isinf(stop.deadline):
            raise
        return _told(Solved(case, inputs, solve(case, stop, 0)), 1, settled=False)
    rounds = 1
    settled = False
    hurried = False
    tried: set[Median] = set()
    while rounds < MOST_ROUNDS and not stop.due():
        assert best.inputs is not None
        cut_short = best.outcome.status == "time_limit"
        hurried |= cut_short
        fresh = [own for own in new_medians(best.case, best.outcome.plans) if own not in tried]
        if not fresh and not cut_short:
            settled = True
            break
        tried.update(fresh)
        kept = medians_in_use(best.case, best.outcome.plans, best.inputs.medians)
        wider = replace(inputs, medians=(*kept, *fresh))
        try:
            case = load_inputs(wider).case
            outcome = solve(case, stop if cut_short else stop.share(TIME_SHARE), rounds)
        except (InputError, InfeasibleError, NoPlanError):
            break  # too large a case, say, or too little time: the last round stands
        rounds += 1
        hurried |= outcome.status == "time_limit"
        if _gain(outcome.values * case.signs, best.outcome.values * case.signs) > 0:
            best = Solved(case, wider, outcome)
        elif not fresh:
            best = best if outcome.status == "time_limit" else Solved(case, wider, outcome)
            break
        elif not cut_short:
            settled = outcome.status not in ("time_limit", "interrupted")
            break
    unproven = best.outcome.status not in ("optimal", "complete")  # a proof holds for its sites
    if stop.interrupt.is_set() or (unproven and not settled and (hurried or stop.due())):
        status = status_after(stop, "time_limit")
        best = replace(best, outcome=replace(best.outcome, status=status))
    return _told(best, rounds, settled)


def _gain(scores: Floats, earlier: Floats) -> float:
    """In hypervolume, beyond rounding."""
    from moocore import hypervolume

    both = np.concatenate([scores, earlier])
    scale = np.maximum(ranges_of(both), 1e-6 * np.abs(both).max(axis=0)) + 1e-300
    worst = np.full(both.shape[1], 1.1)
    new, old = (hypervolume((own - both.min(axis=0)) / scale, worst) for own in (scores, earlier))
    return float(new - old - 1e-9)


def _told(solved: Solved, rounds: int, settled: bool) -> Solved:
    assert solved.inputs is not None
    medians = len(solved.inputs.medians)
    solves = counted(rounds, "solve")
    note = f"Medians of the sites' customers were tried as sites, in {solves}, "
    note += "until nothing moved." if settled else "and might move further, as with more time."
    entry = {"medians": medians, "rounds": rounds, "settled": settled}
    outcome = solved.outcome
    details = {**outcome.details, "greenfield": entry}
    return replace(solved, outcome=replace(outcome, details=details, notes=(*outcome.notes, note)))
