"""The finished runs, and how to find each one again."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.senses import signs_of
from supplychain_cli.papers.experiments import (
    FIRST,
    OWN,
    PRINTED,
    SECOND,
    SECOND_OBJECTIVES,
    Experiment,
    Key,
    PaperEffort,
)
from supplychain_cli.runs.front import best_and_worst
from supplychain_cli.runs.generations import read_generations
from supplychain_cli.runs.read import Run

Columns = Mapping[str, Floats]  # by objective


@dataclass(frozen=True)
class Sample:
    """What a paper reports of a search: its front, and its repeated single-objective runs."""

    front: Columns
    repeats: Columns = field(default_factory=dict)


class UnsolvedError(Exception):
    """A search over an input cannot go on before these are solved."""

    def __init__(self, experiments: Sequence[Experiment]) -> None:
        self.experiments = experiments


@dataclass(frozen=True)
class PaperRuns:
    """The runs of both papers' experiments, by key."""

    effort: PaperEffort
    asked: Mapping[Key, Experiment] = field(default_factory=dict)
    runs: Mapping[Key, Run] = field(default_factory=dict)  # a search as printed may have none

    def first(self, *key: object) -> Run:
        return self.runs[FIRST, *key]

    def second(self, *key: object) -> Run:
        return self.runs[SECOND, *key]

    def found(self, keys: Iterable[Key]) -> list[Run]:
        return [self.runs[key] for key in keys if key in self.runs]

    def optimum(self, case: str, objective: str, setting: str = "mixed") -> float | None:
        """None for `social`. With no time limit, an exact run ends only on a proof."""
        run = self.runs.get(exact_key(case, objective, setting))
        return None if run is None else float(run.values[0, 0])

    def generations(self) -> dict[int, Run]:
        *earlier, last = self.effort.milestones
        return {n: self.first("generation", n) for n in earlier} | {last: self.first(OWN)}

    def at_risk(self, factor: float, kind: str) -> Run | None:
        key = ("mixed",) if factor == 1 else ("risk", factor)
        return self.runs.get((SECOND, *key, kind))

    def fronts(self, case: str, kind: str) -> list[Run]:
        return self.found(self.effort.fronts(case, kind))

    def samples(self, case: str, kind: str) -> list[Sample]:
        """By seed."""
        repeats = {
            name: _bests(run.values for run in runs)
            for name, runs in self._singles(case, kind).items()
        }
        return [Sample(columns_of(run), repeats) for run in self.fronts(case, kind)]

    @cached_property
    def courses(self) -> dict[str, dict[int, list[Sample]]]:
        """By case and generation, the seeds' samples of the search as printed, had it stopped."""
        return {case: self._course(case) for case in (FIRST, SECOND)}

    def changed(self, keys: Sequence[Key], name: str, factor: float) -> list[Run]:
        """The runs again, with one input multiplied."""
        if factor == 1:
            return self.found(keys)
        wanted = [
            replace(
                self.asked[key],
                key=(key[0], name, f"x{factor:g}", *key[1:]),
                sets=(*self.asked[key].sets, f"{name}=x{factor:g}"),
            )
            for key in keys
        ]
        if missing := [experiment for experiment in wanted if experiment.key not in self.asked]:
            raise UnsolvedError(missing)
        return self.found(experiment.key for experiment in wanted)

    def _singles(self, case: str, kind: str) -> dict[str, list[Run]]:
        names = SECOND_OBJECTIVES if case == SECOND else ()
        return {name: self.found(self.effort.singles(name, kind)) for name in names}

    def _course(self, case: str) -> dict[int, list[Sample]]:
        singles = {
            name: list(map(read_generations, runs))
            for name, runs in self._singles(case, PRINTED).items()
        }
        course: dict[int, list[Sample]] = {}
        for run in self.fronts(case, PRINTED):
            # The last front is the written one, which is thinned and verified.
            fronts = read_generations(run)
            for n, values in (fronts | {max(fronts): run.values}).items():
                repeats = {name: _bests(one[n] for one in each) for name, each in singles.items()}
                course.setdefault(n, []).append(Sample(columns_of(run, values), repeats))
        return dict(sorted(course.items()))


def exact_key(case: str, objective: str, setting: str = "mixed") -> Key:
    return (case, *((setting,) if case == SECOND else ()), "exact", objective)


def columns_of(run: Run, values: Floats | None = None) -> Columns:
    return dict(zip(run.case.objectives, (run.values if values is None else values).T, strict=True))


def values_of(front: Columns) -> tuple[Floats, Floats]:
    """The (plans, objectives) values, and the objectives' signs."""
    return np.column_stack(list(front.values())), signs_of(list(front))


def best_of(values: Sequence[float] | Floats, objective: str) -> float:
    return best_and_worst(values, signs_of([objective])[0])[0]


def _bests(fronts: Iterable[Floats]) -> Floats:
    return np.array([values[0, 0] for values in fronts])
