"""Choosing and combining the algorithms by a case's size and objectives."""

from dataclasses import replace

from supplychain_cli.errors import NoPlanError
from supplychain_cli.solvers.exact import exact
from supplychain_cli.solvers.genetic import genetic
from supplychain_cli.solvers.job import Found, Job
from supplychain_cli.solvers.oracle import Programs

# The most flows with which the exact solver is tried first, by the number of objectives.
_EXACT_FLOWS = {1: 20_000, 2: 6_000}
# Its budget, in simplex iterations × flows.
_EXACT_WORK = 4_000_000_000
# An exact front with no more than this share of the range left open needs no second search.
_CLOSE_ENOUGH = 0.02


def auto(job: Job, programs: Programs) -> Found:
    network, settings = job.network, job.settings
    count = len(network.case.objectives)
    if network.social is not None:
        reason = "social is not linear"
    elif count > 2:
        reason = f"a front of {count} objectives is too large to list exactly"
    elif settings.population is not None or settings.generations is not None:
        reason = "a population or generations were given"
    elif network.flow_count > _EXACT_FLOWS[count]:
        reason = f"{network.flow_count:,} flows are too many to start with an exact search"
    else:
        return _exact_first(job, programs)
    return _saying(f"nsga2, since {reason}", genetic(job, programs, "nsga2"))


def _exact_first(job: Job, programs: Programs) -> Found:
    """Prove the front if the budget allows. If not, let NSGA-II fill what the proof left."""
    budget = _EXACT_WORK // max(job.network.flow_count, 2_000)
    try:
        with job.timing("exact"):
            proven = exact(
                job.until(job.stop.share(0.8)),
                programs,
                budget=budget if job.settings.time_limit is None else None,
            )
    except NoPlanError:
        return _saying("nsga2, since exact found no plan", genetic(job, programs, "nsga2"))
    proven = replace(proven, chosen={"algorithm": "exact"})
    bound = proven.details["bound"]
    if job.stop.due() or (bound is not None and bound <= _CLOSE_ENOUGH):
        return _saying("exact, since the case is small and has at most two objectives", proven)

    evolved = genetic(job, programs, "nsga2")
    both = replace(
        evolved,
        front=proven.front + evolved.front,
        notes=("The exact search stopped short of a proof.", *evolved.notes),
    )
    return _saying("exact and then nsga2, since exact alone left the front open", both)


def _saying(choice: str, found: Found) -> Found:
    details = found.details | {"auto": choice}
    return replace(found, details=details, notes=(f"auto chose {choice}.", *found.notes))
