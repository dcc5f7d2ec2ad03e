"""Choosing and combining the algorithms by a case's size and objectives."""

from dataclasses import replace

from supplychain_cli.errors import NoPlanError
from supplychain_cli.settings import Evolution, Settings
from supplychain_cli.solvers.exact import exact
from supplychain_cli.solvers.genetic.search import genetic
from supplychain_cli.solvers.job import Found, Job
from supplychain_cli.solvers.printed.shapes import printed_algorithm
from supplychain_cli.solvers.programs import SMALL, Programs

# The exact solver's budget by the number of objectives, in simplex iterations × flows.
_EXACT_WORK = {1: 3_000_000_000, 2: 800_000_000}
_DECOMPOSED_WORK = 600_000  # in iterations
# An exact front with no more than this share of the range left open needs no second search.
_CLOSE_ENOUGH = 0.02


def auto(job: Job, programs: Programs, settings: Settings, evolution: Evolution) -> Found:
    network = job.network
    timed = settings.time_limit is not None
    count = len(network.case.objectives)
    flows = network.flow_count
    if settings.genes == "flows":
        algorithm = printed_algorithm(network.case, "auto")
        reason = f"flows are the genes and the case has {'no ' * (algorithm == 'nsga2')}disruptions"
        return _saying(f"{algorithm}, since {reason}", genetic(job, programs, algorithm, evolution))
    if network.social is not None:
        reason = f"{network.case.nonlinear_objective} is not linear"
    elif settings.population is not None or settings.generations is not None:
        reason = "a population or generations were given"
    elif count == 1 or (count == 2 and (programs.searches_distances or not programs.large)):
        return _exact_first(job, programs, timed, evolution)
    elif not programs.large:
        reason = f"a front of {count} objectives is too large to list exactly"
    elif not programs.decomposes_alone:
        reason = f"{flows:,} flows are too many for an exact search"
    else:
        return _sweep_first(job, programs, evolution)
    return _saying(f"nsga2, since {reason}", genetic(job, programs, "nsga2", evolution))


def _sweep_first(job: Job, programs: Programs, evolution: Evolution) -> Found:
    from supplychain_cli.solvers.decomposition.sweep import sweep

    with job.timing("sweep"):
        found = sweep(job, programs)
    has_ends = found.details["weightings"] >= len(job.network.linear)
    if has_ends or (len(found.front) and job.stop.due()):
        flows = job.network.flow_count
        return _saying(f"a sweep of weightings by decomposition, for {flows:,} flows", found)
    reason = "nsga2, since the decomposition did not find a plan for each objective"
    return _saying(reason, _joined(found, genetic(job, programs, "nsga2", evolution)))


def _exact_first(job: Job, programs: Programs, timed: bool, evolution: Evolution) -> Found:
    """Prove the front if the budget allows. If not, let NSGA-II fill what the proof left."""
    count = len(job.network.linear)
    flows = job.network.flow_count
    budget = _DECOMPOSED_WORK if programs.large else _EXACT_WORK[count] // max(flows, SMALL // 4)
    try:
        with job.timing("exact"):
            part = job if count == 1 else job.until(job.stop.share(0.8))
            proven = replace(
                exact(part, programs, budget=None if timed else budget), algorithm="exact"
            )
    except NoPlanError:
        if job.stop.due():
            raise
        return _saying(
            "nsga2, since exact found no plan", genetic(job, programs, "nsga2", evolution)
        )
    if programs.large and programs.searches_distances:
        return _saying(f"exact, by a search over the distances, for {flows:,} flows", proven)
    if programs.large:
        return _saying(f"exact, by decomposition, for {flows:,} flows", proven)
    # A search that was not cut off leaves open only what so few plans cannot cover.
    bound = proven.details["bound"]
    ended = proven.details.get("efficient", False)
    if job.stop.due() or ended or (bound is not None and bound <= _CLOSE_ENOUGH):
        return _saying("exact, since a proof is within reach for a case of this size", proven)

    both = _joined(proven, genetic(job, programs, "nsga2", evolution))
    both = replace(both, notes=("The exact search stopped short of a proof.", *both.notes))
    return _saying("exact and then nsga2, since exact alone left the front open", both)


def _joined(first: Found, second: Found) -> Found:
    return replace(second, front=first.front + second.front, floors=first.floors + second.floors)


def _saying(choice: str, found: Found) -> Found:
    details = found.details | {"auto": choice}
    return replace(found, details=details, notes=(f"auto chose {choice}.", *found.notes))
