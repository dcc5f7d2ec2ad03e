"""Which designs to try against a front, and the trial of one of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.program import Design, Program
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.polish.improver import Cut, Improvers

MOST_DESIGNS = 256


def every_design(program: Program) -> list[Design] | None:
    """All designs that could be feasible, or None if they are too many to list."""
    if not _by_choices_alone(program) or len(program.columns.whole) > 12:
        return None
    designs = (np.array(bits, int) for bits in product((0, 1), repeat=len(program.columns.whole)))
    allowed = [design for design in designs if program.allows(design)]
    return allowed if len(allowed) <= MOST_DESIGNS else None


def designs_near(program: Program, designs: Sequence[Design], most: int) -> list[Design]:
    """These designs, then those that open, close or swap one site of the earlier ones."""

    def neighbours() -> Iterable[Design]:
        yield from designs
        for design in designs if _by_choices_alone(program) else ():
            yield from design ^ np.eye(len(design), dtype=int)
        for design in designs if _by_choices_alone(program) else ():
            for shut, opened in product(np.flatnonzero(design), np.flatnonzero(design == 0)):
                yield design ^ np.isin(np.arange(len(design)), (shut, opened))

    distinct = {design.tobytes(): design for design in islice(neighbours(), 20 * most)}
    return [*islice(filter(program.allows, distinct.values()), most)]


def _by_choices_alone(program: Program) -> bool:
    """False where whole numbers follow from the flows, as a customer's sources do."""
    return all(d.measure != "whole" for d in program.columns.network.model.derived)


@dataclass(frozen=True, eq=False)
class DesignGains:
    """What one design gains over each plan of a front, summed over the objectives."""

    at_most: Floats
    better: dict[int, tuple[float, Plan]]  # by row of the front
    solves: int


@dataclass(frozen=True)
class StoppingRule:
    """When the trial of a design ends."""

    enough: float  # a gain that is too small to seek
    stop: Stop
    most_solves: int


def try_design(
    improvers: Improvers, design: Design, totals: Floats, cuts: Sequence[Cut], rule: StoppingRule
) -> DesignGains:
    """Solve for the plan with most to gain, until the cuts show that none gains over `enough`.

    Each LP leaves a cut that bounds the gain over all other plans, so few plans need their own.
    """
    stop = rule.stop
    at_most = np.full(len(totals), np.inf)
    for cut in cuts:
        at_most = np.minimum(at_most, totals @ cut.slopes - cut.level)
    if at_most.max() <= rule.enough or stop.due():
        return DesignGains(at_most, {}, 0)
    improver = improvers.of(design)
    first = None if improver is None else improver.survey(stop)
    if improver is None or first is None or first.cut is None:
        impossible = first is None or first.decided
        return DesignGains(np.full(len(totals), -np.inf) if impossible else at_most, {}, 1)

    at_most = np.minimum(at_most, totals @ first.cut.slopes - first.cut.level)
    waiting = np.ones(len(totals), bool)
    better = {}
    solves = 1
    while solves < rule.most_solves and not stop.due():
        row = int(np.argmax(np.where(waiting, at_most, -np.inf)))
        if not waiting[row] or at_most[row] <= rule.enough:
            break
        attempt = improver.improve(totals[row], stop)
        waiting[row] = False
        solves += 1
        if attempt.decided:
            at_most[row] = attempt.gain
        if attempt.cut is not None:
            bounds = totals @ attempt.cut.slopes - attempt.cut.level
            at_most = np.where(waiting, np.minimum(at_most, bounds), at_most)
        if attempt.plan is not None and attempt.gain > 1e-7:
            better[row] = attempt.gain, attempt.plan
    return DesignGains(at_most, better, solves)
