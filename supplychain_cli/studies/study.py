"""The study file: the lists to combine, each value with its line in the file."""

import json
import math
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from supplychain_cli.settings import OPTIONS as ALL_OPTIONS
from supplychain_cli.settings import option_fix
from supplychain_cli.tables.findings import Findings, Place, refusal, suggest
from supplychain_cli.tables.formats.text_file import read_text
from supplychain_cli.tables.values.cells import to_flag, to_number
from supplychain_cli.tables.yaml_tree import Block, Items, Text, Tree, parse_yaml

T = TypeVar("T")

MOST_RUNS = 10_000
OPTIONS = tuple(name for name in ALL_OPTIONS if name not in ("algorithm", "seed", "jobs"))
KEYS = (
    *("format", "name", "description", "cases", "what_ifs", "sweep"),
    *("algorithms", "seeds", "objectives", "set", "options"),
)
SPELLINGS = {
    **{"case": "cases", "what_if": "what_ifs", "sweeps": "sweep", "algorithm": "algorithms"},
    **{"seed": "seeds", "sets": "set", "solver": "options", "settings": "options"},
}
ELSEWHERE = {
    "algorithm": "List it under 'algorithms'.",
    "seed": "List it under 'seeds'.",
    "jobs": "Give it to the command, as --jobs.",
}


@dataclass(frozen=True)
class StudyChange:
    """A key and a value, as `--set` takes them."""

    key: str
    value: str
    place: Place

    def __str__(self) -> str:
        return f"{self.key}={self.value}"


@dataclass(frozen=True)
class WhatIf:
    """Some of the case's own what-ifs, or one that the study defines."""

    label: str
    place: Place
    names: tuple[str, ...] = ()
    sets: tuple[StudyChange, ...] = ()


@dataclass(frozen=True)
class Study:
    """A list that the file leaves out has one entry, which leaves the choice to the case."""

    path: Path
    name: str
    cases: Sequence[Text]
    what_ifs: Sequence[WhatIf]
    sweep: Mapping[str, Sequence[StudyChange]]
    algorithms: Sequence[str | None]
    seeds: Sequence[int | None]
    objectives: Sequence[str] | None
    sets: Sequence[StudyChange]
    options: Mapping[str, Any]
    places: Mapping[str, Place]  # of its keys


def read_study(path: Path, findings: Findings) -> Study:
    """What is wrong goes to `findings` and is left out, so that the rest can still be checked."""
    tree = parse_yaml(read_text(path, Place(""), findings), str(path), findings)
    if not isinstance(tree, Block) or "lanes" in tree:
        fix = "A study lists its case files under 'cases'. For one case, use `supplychain solve`."
        raise refusal(tree.place, "this is not a study", fix)
    reader = _Reader(tree, findings)
    given = reader.given
    options = reader.options()
    if given.get("format", "1") != "1":
        reader.refuse(given["format"], "format", "this version reads format 1", "Write format: 1.")
    if "cases" not in given:
        reader.refuse(tree, "cases", "the study names no case", "Add cases: [case.yaml].")
    name = given.get("name")
    study = Study(
        path=path,
        name=str(name) if name and isinstance(name, Text) else path.stem,
        cases=reader.listed("cases", lambda item: reader.text(item, "cases")),
        what_ifs=reader.what_ifs() or [WhatIf("base", tree.place)],
        sweep=reader.sweep(options),
        algorithms=reader.listed("algorithms", lambda i: reader.option("algorithm", i)) or [None],
        seeds=reader.seeds() or [None],
        objectives=reader.objectives(),
        sets=reader.changes(given.get("set"), "set"),
        options=options,
        places={key: value.place for key, value in given.items()},
    )
    axes = (study.cases, study.what_ifs, *study.sweep.values(), study.algorithms, study.seeds)
    if (count := math.prod(map(len, axes))) > MOST_RUNS:
        message = f"the study has {count:,} runs, over the limit of {MOST_RUNS:,}"
        findings.error(Place(str(path)), "", message, "Shorten a list, or split the study.")
        raise findings.failure()
    return study


def swept_option(key: str) -> str | None:
    """The option that a swept key names, as `population` or as `solver.population`."""
    name = key.removeprefix("solver.").replace("-", "_")
    return name if name in (*OPTIONS, *ELSEWHERE) else None


def option_value(name: str, text: str) -> Any:
    if name in ("polish", "prove"):
        return to_flag(text)
    if name in ("algorithm", "selection", "genes"):
        return text.lower()
    if name in ("crossover", "mutation", "time_limit"):
        return to_number(text)
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text) else None


def _as_text(tree: Tree) -> str:
    return str(tree) if isinstance(tree, Text) else json.dumps(tree, ensure_ascii=False)


class _Reader:
    def __init__(self, tree: Block, findings: Findings) -> None:
        self.findings = findings
        self.given: dict[str, Tree] = {}
        self.given_options: dict[str, Tree] = {}
        self.one_seed = "seed" in tree
        for key, value in tree.items():
            self._sort(tree, key, value, (*KEYS, *OPTIONS))
        if isinstance(block := self.mapping(self.given.get("options"), "options"), Block):
            for key, value in block.items():
                self._sort(block, key, value, (*OPTIONS, "algorithms", "seeds", "objectives"))
            self.one_seed |= "seed" in block

    def _sort(self, block: Block, key: str, value: Tree, known: Sequence[str]) -> None:
        name = key.replace("-", "_")
        name = SPELLINGS.get(name, name)
        place = block.place_of(key)
        into = self.given_options if name in OPTIONS else self.given
        if name not in known:
            self.findings.error(place, key, "unknown key", ELSEWHERE.get(key, suggest(key, known)))
        elif name in into:
            self.findings.error(place, key, f"'{name}' is given twice", "Keep one of them.")
        else:
            into[name] = value

    def refuse(self, tree: Tree, field: str, message: str, fix: str) -> None:
        self.findings.error(tree.place, field, message, fix)

    def text(self, tree: Tree, field: str) -> Text | None:
        if isinstance(tree, Text) and tree:
            return tree
        self.refuse(tree, field, "this is not a single value", "Give one name or number.")
        return None

    def mapping(self, tree: Tree | None, field: str) -> Block | None:
        if tree and not isinstance(tree, Block):
            self.refuse(tree, field, "this is not a mapping", "Write 'key: value' lines under it.")
        return tree if isinstance(tree, Block) else None

    def each(
        self,
        tree: Tree,
        field: str,
        read: Callable[[Tree], T | None],
        identity: Callable[[T], Hashable] = str,
    ) -> list[T]:
        """A list's distinct values. One value counts as a list."""
        if not tree:
            self.refuse(tree, field, "nothing is listed", "List one or more, or remove the key.")
            return []
        found: dict[Hashable, T] = {}
        for item in tree if isinstance(tree, Items) else [tree]:
            if (value := read(item)) is not None:
                if identity(value) in found:
                    self.refuse(item, field, f"'{_as_text(item)}' is listed twice", "Keep one.")
                found[identity(value)] = value
        return list(found.values())

    def listed(self, key: str, read: Callable[[Tree], T | None]) -> list[T]:
        return self.each(self.given[key], key, read) if key in self.given else []

    def option(self, name: str, tree: Tree) -> Any:
        if (text := self.text(tree, name)) is None:
            return None
        if fix := option_fix(name, value := option_value(name, text)):
            self.refuse(tree, name, f"'{text}' is not allowed", fix)
            return None
        return value

    def options(self) -> dict[str, Any]:
        return {name: self.option(name, tree) for name, tree in self.given_options.items()}

    def seeds(self) -> Sequence[int]:
        tree = self.given.get("seeds")
        if not isinstance(tree, Text) or self.one_seed:
            return self.listed("seeds", lambda item: self.option("seed", item))
        if count := option_value("seed", tree):
            return range(1, count + 1)
        fix = "Give a count, as in seeds: 5, or a list, as in seeds: [0, 7]."
        self.refuse(tree, "seeds", f"'{tree}' is not a number of seeds", fix)
        return []

    def objectives(self) -> list[str] | None:
        names = self.listed("objectives", lambda item: self.text(item, "objectives"))
        return [part.strip() for name in names for part in name.split(",")] or None

    def changes(self, tree: Tree | None, field: str) -> tuple[StudyChange, ...]:
        block = self.mapping(tree, field)
        pairs = block.items() if block else ()
        return tuple(StudyChange(str(key), _as_text(value), value.place) for key, value in pairs)

    def what_ifs(self) -> list[WhatIf]:
        def defined(label: str, body: Tree) -> WhatIf:
            sets = self.changes(body, f"what_ifs.{label}")
            return WhatIf(str(label), body.place, (), sets)

        def read(item: Tree) -> WhatIf | None:
            if isinstance(item, Block):
                if len(item) == 1:
                    return defined(*next(iter(item.items())))
                fix = "Write its name, with 'key: value' lines indented under it."
                self.refuse(item, "what_ifs", "this is not one what-if", fix)
                return None
            parts = (item if isinstance(item, Items) else [item]) if item else []
            names = tuple(str(name) for part in parts if (name := self.text(part, "what_ifs")))
            return WhatIf("+".join(names) or "base", item.place, names)

        tree = self.given.get("what_ifs")
        if isinstance(tree, Block):
            return [defined(label, body) for label, body in tree.items()]
        return [] if tree is None else self.each(tree, "what_ifs", read, lambda one: one.label)

    def sweep(self, options: Mapping[str, Any]) -> dict[str, list[StudyChange]]:
        sweep: dict[str, list[StudyChange]] = {}
        for key, values in (self.mapping(self.given.get("sweep"), "sweep") or {}).items():
            option = swept_option(key)
            field = f"sweep.{key}"
            if option in ELSEWHERE:
                self.refuse(values, field, "this cannot be swept", ELSEWHERE[option])
            elif option and option in (*options, *map(swept_option, sweep)):
                self.refuse(values, field, f"'{option}' is given twice", "Keep one of them.")
            elif key == "objectives" and key in self.given:
                self.refuse(values, field, "'objectives' is given twice", "Keep one of them.")
            elif isinstance(values, Block):
                fix = "Write the whole key and a list, as in customers.demand: [x0.9, x1.1]."
                self.refuse(values, field, "this is not a list of values", fix)
            elif changes := self._swept(str(key), values, option):
                sweep[str(key)] = changes
        return sweep

    def _swept(self, key: str, values: Tree, option: str | None) -> list[StudyChange]:
        def read(item: Tree) -> StudyChange | None:
            if option and self.option(option, item) is None:
                return None
            return StudyChange(key, _as_text(item), item.place)

        return self.each(values, f"sweep.{key}", read)
