"""The search for the best plan with one site's choice reversed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.least import LEEWAY
from supplychain_cli.decide.defend.subject import Subject
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.solvers.oracle import Oracle, Reply
from supplychain_cli.solvers.programs import Programs

_ROUNDS = 2  # the second has the time that easy sites left, and starts from what all have found
_SAME = 3e-7  # the gap at which a plan is proven, as a share of the objective


@dataclass(frozen=True, eq=False)
class Opposite:
    plan: Plan | None
    proven: bool
    gap: float  # the most by which another could be better


@dataclass(frozen=True, eq=False)
class _Known:
    """A feasible plan. It is a candidate for every site with which it does the opposite."""

    plan: Plan
    value: float
    no_worse: bool
    reverses: Bools  # by site


@dataclass(frozen=True)
class _Floors:
    """What no opposite can beat, and none that is no worse. Infinite where there is none."""

    free: float = -np.inf
    no_worse: float = -np.inf


@dataclass(frozen=True, eq=False)
class _Search:
    """Values are scores, in units of the `spread`."""

    network: Network
    opened: Bools
    weights: Floats
    spread: Floats
    ceiling: Floats

    def known(self, plan: Plan) -> _Known:
        network = self.network
        scores = (network.totals([plan])[0] + network.constants)[: len(self.spread)]
        no_worse = bool((scores <= self.ceiling + 10 * LEEWAY * self.spread).all())
        reverses = (plan.block(network.layout.open) > 0.5) != self.opened
        return _Known(plan, float(self.weights @ (scores / self.spread)), no_worse, reverses)

    def verdict(self, site: int, pool: Sequence[_Known], floors: _Floors) -> Opposite:
        if (best := _best(pool, site)) is None:
            return Opposite(None, floors.free == np.inf, np.inf)
        gap = best.value - (max(floors.free, floors.no_worse) if best.no_worse else floors.free)
        # A plan at hand can refute a bound, which then proves nothing.
        near = _SAME * max(abs(best.value), 1.0)
        gap = max(gap, 0.0) if gap >= -10 * near else np.inf
        proven = gap <= near and (best.no_worse or floors.no_worse == np.inf)
        return Opposite(best.plan, proven, gap * float(self.weights @ self.spread))

    def advance(
        self, pool: Sequence[_Known], floors: Mapping[int, _Floors], site: int, effort: Effort
    ) -> tuple[list[_Known], _Floors]:
        """Without the ceilings first, if no plan is known within them: that is the easier MILP."""
        programs = Programs(self.network, workers=effort.workers, as_stated=True)
        own = floors[site]
        found: list[_Known] = []
        columns, capped = programs.columns, np.isfinite(self.ceiling).any()
        column = columns.of_entry[self.network.model.entry(OPEN, {"site": np.array(site)})]
        columns.lower[column] = columns.upper[column] = not self.opened[site]

        def ask(share: float, ceiling: Floats | None, start: _Known | None) -> Reply:
            oracle, stop = Oracle(programs, self.spread), effort.search.share(share)
            reply = oracle.minimise(
                self.weights, stop, ceiling, start=start.plan if start else None
            )
            found.extend([self.known(reply.plan)] if reply.plan else [])
            return reply

        best = _best(pool, site)
        if best is None or not (best.no_worse or best.value - own.free <= _SAME):
            share = 0.5 if capped and own.no_worse < np.inf else 1.0
            own = replace(own, free=max(own.free, ask(share, None, best).bound))
            if not capped or self.verdict(site, [*pool, *found], own).proven:
                return found, own
            best = _best([*pool, *found], site)
        if own.no_worse < np.inf:
            reply = ask(1.0, self.ceiling, best if best and best.no_worse else None)
            own = replace(own, no_worse=max(own.no_worse, reply.bound))
        return found, own


def opposites(
    subject: Subject,
    network: Network,
    objective: str,
    values: Mapping[str, float],
    sites: Sequence[int],
    effort: Effort,
) -> list[Opposite]:
    """Each is no worse than `values` in the other linear objectives, if any plan is."""
    names = [network.case.objectives[k] for k in network.linear]
    own = np.array([values[name] for name in names]) * network.signs[network.linear]
    weights, spread = 1.0 * (np.array(names) == objective), np.where(own, np.abs(own), 1.0)
    ceiling = np.where(weights, np.inf, own + LEEWAY * spread)
    search = _Search(network, subject.built.choices.opened, weights, spread, ceiling)
    pool = [search.known(plan) for plan in plans_of(subject.run)] if sites else []
    floors = dict.fromkeys(sites, _Floors())
    for _ in range(_ROUNDS):
        left = [site for site in sites if not search.verdict(site, pool, floors[site]).proven]
        advance = partial(search.advance, tuple(pool), dict(floors))
        for site, done in zip(
            left, effort.each("reversing each choice", advance, left), strict=True
        ):
            if done is not None:
                pool += done[0]
                floors[site] = done[1]
    return [search.verdict(site, pool, floors[site]) for site in sites]


def _best(pool: Sequence[_Known], site: int) -> _Known | None:
    candidates = (known for known in pool if known.reverses[site])
    return min(candidates, key=lambda known: (not known.no_worse, known.value), default=None)
