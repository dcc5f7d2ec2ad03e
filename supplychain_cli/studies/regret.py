"""Each what-if's best design under every other what-if of its case, with its regret."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from supplychain_cli import __version__
from supplychain_cli.decide.defend.breaches import Breach
from supplychain_cli.decide.defend.effects import Effects
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.regret import Tried, best_subject, regrets, tried_under
from supplychain_cli.decide.defend.reroute import routing_objective
from supplychain_cli.decide.defend.subject import Subject
from supplychain_cli.decide.designs import choice_labels
from supplychain_cli.model.case import Case
from supplychain_cli.runs.front import sign_of
from supplychain_cli.runs.read import read_run
from supplychain_cli.sheets import Cell, Sheet
from supplychain_cli.studies.scenarios import WhatIfRuns, by_case

TABLE = "regret.csv"
KEPT = "regret.json"
MOST_SCENARIOS = 50  # of one case: the pairs grow as their square
_COLUMNS = (
    *("case", "design_of", "run", "plan", "under", "objective", "status", "value", "regret"),
    *("regret_share", "unmet", "broken", "proven", "notes"),
)


@dataclass(frozen=True)
class Pair:
    """One design under one what-if."""

    key: str  # of all that the re-routing depends on
    tried: Tried | None  # None if there was no time
    regret: float | None  # None if it fails, too
    share: float | None  # of the best value under this what-if; None if that is 0

    @property
    def status(self) -> str:
        if self.tried is None:
            return "not finished"
        return "fails" if self.tried.fails else "serves"


@dataclass(frozen=True, eq=False)
class SolvedWhatIf:
    name: str
    case: Case
    run: str  # that has its best design, as the next
    plan: int
    choices: Sequence[str]  # that design's optional sites, with sizes and timing, and lanes
    designs: Sequence[Pair]  # of every what-if in turn, under this one

    @property
    def objective(self) -> str:
        return routing_objective(self.case)


@dataclass(frozen=True)
class Regrets:
    """Of one case."""

    case: str
    what_ifs: Sequence[SolvedWhatIf]  # those with a plan; none if there are too many
    too_many: bool = False


def regrets_in(folder: Path, effort: Effort) -> list[Regrets]:
    """For each case with several what-ifs. What an earlier batch worked out is used again."""
    kept = _read_kept(folder)
    found = []
    cases = list(by_case(folder).items())
    for number, (case, scenarios) in enumerate(cases):
        solved = [scenario for scenario in scenarios if scenario.runs]
        if len(solved) > MOST_SCENARIOS:
            found.append(Regrets(case, (), too_many=True))
        elif len(solved) > 1 and len(subjects := _best_subjects(solved)) > 1:
            own = effort.until(1 / (len(cases) - number))
            found.append(Regrets(case, list(_what_ifs(subjects, kept, own))))
    return found


def _best_subjects(scenarios: Sequence[WhatIfRuns]) -> dict[str, Subject]:
    """Of each one's seeds and algorithms, the best."""
    subjects = {}
    for scenario in scenarios:
        candidates = filter(None, (best_subject(read_run(folder)) for folder in scenario.runs))
        if best := min(candidates, key=lambda pair: pair[0], default=None):
            subjects[scenario.name] = best[1]
    return subjects


def _what_ifs(
    subjects: Mapping[str, Subject], kept: Mapping[str, Tried], effort: Effort
) -> Iterator[SolvedWhatIf]:
    plans = list(subjects.values())
    marks = [_mark(subject) for subject in plans]
    keys = [[f"{design} {under}" for design in marks] for under in marks]
    places = {key: (i, j) for i, row in enumerate(keys) for j, key in enumerate(row)}
    new = [key for key in places if key not in kept or not kept[key].proven]

    def attempt(key: str, effort: Effort) -> Tried | None:
        under, design = places[key]
        return tried_under(plans[under], plans[design].built, effort)

    found = effort.each("trying each design under each what-if", attempt, new) if new else []
    known = {**kept, **{key: own for key, own in zip(new, found, strict=True) if own}}
    for (name, subject), row in zip(subjects.items(), keys, strict=True):
        case = subject.run.case
        objective = routing_objective(subject.run.case)
        tried = [known.get(key) for key in row]
        found_regrets = regrets(subject.values[objective], sign_of(case, objective), tried)
        pairs = [Pair(key, own, *x) for key, own, x in zip(row, tried, found_regrets, strict=True)]
        choices = choice_labels(case, subject.built.choices)
        yield SolvedWhatIf(name, case, subject.run.folder.name, int(subject.label), choices, pairs)


def _mark(subject: Subject) -> str:
    """The same for the same plan of the same case, wherever and whenever it was solved."""
    digest = hashlib.sha256(f"{__version__} {subject.run.record['case_hash']}".encode())
    digest.update(subject.plan.index.tobytes() + subject.plan.value.tobytes())
    return digest.hexdigest()[:20]


def kept_text(found: Sequence[Regrets]) -> str:
    """The designs that have been tried, as JSON, so that they need not be tried again."""
    pairs = (pair for own in found for what_if in own.what_ifs for pair in what_if.designs)
    return json.dumps({pair.key: asdict(pair.tried) for pair in pairs if pair.tried}) + "\n"


def _read_kept(folder: Path) -> dict[str, Tried]:
    """Nothing from a file that is missing or damaged: it can all be worked out again."""

    def tried(stored: dict[str, Any]) -> Tried:
        effects = stored["effects"]
        effects["broken"] = tuple(Breach(**breach) for breach in effects["broken"])
        stored["effects"] = Effects(**effects)
        return Tried(**stored)

    try:
        return {key: tried(own) for key, own in json.loads((folder / KEPT).read_bytes()).items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def regret_sheet(found: Sequence[Regrets]) -> Sheet:
    rows = (
        [own.case, design.name, design.run, design.plan, under.name, *_cells(under, number)]
        for own in found
        for number, design in enumerate(own.what_ifs)
        for under in own.what_ifs
    )
    return Sheet(TABLE, _COLUMNS, rows)


def _cells(under: SolvedWhatIf, design: int) -> list[Cell]:
    pair = under.designs[design]
    if (tried := pair.tried) is None:
        return [under.objective, pair.status, *[None] * 7]
    effects = tried.effects
    broken = [f"{x.kind} {x.name}" for x in effects.broken if x.kind != "min_service"]
    broken += effects.set_aside
    if tried.short_of_service is not None:
        broken.append("service")
    figures = [None if tried.fails else tried.value, pair.regret, pair.share, effects.unmet]
    notes = " ".join(tried.departures)
    return [under.objective, pair.status, *figures, "; ".join(broken), tried.proven, notes]
