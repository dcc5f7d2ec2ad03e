"""Solving today's network: as it is run, and with its sites re-routed."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from supplychain_cli.case.advice.feasibility import plain_conflicts
from supplychain_cli.control import Observer, Progress, Stop, working_on
from supplychain_cli.errors import InfeasibleError, NoPlanError
from supplychain_cli.model.case import Case, Rule
from supplychain_cli.model.network import network_of
from supplychain_cli.model.senses import ENOUGH_SERVED
from supplychain_cli.model.today import held_to_source, todays_case, todays_sites
from supplychain_cli.runs.baseline import BaselineResult, solved, unsolved
from supplychain_cli.runs.folder import REROUTED, Destination, staging
from supplychain_cli.runs.save import write_run
from supplychain_cli.settings import Settings
from supplychain_cli.solvers.journal import Journal
from supplychain_cli.solvers.outcome import Outcome

PLANS = 40
TIME_SHARE = 0.2
Solve = Callable[[Case, Journal | None], Outcome]


@dataclass(frozen=True)
class SolveContext:
    """What all the solves of one run share."""

    settings: Settings
    observer: Observer
    journals: Mapping[str, Journal]  # by the name of the solve
    destination: Destination


def solve_baseline(case: Case, stop: Stop, context: SolveContext) -> BaselineResult:
    """Today's network, solved within its share of the time."""
    journals = context.journals
    began = time.monotonic()
    today = todays_case(case)
    stop = stop.share(TIME_SHARE)
    own = Settings(plans=PLANS, seed=context.settings.seed, jobs=context.settings.jobs)
    solve = partial(solve_today, own, stop, working_on("today's network", context.observer))
    as_run = bool(held_to_source(case).any())
    try:
        if as_run:
            outcome = _as_run(solve, today, journals["baseline"], stop)
        else:
            outcome = solve(today, journals["baseline"])
    except (InfeasibleError, NoPlanError) as error:
        return unsolved(today, error, as_run)
    with staging(context.destination) as scratch:
        run = write_run(scratch, today, outcome, began)
        rerouted = None
        if as_run:
            began = time.monotonic()
            free = todays_sites(case)
            service = dict(zip(case.objectives, run.values[0], strict=True)).get("service")
            try:
                outcome = _cheapest(solve, free, journals["rerouted"], service)
            except (InfeasibleError, NoPlanError):
                pass  # today may break a limit on sources; the saving then stays in one piece
            else:
                (scratch / REROUTED).mkdir()
                rerouted = write_run(scratch / REROUTED, free, _settled(free, outcome, stop), began)
        return solved(run, rerouted)


def solve_today(
    settings: Settings, stop: Stop, observer: Observer, today: Case, journal: Journal | None
) -> Outcome:
    """The front of today's sites. Always by `auto`, as a weak baseline would overstate gains."""
    from supplychain_cli.solvers.solve import solve_case

    # The solvers are quicker, and the reasons plainer, with no site left to choose.
    sites = today.sites
    fixed = replace(today, sites=replace(sites, optional=np.zeros_like(sites.optional)), limits=())
    objectives = [today.objective(name) for name in today.objectives]
    invests = np.array([own.factors.get("investment", 0.0) for own in objectives])
    charge = invests * (sites.investment @ sites.optional)
    if today.additions or any(own.reads_status for own in objectives):
        fixed = today  # here more than a charge would be lost
        charge = np.zeros_like(charge)
    if conflicts := plain_conflicts(fixed):
        raise InfeasibleError("\n  - ".join(["no feasible plan:", *conflicts]))

    def observe(progress: Progress) -> None:
        observer(progress if progress.step == "compiling" else Progress("solving"))

    outcome = solve_case(fixed, settings, stop, observe, journal)
    details = {**outcome.details, "convergence": []}  # its values lack the charge
    return replace(outcome, values=outcome.values + charge, details=details)


def _as_run(solve: Solve, today: Case, journal: Journal, stop: Stop) -> Outcome:
    """One plan. What the case does not say of today, such as inbound flows, costs the least."""
    outcome = _cheapest(solve, today, journal)
    if "service" in today.objectives and (today.customers.min_service < 1).any():
        # Turning customers away may be cheapest, but it is not how a network is run.
        most = float(solve(replace(today, objectives=("service",)), None).values[0, 0])
        if outcome.values[0, today.objectives.index("service")] < ENOUGH_SERVED * most:
            outcome = _cheapest(solve, today, None, most)
    return _settled(today, outcome, stop)


def _settled(today: Case, outcome: Outcome, stop: Stop) -> Outcome:
    """The other objectives settle ties, or their values would be left to chance."""
    from supplychain_cli.solvers.follow_up import with_ties_settled

    network = network_of(today)
    first = today.objectives.index(_routed_for(today))
    held = [first, *(k for k, name in enumerate(today.objectives) if name == "service")]
    plan = with_ties_settled(network, outcome.plans[0], held, stop)
    return _valued(today, replace(outcome, plans=(plan,)))


def _routed_for(case: Case) -> str:
    """The objective that the saving is stated in, if there is one."""
    return next((n for n in ("cost", "profit_rate") if n in case.objectives), case.objectives[0])


def _cheapest(
    solve: Solve, today: Case, journal: Journal | None, service: float | None = None
) -> Outcome:
    binds = service is not None and (today.customers.min_service < 1).any()
    rules = (Rule("today's service", "service", service - 1e-10),) if service and binds else ()
    alone = replace(today, objectives=(_routed_for(today),), rules=rules)
    return _valued(today, solve(alone, journal))


def _valued(case: Case, outcome: Outcome) -> Outcome:
    """In all the case's objectives. The bounds were for one of them."""
    from supplychain_cli.solvers.solve import without_noise

    details = {key: value for key, value in outcome.details.items() if "bound" not in key}
    values = without_noise(network_of(case).values(outcome.plans))
    return replace(outcome, values=values, details=details)
