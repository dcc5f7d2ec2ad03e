"""A study's runs taken together across seeds."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from supplychain_cli.decide.designs import opened_of
from supplychain_cli.decide.indicators import Quality, hypervolumes, qualities
from supplychain_cli.decide.rank_test import RankTest, rank_tests
from supplychain_cli.model.arrays import Floats
from supplychain_cli.runs.front import best_and_worst, front_values, sign_of
from supplychain_cli.runs.read import read_run
from supplychain_cli.studies.study import swept_option
from supplychain_cli.studies.trial import Trial, TrialResult

_HOW = ("algorithm", "seed")


@dataclass(frozen=True, eq=False)
class Finished:
    """What the tables need of a run. Its plans' flows would not fit in memory for thousands."""

    front: pa.Table
    status: str
    seconds: float
    bound: float | None
    open_shares: Floats  # by site, of the front's plans


@dataclass(frozen=True)
class Quartiles:
    median: float
    q1: float
    q3: float
    iqr: float
    min: float
    max: float


@dataclass(frozen=True)
class SiteShare:
    site: str
    share_of_plans: float  # the mean over the seeds, so that a longer front weighs no more
    share_of_runs: float  # in which some plan opens it


@dataclass(frozen=True)
class SeedGroup:
    """Trials that differ only in their seed."""

    labels: Mapping[str, str]
    runs: int
    finished: int
    hypervolume: Quartiles | None
    plans: float | None  # the median
    best: Mapping[str, float]  # by objective, the median of each run's best value
    sites: Sequence[SiteShare]
    igd_plus: Quartiles | None = None
    epsilon: Quartiles | None = None
    objectives: tuple[str, ...] = ()


def read_finished(result: TrialResult) -> Finished:
    run = read_run(result.folder)
    seconds = run.record["timings"]["total"]
    bound = run.record.get("bound")
    return Finished(run.front, run.record["status"], seconds, bound, opened_of(run).mean(axis=0))


def common_qualities(finished: Mapping[Trial, Finished]) -> dict[Trial, Quality]:
    """Hypervolumes share a scale within a case. Distances are among runs on the same data."""

    def fronts(trials: Sequence[Trial]) -> list[Floats]:
        names = sorted(trials[0].case.objectives)
        return [
            front_values(finished[trial].front, names) * [sign_of(trial.case, n) for n in names]
            for trial in trials
        ]

    volumes: dict[Trial, float] = {}
    for family in grouped(finished, lambda t: (t.labels["case"], *sorted(t.case.objectives))):
        volumes |= zip(family, hypervolumes(fronts(family)).each, strict=True)
    quality: dict[Trial, Quality] = {}
    for rivals in grouped(finished, lambda trial: (*data_labels(trial.labels).values(),)):
        own = [volumes[trial] for trial in rivals]
        quality |= zip(rivals, qualities(fronts(rivals), own), strict=True)
    return quality


def grouped(trials: Iterable[Trial], key: Callable[[Trial], Hashable]) -> list[list[Trial]]:
    groups: dict[Hashable, list[Trial]] = {}
    for trial in trials:
        groups.setdefault(key(trial), []).append(trial)
    return list(groups.values())


def data_labels(labels: Mapping[str, str]) -> dict[str, str]:
    """Those that say what is solved, and not how."""
    return {key: text for key, text in labels.items() if key not in _HOW and not swept_option(key)}


def searches_tested(quality: Mapping[Trial, Quality]) -> list[tuple[dict[str, str], RankTest]]:
    """Rank tests between the algorithms and options that ran on the same data."""
    tests = []
    for rivals in grouped(quality, lambda trial: (*data_labels(trial.labels).values(),)):
        data = data_labels(rivals[0].labels)
        samples = dict[str, list[Quality]]()
        for trial in rivals:
            swept = trial.labels.keys() - data.keys() - set(_HOW)
            options = [f"{key}={trial.labels[key]}" for key in sorted(swept)]
            name = " ".join([trial.labels["algorithm"], *options])
            samples.setdefault(name, []).append(quality[trial])
        tests += [(data, test) for test in rank_tests(samples)]
    return tests


def across_seeds(
    trials: Sequence[Trial], finished: Mapping[Trial, Finished], quality: Mapping[Trial, Quality]
) -> list[SeedGroup]:
    def unseeded(trial: Trial) -> tuple[tuple[str, str], ...]:
        return tuple(label for label in trial.labels.items() if label[0] != "seed")

    groups = []
    for members in grouped(trials, unseeded):
        key = unseeded(members[0])
        measured = [quality[t] for t in members if t in finished]
        runs = [finished[trial] for trial in members if trial in finished]
        names = members[0].case.objectives
        if not runs:
            groups.append(
                SeedGroup(dict(key), len(members), 0, None, None, {}, (), objectives=names)
            )
            continue
        case = members[0].case
        shares = np.array([run.open_shares for run in runs])
        groups.append(
            SeedGroup(
                labels=dict(key),
                objectives=names,
                runs=len(members),
                finished=len(runs),
                hypervolume=_spread([run.hypervolume for run in measured]),
                igd_plus=_spread([run.igd_plus for run in measured]),
                epsilon=_spread([run.epsilon for run in measured]),
                plans=float(np.median([run.front.num_rows for run in runs])),
                best={
                    name: _median_best(runs, name, sign_of(case, name)) for name in case.objectives
                },
                sites=[
                    SiteShare(name, float(column.mean()), float((column > 0).mean()))
                    for name, column, optional in zip(
                        case.sites.name, shares.T, case.sites.optional, strict=True
                    )
                    if optional
                ],
            )
        )
    return groups


def _spread(values: Sequence[float]) -> Quartiles:
    least, q1, median, q3, most = np.percentile(values, [0, 25, 50, 75, 100]).tolist()
    return Quartiles(median, q1, q3, q3 - q1, least, most)


def _median_best(runs: Sequence[Finished], objective: str, sign: float) -> float:
    fronts = (run.front[objective].to_numpy() for run in runs)
    return float(np.median([best_and_worst(values, sign)[0] for values in fronts]))
