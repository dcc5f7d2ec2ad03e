"""The search for the best plan with one site's choice reversed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from supplychain_cli.control import Progress
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.least import LEEWAY
from supplychain_cli.decide.defend.reroute import loss
from supplychain_cli.decide.defend.subject import Subject
from supplychain_cli.milp.question import Question
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.runs.formats import number
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.solvers.oracle import Oracle
from supplychain_cli.solvers.programs import Programs

if TYPE_CHECKING:
    from supplychain_cli.solvers.decomposition.reversing import Reverser

_ROUNDS = 2  # the second has the time that easy sites left, and starts from what all have found
_SAME = 3e-7  # the gap at which a plan is proven, as a share of the objective


@dataclass(frozen=True, eq=False)
class Opposite:
    plan: Plan | None
    proven: bool
    gap: float  # the most by which another could be better


class _Reply(NamedTuple):
    plan: Plan | None
    bound: float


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

    programs: Programs
    opened: Bools
    weights: Floats
    spread: Floats
    ceiling: Floats
    tell: Callable[[int, Opposite], None] = lambda site, opposite: None
    reversers: Mapping[bool, "Reverser"] = field(default_factory=dict)  # by whether it is capped
    hasty: bool = False

    @property
    def network(self) -> Network:
        return self.programs.network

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
        found, own = self._advance(pool, floors[site], site, effort)
        self.tell(site, self.verdict(site, [*pool, *found], own))
        return found, own

    def _ask(self, site: int, ceiling: Floats | None, start: Plan | None, effort: Effort) -> _Reply:
        value = float(not self.opened[site])
        entry = self.network.model.entry(OPEN, {"site": np.array(site)})
        capped = ceiling is not None and bool(np.isfinite(ceiling).any())
        if reverser := self.reversers.get(capped):
            column = int(self.programs.columns.of_entry[entry])
            stop = effort.stop if self.hasty else effort.search
            if found := reverser.ask(column, value, start, stop, hasty=self.hasty):
                return _Reply(found.plan, found.bound)
            if self.hasty:  # the whole MILP must wait until each site has its first answer
                return _Reply(None, -np.inf)
        programs = Programs(self.network, workers=effort.workers, as_stated=True)
        columns = programs.columns
        columns.lower[columns.of_entry[entry]] = columns.upper[columns.of_entry[entry]] = value
        reply = Oracle(programs, self.spread).minimise(
            self.weights, effort.search, ceiling, start=start
        )
        return _Reply(reply.plan, reply.bound)

    def _advance(
        self, pool: Sequence[_Known], own: _Floors, site: int, effort: Effort
    ) -> tuple[list[_Known], _Floors]:
        """Without the ceilings first, if no plan is known within them: that is the easier MILP."""
        found: list[_Known] = []
        capped = np.isfinite(self.ceiling).any()

        def ask(share: float, ceiling: Floats | None, start: _Known | None) -> _Reply:
            reply = self._ask(site, ceiling, start.plan if start else None, effort.share(share))
            if reply.plan is not None:
                found.append(self.known(reply.plan))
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
    weights = 1.0 * (np.array(names) == objective)
    spread = np.where(own, np.abs(own), 1.0)
    ceiling = np.where(weights, np.inf, own + LEEWAY * spread)
    programs = Programs(network, workers=effort.workers)
    search = _Search(programs, subject.built.choices.opened, weights, spread, ceiling)
    pool = [search.known(plan) for plan in plans_of(subject.run)] if sites else []
    floors = dict.fromkeys(sites, _Floors())
    rounds = [search] * _ROUNDS
    if sites and programs.large and programs.decomposes_alone and not programs.searches_distances:
        search = _sharing_cuts(search, subject.plan, effort.at("cutting"))
        search = replace(search, tell=partial(_tell, search, objective, values[objective], effort))
        rounds = [replace(search, hasty=True), *[search] * _ROUNDS]
    for search in rounds:
        left = [site for site in sites if not search.verdict(site, pool, floors[site]).proven]
        advance = partial(search.advance, tuple(pool), dict(floors))
        for site, done in zip(
            left, effort.each("reversing each choice", advance, left), strict=True
        ):
            if done is not None:
                pool += done[0]
                floors[site] = done[1]
        for reverser in search.reversers.values():
            reverser.pool()
    return [search.verdict(site, pool, floors[site]) for site in sites]


def _sharing_cuts(search: _Search, plan: Plan, effort: Effort) -> _Search:
    from supplychain_cli.solvers.decomposition.reversing import Reverser

    ceilings = {False: np.full(len(search.spread), np.inf)}
    if np.isfinite(search.ceiling).any():
        ceilings[True] = search.ceiling
    reversers = {
        capped: Reverser(
            search.programs,
            Question(search.weights, own, search.spread),
            plan,
            effort.stop.share(0.25),
        )
        for capped, own in ceilings.items()
    }
    return replace(search, reversers=reversers)


def _tell(
    search: _Search, objective: str, before: float, effort: Effort, site: int, found: Opposite
) -> None:
    """A long search gives each answer as it comes."""
    if found.plan is None:
        return
    case = search.network.case
    value = search.network.values([found.plan])[0, case.objectives.index(objective)]
    extra = loss(case, objective, float(value), before)
    sure = "proven" if found.proven else "with no bound yet"
    if not found.proven and np.isfinite(found.gap):
        sure = f"at least {number(extra - found.gap)}"
    choice = f"{'Without' if search.opened[site] else 'With'} {case.sites.name[site]}"
    finding = f"{choice}, {objective} is worse by {number(extra)} ({sure})."
    effort.observe(Progress("reversing each choice", finding=finding))


def _best(pool: Sequence[_Known], site: int) -> _Known | None:
    candidates = (known for known in pool if known.reverses[site])
    return min(candidates, key=lambda known: (not known.no_worse, known.value), default=None)
