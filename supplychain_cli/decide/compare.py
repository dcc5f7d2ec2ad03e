"""Runs side by side. The first is the one that the others are measured from."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from supplychain_cli.decide.designs import choice_labels, choices_of, site_names
from supplychain_cli.decide.indicators import (
    dominated,
    hypervolumes,
    qualities,
    tolerance_of,
)
from supplychain_cli.decide.rank_test import RankTest, rank_tests
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.runs.candidates import asked_fingerprint
from supplychain_cli.runs.formats import unit_of
from supplychain_cli.runs.front import best_and_worst, front_values, sign_of
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.record import changes_of
from supplychain_cli.runs.stored_case import same_fingerprint
from supplychain_cli.solvers.front import REFERENCE

Sites = tuple[str, ...]
Designs = Counter[tuple[Sites, tuple[str, ...]]]  # plans, by their `sites` and `choices`


@dataclass(frozen=True)
class ObjectiveRange:
    best: float
    worst: float
    minimum: float
    maximum: float
    unit: str


@dataclass(frozen=True)
class DesignCount:
    sites: Sites
    plans: int
    choices: tuple[str, ...]  # those sites with their sizes and timing, and the chosen lanes


@dataclass(frozen=True)
class RunComparison:
    """One run's part. Its fields are the keys of `compare --json`."""

    run: str
    case: str
    changes: tuple[str, ...]
    algorithm: str
    status: str
    plans: int
    ranges: dict[str, ObjectiveRange]
    hypervolume: float
    hypervolume_share: float  # of all the fronts together
    dominated_share: float  # by any other run
    dominated_by: tuple[float, ...]  # by each run, in their order
    designs: tuple[DesignCount, ...]  # the most frequent first
    designs_gained: tuple[DesignCount, ...]
    designs_lost: tuple[DesignCount, ...]  # with their plans in the first run
    sites_gained: Sites  # open in some plan here, and in none of the first run
    sites_lost: Sites
    igd_plus: float
    epsilon: float


@dataclass(frozen=True)
class FrontComparison:
    objectives: tuple[str, ...]
    left_out: tuple[str, ...]  # objectives that some run lacks
    reference_point: float
    hypervolume_exact: bool
    runs: tuple[RunComparison, ...]
    warnings: tuple[str, ...]
    searches: dict[str, list[int]]  # the numbers of the runs that differ only in their seed
    rank_tests: list[RankTest]


def compare_runs(runs: Sequence[Run]) -> FrontComparison:
    named = dict.fromkeys(name for run in runs for name in run.case.objectives)
    common = tuple(name for name in named if all(name in run.case.objectives for run in runs))
    if not common:
        theirs = "; ".join(f"{run.folder} has {', '.join(run.case.objectives)}" for run in runs)
        fix = "Solve them with the same --objectives."
        raise InputError([Fault(f"the runs have no objective in common: {theirs}", fix)])
    signs = [_sign(runs, name) for name in common]
    fronts = [front_values(run.front, common) * signs for run in runs]
    volumes = hypervolumes(fronts)
    noise = tolerance_of(fronts)
    designs = _designs(runs)
    quality = qualities(fronts, volumes.each)
    compared = []
    for index, run in enumerate(runs):
        beaten = np.array([dominated(fronts[index], rivals, noise) for rivals in fronts])
        beaten[index] = False
        compared.append(
            RunComparison(
                run=str(run.folder),
                case=run.case.name,
                changes=changes_of(run.record),
                algorithm=run.record["settings"]["algorithm"],
                status=run.record["status"],
                plans=run.front.num_rows,
                ranges={name: _span(run, name) for name in common},
                hypervolume=volumes.each[index],
                hypervolume_share=volumes.each[index] / volumes.together,
                dominated_share=float(beaten.any(axis=0).mean()),
                dominated_by=tuple(beaten.mean(axis=1).tolist()),
                designs=_only_in(designs[index], Counter()),
                designs_gained=_only_in(designs[index], designs[0]),
                designs_lost=_only_in(designs[0], designs[index]),
                sites_gained=_sites_only_in(designs[index], designs[0]),
                sites_lost=_sites_only_in(designs[0], designs[index]),
                igd_plus=quality[index].igd_plus,
                epsilon=quality[index].epsilon,
            )
        )
    left_out = tuple(name for name in named if name not in common)
    warnings = tuple(_warnings(runs, common))
    searches = _searches(runs)
    tests = rank_tests({name: [quality[n - 1] for n in own] for name, own in searches.items()})
    return FrontComparison(
        common, left_out, REFERENCE, volumes.exact, tuple(compared), warnings, searches, tests
    )


def _searches(runs: Sequence[Run]) -> dict[str, list[int]]:
    """Named by their algorithm and first run. A repeated seed is no new evidence."""
    seeds: dict[str, dict[int, int]] = {}
    prints = [asked_fingerprint(run) for run in runs]
    for n, run in enumerate(runs, 1):
        asked = run.record.get("requested", run.record["settings"])
        same = {key: value for key, value in asked.items() if key not in ("seed", "jobs")}
        case = next(k for k, known in enumerate(prints) if same_fingerprint(known, prints[n - 1]))
        key = json.dumps([case, same], sort_keys=True)
        seeds.setdefault(key, {}).setdefault(run.record["seed"], n)
    numbers = [list(own.values()) for own in seeds.values()]
    names = [runs[own[0] - 1].record["settings"]["algorithm"] for own in numbers]
    return {
        f"{name} as in run {own[0]}" if names.count(name) > 1 else name: own
        for name, own in zip(names, numbers, strict=True)
    }


def _sign(runs: Sequence[Run], objective: str) -> float:
    signs = {sign_of(run.case, objective): run.folder for run in runs}
    if len(signs) > 1:
        message = f"{objective} is best low in {signs[1]} and best high in {signs[-1]}"
        raise InputError([Fault(message, "Give the measure the same `best` in both cases.")])
    return next(iter(signs))


def _span(run: Run, objective: str) -> ObjectiveRange:
    ends = best_and_worst(run.front[objective].to_numpy(), sign_of(run.case, objective))
    return ObjectiveRange(*ends, min(ends), max(ends), unit_of(objective, run.case))


def _designs(runs: Sequence[Run]) -> list[Designs]:
    """Each run's designs, without the sites that must be open in every run."""
    fixed = [set(site_names(r.case, ~r.case.sites.optional & ~r.case.sites.closed)) for r in runs]
    always = set.intersection(*fixed)
    names = dict.fromkeys(name for run in runs for name in run.case.sites.name)
    order = {name: position for position, name in enumerate(names)}

    # A design is the same in whichever order a case lists its parts.
    spelling: dict[frozenset[str], tuple[str, ...]] = {}
    counted: list[Designs] = [Counter() for _ in runs]
    for run, designs in zip(runs, counted, strict=True):
        named = np.array([name not in always for name in run.case.sites.name])
        for choices in choices_of(run):
            sites = sorted(site_names(run.case, choices.opened & named), key=order.__getitem__)
            labels = tuple(choice_labels(run.case, choices, named))
            designs[tuple(sites), spelling.setdefault(frozenset(labels), labels)] += 1
    return counted


def _only_in(these: Designs, those: Designs) -> tuple[DesignCount, ...]:
    own = (item for item in these.most_common() if item[0] not in those)
    return tuple(DesignCount(sites, plans, choices) for (sites, choices), plans in own)


def _sites_only_in(these: Designs, those: Designs) -> Sites:
    known = {site for sites, _ in those for site in sites}
    return tuple(dict.fromkeys(site for sites, _ in these for site in sites if site not in known))


def _warnings(runs: Sequence[Run], objectives: Sequence[str]) -> Iterator[str]:
    for name in objectives:
        units = {unit_of(name, run.case): run.folder for run in runs}
        if len(units) > 1:
            each = ", ".join(f"{unit or 'none'} in {folder}" for unit, folder in units.items())
            yield f"the units of {name} differ ({each}), and nothing is converted"
    horizons = dict.fromkeys(f"{sum(p.duration for p in run.case.periods):g}" for run in runs)
    totals = [name for name in objectives if runs[0].case.objective(name).over_time == "sum"]
    if totals and len(horizons) > 1:
        yield f"the horizons differ ({', '.join(horizons)}), and {totals[0]} is a sum over them"
    if any(set(run.case.node_names).isdisjoint(runs[0].case.node_names) for run in runs):
        yield "the runs are of different networks: they share no site or customer"
