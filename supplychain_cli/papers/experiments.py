"""The runs behind the papers' tables, and how to find each one again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from supplychain_cli.runs.read import Run

FIRST, SECOND = "georgiadis", "garment"
OWN, POLISHED = "own", "polished"
FIRST_OBJECTIVES = ("cost", "flow_time", "service", "flexibility")
SECOND_OBJECTIVES = ("investment", "profit_rate", "emission_rate", "social", "systemic_impact")
LINEAR = tuple(name for name in SECOND_OBJECTIVES if name != "social")

SETTINGS = {"design": ("pure_design",), "redesign": ("pure_redesign",), "mixed": ()}
RISKS = (0.25, 1, 4, 12)  # factors on every probability; at 13 their sum would pass 1
FULL_SERVICE = "customers.min_service=1"
NO_EXPANSION, NO_RECOVERY = "sites.max_expansion=0", "recovery.max_added=0"
# The second paper's three ways to resilience, each allowed alone: what-ifs, and then changes.
PILLARS = {
    "none": (("pure_redesign",), (NO_EXPANSION, NO_RECOVERY)),
    "absorb": (("pure_redesign",), (NO_RECOVERY,)),
    "adapt": ((), (NO_EXPANSION, NO_RECOVERY)),
    "restore": (("pure_redesign",), (NO_EXPANSION,)),
}


@dataclass(frozen=True)
class Effort:
    name: str
    nsga2: int  # the population
    milestones: tuple[int, ...]  # generations at which a front is kept; the last ends the search
    moga: int
    moga_generations: int
    repeats: int  # of each single-objective run
    polished_plans: int | None  # in the second paper's front; the polish takes most of the time
    polishes_variants: bool

    def seeds(self, kind: str) -> range:
        """The polish ends on a linear objective's optimum from any start, so once is enough."""
        return range(self.repeats if kind == OWN else 1)


FULL = Effort("full", 700, (0, 10, 50, 100, 200), 200, 100, 5, None, True)
QUICK = Effort("quick", 40, (0, 2, 5, 10), 32, 10, 2, 10, False)


@dataclass(frozen=True)
class Experiment:
    key: tuple[Any, ...]  # the case's name comes first
    options: Mapping[str, Any]
    objectives: Sequence[str] | None = None
    what_ifs: Sequence[str] = ()
    sets: Sequence[str] = ()


@dataclass(frozen=True)
class Results:
    effort: Effort
    runs: Mapping[tuple[Any, ...], Run]

    def first(self, *key: Any) -> Run:
        return self.runs[FIRST, *key]

    def second(self, *key: Any) -> Run:
        return self.runs[SECOND, *key]

    def optimum(self, case: str, objective: str, setting: str = "mixed") -> float | None:
        """None for `social`. With no time limit, an exact run ends only on a proof."""
        middle = (setting,) if case == SECOND else ()
        run = self.runs.get((case, *middle, "exact", objective))
        return None if run is None else float(run.values[0, 0])

    def generations(self) -> dict[int, Run]:
        *earlier, last = self.effort.milestones
        return {n: self.first("generation", n) for n in earlier} | {last: self.first(OWN)}

    def repeated(self, kind: str, objective: str) -> list[float]:
        seeds = self.effort.seeds(kind)
        return [float(self.second(objective, kind, "seed", n).values[0, 0]) for n in seeds]

    def at_risk(self, factor: float, kind: str) -> Run | None:
        key = ("mixed",) if factor == 1 else ("risk", factor)
        return self.runs.get((SECOND, *key, kind))


def experiments(effort: Effort) -> list[Experiment]:
    return [*_first_paper(effort), *_second_paper(effort), *_proofs()]


def _first_paper(effort: Effort) -> Iterator[Experiment]:
    *earlier, last = effort.milestones
    search = {"algorithm": "nsga2", "population": effort.nsga2, "plans": effort.nsga2}
    for kind in (POLISHED, OWN):
        yield Experiment((FIRST, kind), search | {"generations": last, "polish": kind == POLISHED})
    for n in earlier:  # with the same seed, a shorter search is the start of the longer one
        yield Experiment((FIRST, "generation", n), search | {"generations": n, "polish": False})


def _second_paper(effort: Effort) -> Iterator[Experiment]:
    for kind in (POLISHED, OWN):
        search = {
            "algorithm": "moga",
            "population": effort.moga,
            "generations": effort.moga_generations,
            "polish": kind == POLISHED,
        }
        front = search | ({"plans": effort.polished_plans} if kind == POLISHED else {})
        yield Experiment((SECOND, "mixed", kind), front)
        if kind == OWN or effort.polishes_variants:
            for setting in ("design", "redesign"):
                yield Experiment((SECOND, setting, kind), front, what_ifs=SETTINGS[setting])
            for factor in RISKS:
                if factor != 1:
                    yield Experiment((SECOND, "risk", factor, kind), front, sets=[_risk(factor)])
        for objective in SECOND_OBJECTIVES:
            for seed in effort.seeds(kind):
                key = (SECOND, objective, kind, "seed", seed)
                yield Experiment(key, search | {"seed": seed}, [objective])


def _proofs() -> Iterator[Experiment]:
    exact = {"algorithm": "exact"}
    ends = exact | {"plans": 2}
    for objective in FIRST_OBJECTIVES:
        yield Experiment((FIRST, "exact", objective), exact, [objective])
    yield Experiment((FIRST, "full_service"), ends, ["cost", "flow_time"], sets=[FULL_SERVICE])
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
