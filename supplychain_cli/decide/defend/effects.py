"""What a re-routing gives up, measured from the plan as the run shows it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from supplychain_cli.decide.defend.breaches import (
    ROUNDING,
    Breach,
    Routing,
    broken_limits,
    broken_rules,
    broken_services,
)
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.held import Held
from supplychain_cli.decide.defend.lifting import rule_label
from supplychain_cli.decide.defend.reroute import Rerouted, loss, required_demand, reroute


@dataclass(frozen=True, eq=False)
class Shown:
    routing: Routing
    values: Mapping[str, float]  # of the objectives, and of `cost`
    unmet: float


@dataclass(frozen=True)
class IfDelivered:
    """The other way out of a conflict between the rules and the required demand."""

    unmet: float
    broken: tuple[Breach, ...]


@dataclass(frozen=True)
class Effects:
    unmet: float
    required: float  # the demand that `unmet` is a part of
    unserved: float  # of all demand, optional or not
    served: float  # the share of all demand that is delivered
    served_before: float | None
    broken: tuple[Breach, ...]
    set_aside: tuple[str, ...]  # the minima that cannot be met
    if_delivered: IfDelivered | None  # only where keeping the rules leaves demand unmet
    worse: Mapping[str, tuple[float, float]]  # by objective that is worse: before, and after

    @property
    def fails(self) -> bool:
        """Whether the routing does not meet its case."""
        return bool(self.unmet or self.broken or self.set_aside)

    @property
    def rules_broken(self) -> int:
        """With limits and minima, but not `min_service`, which `unmet` stands for."""
        return sum(breach.kind != "min_service" for breach in self.broken) + len(self.set_aside)

    @property
    def serves_less(self) -> bool:
        return self.served_before is not None and self.served < self.served_before - ROUNDING

    @property
    def like_for_like(self) -> bool:
        """If not, a figure that looks better is so because less is done."""
        return not (self.fails or self.serves_less)


def effects_of(
    held: Held, found: Rerouted, shown: Shown | None, effort: Effort | None = None
) -> Effects:
    """With an `effort`, it also asks what would break if demand came before the rules."""
    case = held.case
    now = Routing(found.network, found.plan, held.lost)
    earlier = shown.routing if shown else None
    # The solver has kept the others, but counts a lost site as open.
    doubtful = [rule for rule in case.rules if found.lifted or rule.total == "site_count"]
    broken = [
        *broken_rules(doubtful, now, earlier),
        *broken_limits(held.limits, now, earlier),
        *(broken_services(case, now, earlier) if found.unmet else ()),
    ]
    rules = {rule_label(rule) for rule in case.rules}
    pairs = {name: (shown.values[name], found.values[name]) for name in case.objectives if shown}
    return Effects(
        unmet=found.unmet,
        required=required_demand(case),
        unserved=now.unserved,
        served=now.served,
        served_before=earlier.served if earlier else None,
        broken=tuple(broken),
        set_aside=tuple(name for name in found.lifted if name not in rules),
        if_delivered=_if_delivered(held, found, earlier, effort) if effort else None,
        worse={
            name: (before, after)
            for name, (before, after) in pairs.items()
            if loss(case, name, after, before) > ROUNDING * abs(before)
        },
    )


def with_effects(own: dict[str, Any], effects: Effects) -> dict[str, Any]:
    """A result's JSON, with the keys of its `effects` after its own."""
    kept = {key: value for key, value in own.items() if key != "effects"}
    return kept | asdict(effects) | {"like_for_like": effects.like_for_like}


def _if_delivered(
    held: Held, found: Rerouted, shown: Routing | None, effort: Effort
) -> IfDelivered | None:
    if not (found.unmet and held.case.rules):
        return None
    other = reroute(held, effort, demand_first=True)
    if other is None or other.unmet >= found.unmet * (1 - ROUNDING):
        return None
    now = Routing(other.network, other.plan)
    return IfDelivered(other.unmet, tuple(broken_rules(held.case.rules, now, shown)))
