"""From a case and settings to a finished front."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from supplychain_cli.control import Observer, Stop
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import Network, network_of
from supplychain_cli.settings import Settings
from supplychain_cli.solvers.auto import auto
from supplychain_cli.solvers.bounds import with_bound
from supplychain_cli.solvers.exact import exact
from supplychain_cli.solvers.follow_up import with_best_against
from supplychain_cli.solvers.front import Front, lopsided, tidy
from supplychain_cli.solvers.genetic.search import evolution_for, genetic
from supplychain_cli.solvers.history import convergence
from supplychain_cli.solvers.job import Found, Job, finishing_seconds, status_after
from supplychain_cli.solvers.journal import Journal
from supplychain_cli.solvers.oracle import doubt
from supplychain_cli.solvers.outcome import Outcome
from supplychain_cli.solvers.printed.shapes import require_shape
from supplychain_cli.solvers.programs import Programs
from supplychain_cli.solvers.prove import prove
from supplychain_cli.solvers.workers import Workers

# The shares of the time left that a search has, where another step follows.
SHARE_BEFORE_PROOF = 0.6
SHARE_BEFORE_TODAY = 0.95


def solve_case(
    case: Case,
    settings: Settings,
    stop: Stop,
    observe: Observer,
    journal: Journal | None = None,
    *,
    found: Found | None = None,
    today: Floats | None = None,
) -> Outcome:
    """`journal` is added to as the solve goes, and may hold an earlier solve's work.

    Given what another search has `found`, it only tidies and bounds that. With `today`'s values,
    `auto` and `exact` also seek the best plan that gives up nothing.
    """
    _require_fit(case, settings)
    network = network_of(case)
    journal = journal or Journal()
    with Workers(settings.jobs) as workers:
        programs = Programs(network, journal, workers, observe, settings.seed, as_stated=True)
        job = Job(network, stop, workers, observe, journal, settings.seed)
        job = replace(job, plans=settings.plans, most_plans=settings.most_plans)
        before_proof = job.until(stop.share(SHARE_BEFORE_PROOF)) if settings.prove else job
        if found:
            front = _tidied(found, settings)
        else:
            found, front = _search_front(before_proof, programs, settings, today)
        with job.timing("bound"):
            found = with_bound(before_proof, programs, found, front)
        gaps = np.full(len(front), np.nan)
        if settings.prove:
            gaps, found = _proven(job, programs, found, front)
    found = replace(found, notes=(*found.notes, *_cautions(programs, front)))
    return _outcome(job, settings, found, front, gaps)


def _require_fit(case: Case, settings: Settings) -> None:
    """Refuses an algorithm that cannot take the case."""
    if settings.algorithm == "exact" and (name := case.nonlinear_objective):
        message = f"exact cannot take {name}, which is not linear"
        fix = f"Use nsga2, moga or auto, or leave {name} out with --objectives."
        raise InputError([Fault(message, fix, field="--algorithm")])
    if settings.genes == "flows":
        require_shape(case, settings.algorithm)


def _search_front(
    job: Job, programs: Programs, settings: Settings, today: Floats | None
) -> tuple[Found, Front]:
    """The search's front, with the best plan that is no worse than today where that is sought."""
    if today is None or not _seeks_better_than_today(job.network, settings):
        found = _search(job, programs, settings)
        return found, _tidied(found, settings)
    found = _search(job.until(job.stop.share(SHARE_BEFORE_TODAY)), programs, settings)
    front = _tidied(found, settings)
    if job.stop.due():
        return found, front
    with job.timing("against today"):
        return with_best_against(job, programs, found, front, today * job.network.signs)


def _seeks_better_than_today(network: Network, settings: Settings) -> bool:
    by_milp = settings.algorithm in ("auto", "exact") and settings.genes == "design"
    return by_milp and network.social is None and len(network.case.objectives) > 1


def _tidied(found: Found, settings: Settings) -> Front:
    """Only an exact finite front may be longer than the default."""
    return tidy(found.front, settings.plans if found.algorithm == "exact" else settings.most_plans)


def _outcome(job: Job, settings: Settings, found: Found, front: Front, gaps: Floats) -> Outcome:
    network = job.network
    used = vars(evolution_for(network, settings)) if found.algorithm in ("nsga2", "moga") else {}
    kept = found.history if settings.genes == "flows" else ()
    return Outcome(
        plans=front.plans,
        values=without_noise(front.scores * network.signs),
        gaps=gaps,
        status="interrupted" if job.stop.interrupt.is_set() else found.status,
        settings=replace(settings, algorithm=found.algorithm, **used),
        evaluations=found.evaluations,
        timings=job.timings,
        details=found.details
        | {"convergence": convergence(found.history, front.scores, network.signs)},
        notes=found.notes,
        fronts={s.generation: s.scores * network.signs + 0.0 for s in kept if len(s.scores)},
        populations={
            s.generation: s.members * np.r_[network.signs, 1] + 0.0
            for s in kept
            if s.members is not None
        },
    )


def _cautions(programs: Programs, front: Front) -> Iterator[str]:
    network = programs.network
    if programs.doubts:
        yield doubt(network)
    for column in np.flatnonzero(lopsided(front.scores)):
        values = front.scores[:, column] * network.signs[column]
        note = (
            f"{network.case.objectives[column]} runs from {values.min():.3g} to "
            f"{values.max():.3g}, so between the ends nothing is proven about differences below "
            f"{1e-7 * np.ptp(values):.1g}."
        )
        if network.far_apart:
            note += (
                f" These values are far apart: {network.far_apart[0]}. If one means never, "
                "forbid the lane or the lost sale outright."
            )
        yield note


def _search(job: Job, programs: Programs, settings: Settings) -> Found:
    evolution = evolution_for(job.network, settings)
    algorithm = settings.algorithm
    if algorithm == "auto":
        return auto(job, programs, settings, evolution)
    if algorithm == "exact":
        with job.timing("exact"):
            return replace(exact(job, programs), algorithm="exact")
    return genetic(job, programs, algorithm, evolution)


def _proven(job: Job, programs: Programs, found: Found, front: Front) -> tuple[Floats, Found]:
    if found.status == "optimal":
        return np.zeros(len(front)), found
    stop = job.stop.sooner(finishing_seconds(front, len(front)))
    with job.timing("prove"):
        gaps = prove(job.until(stop), programs, front)
    note = f"{(gaps == 0).sum():,} of {len(gaps):,} plans are proven Pareto optimal"
    if np.nanmax(gaps, initial=0.0) > 0:
        note += f"; the largest gap is at most {np.nanmax(gaps):.2g}"
    if stop.due():
        note += "; the proof was cut short, so gaps may be overstated or empty"
    elif job.network.social is not None:
        note += "; social is not linear, so gaps are loose upper bounds"
    status = found.status if found.status == "complete" else status_after(stop, found.status)
    return gaps, replace(found, status=status, notes=(*found.notes, f"{note}."))


def without_noise(values: Floats) -> Floats:
    """Drop the last bits, which are rounding: 5688 is not written as 5688.000000000001."""
    cleaned = np.reshape([float(f"{value:.14g}") for value in values.flat], values.shape)
    speck = np.minimum(1e-12 * np.maximum(np.abs(values).max(axis=0), 1e3), 1e-7)
    return np.where(np.abs(cleaned) < speck, 0.0, cleaned)
