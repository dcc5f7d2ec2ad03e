"""A design that was chosen under one what-if, re-routed under another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from supplychain_cli.decide.defend.breaches import ROUNDING
from supplychain_cli.decide.defend.effects import Effects, effects_of
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.held import Built, departures, exceeded, held_in
from supplychain_cli.decide.defend.reroute import reroute, routing_objective
from supplychain_cli.decide.defend.subject import Subject, subject_of
from supplychain_cli.decide.proposal.lead import served_by
from supplychain_cli.model.senses import ENOUGH_SERVED
from supplychain_cli.runs.front import sign_of
from supplychain_cli.runs.read import Run


@dataclass(frozen=True)
class Tried:
    value: float  # of the objective that re-routing uses
    effects: Effects
    short_of_service: float | None  # that of the what-if's own plan, where this falls below it
    departures: tuple[str, ...]  # where the what-if does not let the design stand as it is
    proven: bool

    @property
    def fails(self) -> bool:
        return self.effects.fails or self.short_of_service is not None


class Regret(NamedTuple):
    amount: float | None
    share: float | None


def best_subject(run: Run) -> tuple[float, Subject] | None:
    """The plan best in the objective of re-routing, after its score. None for `social` alone.

    As for the recommended plan, one that turns much demand away is passed over.
    """
    case = run.case
    name = routing_objective(run.case)
    if name not in case.objectives:
        return None
    served = served_by(run)
    enough = served >= ENOUGH_SERVED * served.max() - 1e-9
    scores = run.values[:, case.objectives.index(name)] * sign_of(case, name)
    row = int(np.argmin(np.where(enough, scores, np.inf)))
    return float(scores[row]), subject_of(run, row + 1)


def tried_under(own: Subject, design: Built, effort: Effort) -> Tried | None:
    """In the case of `own`, and at its service. None if time ran out."""
    case = own.run.case
    held = replace(held_in(case, design), service=own.service)
    if (found := reroute(held, effort)) is None:
        return None
    effects = effects_of(held, found, None)
    effects = replace(effects, set_aside=(*effects.set_aside, *exceeded(case, held)))
    short = own.service is not None and found.values["service"] < own.service - ROUNDING
    return Tried(
        value=found.values[routing_objective(case)],
        effects=effects,
        short_of_service=own.service if short else None,
        departures=tuple(departures(held, design)),
        proven=found.proven,
    )


def regrets(own: float, sign: float, tried: Sequence[Tried | None]) -> Iterator[Regret]:
    """Against the best known: the what-if's own value, or a design that betters it."""
    values = [None if each is None or each.fails else each.value for each in tried]
    best = min(sign * value for value in (own, *values) if value is not None)
    for value in values:
        if value is None:  # what a failing design costs leaves out what it does not deliver
            yield Regret(None, None)
        elif (gap := sign * value - best) <= ROUNDING * abs(best):
            yield Regret(0.0, 0.0)
        else:
            yield Regret(gap, gap / abs(best) if best else None)
