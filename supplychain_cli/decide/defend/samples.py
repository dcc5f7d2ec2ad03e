"""The plan and today's network, re-routed on demands that are drawn at random."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from supplychain_cli.decide.defend.breaches import Routing
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.held import Held
from supplychain_cli.decide.defend.reroute import Rerouted, loss, reroute, telling_objective
from supplychain_cli.decide.defend.subject import Subject, today_of
from supplychain_cli.errors import NoPlanError
from supplychain_cli.model.arrays import Floats

PERCENTILES = (5, 10, 25, 50, 75, 90, 95)
Quantiles = Mapping[str, float]  # "p5" to "p95", and "mean"


@dataclass(frozen=True)
class Noise:
    variation: float  # a demand's standard deviation over its mean
    draws: int = 200
    seed: int = 0


@dataclass(frozen=True)
class Samples:
    demand_noise: float
    seed: int
    asked: int
    count: int  # of the draws that were finished; with none, the quantiles are empty
    unproven: int
    cost: Quantiles
    unmet: Quantiles
    all_met: float | None  # the share of the draws with nothing unmet
    today: Mapping[str, Quantiles] | None  # its `cost` and `unmet`
    objective: str  # by which the two are compared
    beats_today: float | None  # the share with less unmet, or as much and a better objective
    ties_today: float | None  # the share in which neither beats the other
    all_served: float | None  # the share with all demand delivered, optional or not
    lifted_in: Mapping[str, int]  # by rule or minimum, the draws in which the plan cannot meet it


class _Draw(NamedTuple):
    unmet: float
    cost: float
    value: float
    proven: bool
    served: float
    service: float  # the objective, which weighs the periods by their length alone
    lifted: tuple[str, ...]


def demand_factors(noise: Noise, customers: int) -> Floats:
    """By draw and customer. Each has a mean of 1, and a draw does not depend on their number."""
    normal = np.random.default_rng(noise.seed).standard_normal((noise.draws, 1 + customers))
    variance = np.log1p(noise.variation**2)
    return np.exp(np.sqrt(variance / 2) * (normal[:, :1] + normal[:, 1:]) - variance / 2)


def sample(subject: Subject, base: Rerouted | None, noise: Noise, effort: Effort) -> Samples:
    case = subject.run.case
    objective = telling_objective(subject.run.case)
    designs = [(subject.held(), base.basis if base else None)]
    with suppress(NoPlanError):  # out of time, and the draws will say so
        if not subject.is_today and (rival := today_of(subject.run, effort.share(0.05))):
            held = replace(rival.held(), service=subject.service)  # like for like
            today = reroute(held, effort.share(0.05).at("re-routing today's network"))
            designs.append((held, today.basis if today else None))

    def draw(factors: Floats, effort: Effort) -> list[_Draw] | None:
        draws = []
        for number, (held, basis) in enumerate(designs):
            own = effort.share(1 / (len(designs) - number))
            if (found := reroute(_scaled(held, factors), own, basis=basis)) is None:
                return None
            values = found.values["cost"], found.values[objective]
            served = Routing(found.network, found.plan).served
            service = found.values.get("service", served)
            draws.append(_Draw(found.unmet, *values, found.proven, served, service, found.lifted))
        return draws

    def beats(own: _Draw, other: _Draw) -> bool:
        if abs(own.unmet - other.unmet) > 1e-6 * max(own.unmet, other.unmet):
            return own.unmet < other.unmet
        if bool(own.lifted) != bool(other.lifted):
            return not own.lifted
        if subject.service is not None:
            ours, theirs = (min(draw.service, subject.service) for draw in (own, other))
            if abs(ours - theirs) > 1e-6:
                return ours > theirs
        return loss(case, objective, own.value, other.value) < 0

    factors = list(demand_factors(noise, len(case.customers.name)))
    # Draws after one that failed are left out too: the hard ones are no fair sample to drop.
    done = [own for own in takewhile(bool, effort.each("drawing demand", draw, factors)) if own]
    compared = len(designs) > 1 and bool(done)
    wins = [(beats(*draws), beats(*draws[::-1])) for draws in done] if compared else []
    return Samples(
        demand_noise=noise.variation,
        seed=noise.seed,
        asked=noise.draws,
        count=len(done),
        unproven=sum(not all(own.proven for own in draws) for draws in done),
        **_quantiles([draws[0] for draws in done]),
        all_met=float(np.mean([not draws[0].unmet for draws in done])) if done else None,
        today=_quantiles([draws[1] for draws in done]) if compared else None,
        objective=objective,
        beats_today=float(np.mean([won for won, _ in wins])) if wins else None,
        ties_today=float(np.mean([not any(pair) for pair in wins])) if wins else None,
        all_served=float(np.mean([draws[0].served == 1 for draws in done])) if done else None,
        lifted_in=dict(Counter(name for draws in done for name in draws[0].lifted)),
    )


def _scaled(held: Held, factors: Floats) -> Held:
    customers = replace(held.case.customers, demand=held.case.customers.demand * factors)
    return replace(held, case=replace(held.case, customers=customers))


def _quantiles(draws: Sequence[_Draw]) -> dict[str, Quantiles]:
    def of(values: list[float]) -> Quantiles:
        named = {f"p{share}": float(np.percentile(values, share)) for share in PERCENTILES}
        return named | {"mean": float(np.mean(values))}

    return {
        name: of([getattr(x, name) for x in draws]) if draws else {} for name in ("cost", "unmet")
    }
