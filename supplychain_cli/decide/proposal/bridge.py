"""Where a plan's cost differs from today's, by component."""

from dataclasses import dataclass

from supplychain_cli.decide.facts import PlanFacts


@dataclass(frozen=True)
class Step:
    """A component of `cost` over the horizon, and so discounted if that is."""

    component: str
    one_off: bool
    today: float
    plan: float
    change: float


def steps_between(before: PlanFacts, after: PlanFacts) -> tuple[Step, ...]:
    """Running costs before one-off ones, and savings first."""
    steps = []
    for one_off, old, new in (
        (False, before.operating, after.operating),
        (True, before.investment, after.investment),
    ):
        pairs = {label: (old.get(label, 0.0), new.get(label, 0.0)) for label in {**old, **new}}
        steps += [Step(label, one_off, a, b, b - a) for label, (a, b) in pairs.items() if a or b]
    return tuple(sorted(steps, key=lambda step: (step.one_off, step.change)))
