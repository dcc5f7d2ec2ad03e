"""From a study to its trials. Every combination is loaded before any is solved."""

import hashlib
import itertools
import json
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from supplychain_cli.bundled import NAMES, bundled_case
from supplychain_cli.case.load import LoadedCase, load_case
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.settings import resolve_settings
from supplychain_cli.studies.study import (
    Study,
    StudyChange,
    WhatIf,
    option_value,
    read_study,
    swept_option,
)
from supplychain_cli.studies.trial import Trial
from supplychain_cli.tables.findings import Findings, Place
from supplychain_cli.tables.formats.text_file import read_text
from supplychain_cli.tables.yaml_tree import Block, Text, parse_yaml

UNCHANGED = ("base", "baseline", "none", "default")
LONGEST_PART = 32
LONGEST_NAME = 80


@dataclass(frozen=True)
class StudyPlan:
    name: str
    trials: Sequence[Trial]
    warnings: Sequence[Fault]


@dataclass(frozen=True)
class _Source:
    written: str  # as in the study, which with the rest of a trial's labels is its identity
    path: Path
    what_ifs: frozenset[str]

    @property
    def short(self) -> str:
        path = Path(self.written)
        return (path.parent.name if path.name == "case.yaml" else "") or path.stem or "case"


def plan_study(path: Path) -> StudyPlan:
    """Raises `InputError` with the faults of the study and of all its cases."""
    findings = Findings()
    trials = list[Trial]()
    study = read_study(path, findings)
    sources = _sources(study, findings)
    shorts = [source.short for source in sources]
    for source in sources:
        label = source.short if shorts.count(source.short) == 1 else source.written
        trials += _trials_of(study, source, label, findings)
    if findings.errors:
        raise findings.failure()
    return StudyPlan(study.name, trials, list(dict.fromkeys(findings.warnings)))


def folder_name(parts: Sequence[str], identity: Mapping[str, str]) -> str:
    """Readable, safe on any file system, and the same whatever else the study holds."""
    plain = (unicodedata.normalize("NFKD", p).encode("ascii", "ignore").decode() for p in parts)
    words = [re.sub(r"[^a-z0-9.]+", "-", p.lower())[-LONGEST_PART:].strip("-.") for p in plain]
    words[0] = words[0].replace(".", "-")  # Windows reserves con.anything
    digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
    return f"{'_'.join(filter(None, words))[:LONGEST_NAME] or 'run'}_{digest[:10]}"


def _sources(study: Study, findings: Findings) -> list[_Source]:
    sources: dict[str, _Source] = {}
    for text in study.cases:
        try:
            source = _source(text, study.path.parent)
        except InputError as error:
            findings.errors += error.faults
            continue
        if sources.setdefault(os.path.realpath(source.path), source) is not source:
            findings.error(text.place, "cases", f"'{text}' is listed twice", "Keep one.")
    return list(sources.values())


def _source(text: Text, folder: Path) -> _Source:
    written = Path(text.replace("\\", "/"))
    path = folder / written
    if os.path.isfile(path / "case.yaml"):  # noqa: PTH113 (Path.is_file raises on long names)
        path /= "case.yaml"
    elif text in NAMES and not path.is_file():
        path = bundled_case(text)
    tree = parse_yaml(read_text(path, text.place, Findings()), str(path), Findings())
    what_ifs = tree.get("what_ifs") if isinstance(tree, Block) else None
    names = frozenset(what_ifs if isinstance(what_ifs, Block) else ())
    return _Source(written.as_posix(), path, names)


def _trials_of(study: Study, source: _Source, label: str, findings: Findings) -> Iterator[Trial]:
    variants = list(itertools.product(study.what_ifs, itertools.product(*study.sweep.values())))
    faulty: dict[Fault, list[str]] = {}
    for what_if, swept in variants:
        names = [n for n in what_if.names if n in source.what_ifs or n.lower() not in UNCHANGED]
        sets = [*study.sets, *what_if.sets, *(s for s in swept if not swept_option(s.key))]
        changes = {"what_ifs": names, "sets": [str(change) for change in sets]}
        try:
            loaded = load_case(source.path, objectives=study.objectives, **changes)
            findings.warnings += (_in_study(w, study, what_if, sets) for w in loaded.warnings)
            labels = {"case": label, "what_if": what_if.label} | {s.key: s.value for s in swept}
            yield from _by_algorithm_and_seed(study, source, loaded, swept, labels)
        except InputError as error:
            variant = ", ".join([what_if.label, *map(str, swept)])
            for fault in dict.fromkeys(error.faults):
                faulty.setdefault(_in_study(fault, study, what_if, sets), []).append(variant)
    for fault, where in faulty.items():
        # Name the variant only if the fault is in the case, and not in all of its variants.
        if fault.file != str(study.path) and len(where) < len(variants):
            fault = replace(fault, message=f"{fault.message} (with {where[0]})")
        elif fault.file == str(study.path) and len(study.cases) > 1:
            fault = replace(fault, message=f"{fault.message} (in {label})")
        findings.errors.append(fault)


def _by_algorithm_and_seed(
    study: Study,
    source: _Source,
    loaded: LoadedCase,
    swept: Sequence[StudyChange],
    labels: Mapping[str, str],
) -> Iterator[Trial]:
    origin = {**(loaded.origin or {}), "study": study.name}
    common = dict(study.options)
    for change in swept:
        if option := swept_option(change.key):
            common[option] = option_value(option, change.value)
    for algorithm, seed in itertools.product(study.algorithms, study.seeds):
        options = {**common, "algorithm": algorithm, "seed": seed}
        settings = resolve_settings(loaded.case.solver, options)
        if settings.algorithm == "exact" and (nonlinear := loaded.case.nonlinear_objective):
            place = study.places.get("algorithms", Place(str(study.path)))
            fix = f"Use nsga2, moga or auto, or leave {nonlinear} out with 'objectives'."
            message = f"exact cannot take {nonlinear}, which is not linear"
            raise InputError([place.fault("algorithms", message, fix)])
        own = {**labels, "algorithm": settings.algorithm, "seed": str(settings.seed)}
        parts = [source.short, own["what_if"], *(change.value for change in swept)]
        parts += [settings.algorithm, f"seed{settings.seed}"]
        name = folder_name(parts, own | {"case": source.written})
        yield Trial(name, loaded.case, settings, own, origin, loaded.inputs)


def _in_study(fault: Fault, study: Study, what_if: WhatIf, sets: Sequence[StudyChange]) -> Fault:
    """Move a fault in --set, --what-if or --objectives to the study's line that gave it."""
    whole = Place(str(study.path))
    if fault.file == "--what-if":
        place = what_if.place
        fault = replace(fault, field="what_ifs")
    elif fault.file == "--objectives":
        place = study.places["objectives"]
    elif fault.file == "--set" and sets:

        def likeness(change: StudyChange) -> tuple[bool, int]:
            shared = set(change.key.split(".")) & set(re.split(r"[.\[]", fault.field))
            return change.key == fault.field, len(shared)

        best = max(reversed(sets), key=likeness)
        place = best.place if any(likeness(best)) else whole
    else:
        return fault
    return replace(fault, file=place.file, line=place.line)
