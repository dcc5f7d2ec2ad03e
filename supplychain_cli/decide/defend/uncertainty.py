"""`uncertainty`: what it is worth to plan for the scenarios and disruptions, or foresee them."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from supplychain_cli.case.advice.feasibility import plain_conflicts
from supplychain_cli.case.load import LoadedCase, load_case
from supplychain_cli.decide.defend.effects import Effects, effects_of, with_effects
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.futures import Future, futures_of, known_case, mean_case
from supplychain_cli.decide.defend.held import Built, built_by, held_in
from supplychain_cli.decide.defend.least import least
from supplychain_cli.decide.defend.reroute import Rerouted, loss, reroute, routing_objective
from supplychain_cli.decide.designs import choice_labels, site_names
from supplychain_cli.errors import Fault, InfeasibleError, InputError, NoPlanError
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import OBJECTIVES
from supplychain_cli.model.network import network_of
from supplychain_cli.model.plan import Plan


@dataclass(frozen=True)
class Chosen:
    """A design, and how it does in the real case."""

    open_sites: tuple[str, ...]  # of those that are a choice
    choices: tuple[str, ...]  # the same with sizes and timing, and the chosen lanes
    added_capacity: dict[str, float]
    added_recovery: float
    value: float
    unmet: float = 0.0
    lifted: tuple[str, ...] = ()
    effects: Effects | None = None  # of a design that was re-routed


@dataclass(frozen=True)
class Foreseen:
    scenario: str
    disruption: str | None
    probability: float
    optimum: float | None  # None if it was not finished or, if proven, has no plan
    proven: bool


@dataclass(frozen=True)
class Uncertainty:
    objective: str
    optimum: float
    design: Chosen  # that reaches the optimum
    mean_design: Chosen | None
    mean_optimum: float | None  # what the mean data promise
    vss: float | None
    foreseen: float | None  # the mean of the outcomes' optima
    evpi: float | None
    outcomes: tuple[Foreseen, ...]
    proven: bool
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Best:
    status: str = "cut_short"
    plan: Plan | None = None
    value: float | None = None

    @property
    def proven(self) -> bool:
        return self.status in ("optimal", "infeasible")


def uncertainty_json(result: Uncertainty) -> dict[str, Any]:
    found = asdict(result)
    for key, design in (("design", result.design), ("mean_design", result.mean_design)):
        if design and design.effects:
            found[key] = with_effects(found[key], design.effects)
        elif design:
            del found[key]["effects"]
    return found


def load_for(
    path: Path, objective: str | None, what_ifs: Sequence[str], sets: Sequence[str]
) -> LoadedCase:
    """The case with this objective alone, or by default with the one that re-routing uses."""
    if objective in OBJECTIVES and not OBJECTIVES[objective].linear:
        message = f"{objective} is not linear"
        raise InputError([Fault(message, "Name another objective.", "--objective")])
    objective = objective or routing_objective(load_case(path, what_ifs=what_ifs, sets=sets).case)
    try:
        return load_case(path, what_ifs=what_ifs, sets=sets, objectives=[objective])
    except InputError as error:
        faults = (
            replace(f, file="--objective") if f.file == "--objectives" else f for f in error.faults
        )
        raise InputError(faults) from None


def uncertainty(case: Case, effort: Effort) -> Uncertainty:
    """The case has one objective, which is linear."""
    if conflicts := plain_conflicts(case):
        raise InfeasibleError("\n  ".join(["the case has no feasible plan:", *conflicts]))
    (objective,) = case.objectives
    futures = list(futures_of(case))
    certain = len(case.scenarios) == 1 and not case.disruptions
    best = _best(case, effort.share(1.0 if certain else 0.4).at("solving the case"))
    if best.status == "infeasible":
        raise InfeasibleError("the case has no feasible plan. `supplychain solve` says why.")
    if best.plan is None or best.value is None:
        raise NoPlanError(f"no plan was found. {effort.advice()}")
    optimum = best.value
    built = built_by(case, best.plan)
    averaged = mean_case(case)
    mean = best if certain else _best(averaged, effort.share(0.2).at("solving the mean case"))
    mean_design = _chosen(built, optimum) if certain else None
    rerouted = None
    if mean.plan is not None and not certain:
        rival = built_by(averaged, mean.plan)
        held = held_in(case, rival)
        rerouted = reroute(held, effort.share(0.25).at("re-routing the mean design"))
        if rerouted is not None:
            value = rerouted.values[objective]
            mean_design = replace(
                _chosen(rival, value),
                unmet=rerouted.unmet,
                lifted=rerouted.lifted,
                effects=effects_of(held, rerouted, None, effort.share(0.1)),
            )
            if rerouted.feasible and loss(case, objective, value, optimum) < 0:
                # The search for the optimum was cut short.
                optimum = value
                built = rival

    def foresee(future: Future, effort: Effort) -> _Best:
        return best if certain else _best(known_case(case, future), effort)

    found = [own or _Best() for own in effort.each("solving each outcome", foresee, futures)]
    outcomes = tuple(
        Foreseen(
            case.scenarios[future.scenario].name,
            case.disruptions[future.disruption].name if future.disruption >= 0 else None,
            future.probability,
            own.value,
            own.proven,
        )
        for future, own in zip(futures, found, strict=True)
    )
    foreseen = None
    if all(own.optimum is not None for own in outcomes):
        total = sum(own.probability * (own.optimum or 0.0) for own in outcomes)
        foreseen = total / sum(own.probability for own in outcomes)
    feasible = mean_design and not (mean_design.unmet or mean_design.lifted)
    doubts = list(_doubts(best, mean, rerouted, outcomes, certain))
    return Uncertainty(
        objective=objective,
        optimum=optimum,
        design=_chosen(built, optimum),
        mean_design=mean_design,
        mean_optimum=mean.value,
        vss=loss(case, objective, mean_design.value, optimum) if mean_design and feasible else None,
        foreseen=foreseen,
        evpi=None if foreseen is None else loss(case, objective, optimum, foreseen),
        outcomes=outcomes,
        proven=not doubts,
        notes=(
            *_remarks(case, mean, outcomes, certain),
            *doubts,
            *([effort.advice()] if doubts else []),
        ),
    )


def _best(case: Case, effort: Effort) -> _Best:
    network = network_of(case)
    found = least(network, [network.forms[:, 0]], effort)
    value = None if found.plan is None else float(network.values([found.plan])[0, 0])
    return _Best(found.status, found.plan, value)


def _chosen(built: Built, value: float) -> Chosen:
    case = built.case
    choices = built.choices
    return Chosen(
        tuple(site_names(case, choices.opened & case.sites.optional)),
        tuple(choice_labels(case, choices)),
        {name: x for name, x in zip(case.sites.name, built.added.tolist(), strict=True) if x},
        built.recovery,
        value,
    )


def _remarks(case: Case, mean: _Best, outcomes: Sequence[Foreseen], certain: bool) -> Iterator[str]:
    if certain:
        yield "The case has one scenario and no disruptions, so nothing is uncertain."
        return
    if mean.status == "infeasible":
        yield "The mean data have no feasible plan."
    if any(rule.over == "horizon" or not rule.products for rule in case.rules):
        yield "A rule on an expected total binds each known outcome alone, which is stricter."
    if any(own.proven and own.optimum is None for own in outcomes):
        yield "An outcome has no feasible plan on its own."
    if not case.objective(name := case.objectives[0]).expected:
        yield f"{name} is not a mean over the outcomes, so the EVPI is not all due to foresight."


def _doubts(
    best: _Best, mean: _Best, rerouted: Rerouted | None, outcomes: Sequence[Foreseen], certain: bool
) -> Iterator[str]:
    if not best.proven:
        yield "The optimum is not proven."
    if certain:
        return
    if not mean.proven or (mean.plan is not None and not (rerouted and rerouted.proven)):
        yield "The mean design is not proven." if rerouted else "Not finished: the mean design."
    if count := sum(not own.proven for own in outcomes):
        yield f"Not finished or not proven: {count:,} of the {len(outcomes):,} outcomes."
