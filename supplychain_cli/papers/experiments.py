"""The runs behind the papers' tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Key = tuple[Any, ...]  # of a run; the case's name comes first

FIRST = "georgiadis"
SECOND = "garment"
PRINTED = "printed"
OWN = "own"
POLISHED = "polished"
FIRST_OBJECTIVES = ("cost", "flow_time", "service", "flexibility")
SECOND_OBJECTIVES = ("investment", "profit_rate", "emission_rate", "social", "systemic_impact")
LINEAR = tuple(name for name in SECOND_OBJECTIVES if name != "social")

SETTINGS = {"design": ("pure_design",), "redesign": ("pure_redesign",), "mixed": ()}
RISKS = (0.25, 1, 4, 12)  # factors on every probability; at 13 their sum would pass 1
FULL_SERVICE = "customers.min_service=1"
NO_EXPANSION = "sites.max_expansion=0"
NO_RECOVERY = "recovery.max_added=0"
# The second paper's three ways to resilience, each allowed alone: what-ifs, and then changes.
PILLARS = {
    "none": (("pure_redesign",), (NO_EXPANSION, NO_RECOVERY)),
    "absorb": (("pure_redesign",), (NO_RECOVERY,)),
    "adapt": ((), (NO_EXPANSION, NO_RECOVERY)),
    "restore": (("pure_redesign",), (NO_EXPANSION,)),
}


@dataclass(frozen=True)
class PaperEffort:
    """The sizes of the searches: in full, or for a quick run."""

    name: str
    nsga2: int  # the population
    milestones: tuple[int, ...]  # generations at which a front is kept; the last ends the search
    printed_nsga2: tuple[int, int]  # population and generations; a small search finds no plan
    moga: int
    moga_generations: int
    seeds: int  # of each paper's front
    repeats: int  # of each single-objective run
    polished_plans: int | None  # in the second paper's front; the polish takes most of the time
    polishes_variants: bool
    exact_probes: int  # the most values tried for an assumed input, by exact solves
    search_probes: int  # and by genetic searches

    def fronts(self, case: str, kind: str) -> list[Key]:
        """A paper's own example, by seed."""
        key = (FIRST, kind) if case == FIRST else (SECOND, "mixed", kind)
        return [key, *((*key, "seed", n) for n in range(1, 1 if kind == POLISHED else self.seeds))]

    def singles(self, objective: str, kind: str) -> list[Key]:
        """The polish ends on a linear objective's optimum from any start, so once is enough."""
        count = 1 if kind == POLISHED else self.repeats
        return [(SECOND, objective, kind, "seed", n) for n in range(count)]

    def printed_at_risk(self, factor: float) -> list[Key]:
        return [(SECOND, "risk", factor, PRINTED, "seed", n) for n in range(self.seeds)]


FULL = PaperEffort("full", 700, (0, 10, 50, 100, 200), (700, 200), 200, 100, 3, 5, None, True, 6, 3)
QUICK = PaperEffort("quick", 40, (0, 2, 5, 10), (200, 300), 32, 10, 2, 2, 10, False, 2, 1)


@dataclass(frozen=True)
class Experiment:
    key: Key
    options: Mapping[str, Any]
    objectives: Sequence[str] | None = None
    what_ifs: Sequence[str] = ()
    sets: Sequence[str] = ()


def experiments(effort: PaperEffort) -> list[Experiment]:
    """Those known beforehand. The searches over assumed inputs add theirs as they go."""
    return [*_first_paper(effort), *_second_paper(effort), *_proofs()]


def _search(algorithm: str, kind: str, population: int, generations: int) -> dict[str, Any]:
    sizes = {"population": population, "generations": generations}
    genes = {"genes": "flows"} if kind == PRINTED else {}
    return {"algorithm": algorithm, **sizes, "polish": kind == POLISHED, **genes}


def _seeded(keys: Sequence[Key], options: Mapping[str, Any], **case: Any) -> list[Experiment]:
    return [Experiment(key, {**options, "seed": n}, **case) for n, key in enumerate(keys)]


def _first_paper(effort: PaperEffort) -> Iterator[Experiment]:
    *earlier, last = effort.milestones
    for kind in (POLISHED, OWN, PRINTED):
        sizes = effort.printed_nsga2 if kind == PRINTED else (effort.nsga2, last)
        search = _search("nsga2", kind, *sizes) | {"plans": sizes[0]}
        yield from _seeded(effort.fronts(FIRST, kind), search)
    for n in earlier:  # with the same seed, a shorter search is the start of the longer one
        search = _search("nsga2", OWN, effort.nsga2, n) | {"plans": effort.nsga2}
        yield Experiment((FIRST, "generation", n), search)


def _second_paper(effort: PaperEffort) -> Iterator[Experiment]:
    for kind in (POLISHED, OWN, PRINTED):
        search = _search("moga", kind, effort.moga, effort.moga_generations)
        front = search | ({"plans": effort.polished_plans} if kind == POLISHED else {})
        yield from _seeded(effort.fronts(SECOND, kind), front)
        for objective in SECOND_OBJECTIVES:
            yield from _seeded(effort.singles(objective, kind), search, objectives=[objective])
        if kind == POLISHED and not effort.polishes_variants:
            continue
        for setting in ("design", "redesign"):
            yield Experiment((SECOND, setting, kind), front, what_ifs=SETTINGS[setting])
        if kind == PRINTED:
            yield from _in_place_of_proofs(effort, search)
        else:
            for factor in RISKS:
                if factor != 1:
                    yield Experiment((SECOND, "risk", factor, kind), front, sets=[_risk(factor)])


def _in_place_of_proofs(effort: PaperEffort, search: Mapping[str, Any]) -> Iterator[Experiment]:
    """The search as printed, on the questions that are otherwise put to `exact` alone."""
    for factor in (min(RISKS), max(RISKS)):
        sets = [FULL_SERVICE, _risk(factor)]
        yield from _seeded(effort.printed_at_risk(factor), search, objectives=["cost"], sets=sets)
    for pillar, changes in PILLARS.items():
        yield Experiment((SECOND, "pillar", pillar, PRINTED), search, ["systemic_impact"], *changes)


def _proofs() -> Iterator[Experiment]:
    exact = {"algorithm": "exact"}
    ends = exact | {"plans": 2}
    for objective in FIRST_OBJECTIVES:
        yield Experiment((FIRST, "exact", objective), exact, [objective])
    yield Experiment((FIRST, "full_service"), ends, ["cost", "flow_time"], sets=[FULL_SERVICE])
    yield Experiment((FIRST, "full_service", "exact"), exact, ["flexibility"], sets=[FULL_SERVICE])
    for setting, what_ifs in SETTINGS.items():
        for objective in LINEAR:
            yield Experiment((SECOND, setting, "exact", objective), exact, [objective], what_ifs)
    resilience = ["investment", "systemic_impact"]
    yield Experiment((SECOND, "full_service"), ends, resilience, sets=[FULL_SERVICE])
    for factor in RISKS:
        sets = [FULL_SERVICE, _risk(factor)]
        yield Experiment((SECOND, "risk", factor, "exact"), exact, ["cost"], sets=sets)
    for pillar, changes in PILLARS.items():
        yield Experiment((SECOND, "pillar", pillar), exact, ["systemic_impact"], *changes)


def _risk(factor: float) -> str:
    return f"disruptions.probability=x{factor:g}"
