"""The units that a case counts in, and how many of them another unit makes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations

from supplychain_cli.tables.headers.unit_trades import READINGS, SIZED_PACK
from supplychain_cli.tables.headers.unit_words import UNITS, Unit
from supplychain_cli.tables.headers.units import KINDS, ONE, UnitTerm, read_wording, stated
from supplychain_cli.tables.source import FieldHeading
from supplychain_cli.tables.spec import Field
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.currencies import one_currency

_WEIGHT = "products.weight"
_COUNTING = (_WEIGHT, "products.volume", "sites.capacity_use")  # see `Field.counted_by`
WEEKS_A_YEAR = 52


@dataclass(frozen=True)
class Choice:
    """One meaning of a word that has several."""

    term: UnitTerm
    why: str

    def __str__(self) -> str:
        return f"{self.term}, {self.why}"


@dataclass(frozen=True)
class Own:
    """The case's own unit for one kind of thing: declared, or else taken from a header."""

    term: UnitTerm  # not `sure` if a difference from it may be only one of wording
    label: str
    said: str  # where it was set, as in "units.time is month"
    declared: bool = True  # false if it is only what the first header had
    loose: bool = False  # whether a unit of another sort may well be meant
    meaning: Choice | None = None  # of a label such as "tons", once a header has needed one


def own_units(units: Mapping[str, str], tables: Mapping[str, Table]) -> dict[str, Own]:
    """By the parts of a field's unit, and by those fields of `_COUNTING` that the case gives."""
    own = {
        "km": Own(UnitTerm(UNITS["km"]), "km", "the field is per km"),
        "mile": Own(UnitTerm(UNITS["mile"]), "mile", "the field is per mile"),
        "distance": Own(UnitTerm(UNITS["km"]), "km", "distances are in km"),
    }
    for key, label in units.items():
        unit = _read_label(key, label)
        if unit.word or key in ("money", "quantity"):  # thousands of anything can be converted
            own[key] = Own(unit, label, f"units.{key} is {label}")
    measures = tables["measures"]
    for name, label in sorted(zip(measures.column("name"), measures.column("unit"), strict=True)):
        unit = _read_label("quantity", label)
        said = f"{name} is in {label}"
        own[f"measures.{name}"] = Own(unit, label or name, said, loose=not unit.word)
    for path in _COUNTING:
        table = tables[path.split(".")[0]]
        name = path.split(".")[1]
        headings = [h for report in table.reports for h in report.headings if h.name == name]
        terms = (stated(h.unit, Field(unit="quantity")).get("quantity") for h in headings)
        if term := next((term for term in terms if term and term.unit), None):
            own[path] = Own(term, str(term), f"{path} is in {term}")
        elif table.filled(name).any() and (usual := own.get("quantity")):
            said = f"{usual.said} and {path} names no unit"
            own[path] = Own(replace(usual.term, sure=False), usual.label, said, loose=True)
    return own


def key_of(part: str, heading: FieldHeading, own: Mapping[str, Own]) -> str:
    """Which of the case's units a part of a heading's unit, such as "/quantity", is in."""
    key = part.lstrip("/")
    by_distance = {"km", "mile"} & set(heading.field.per)
    path = _WEIGHT if by_distance else heading.field.counted_by
    return path if key == "quantity" and path in own else key


def _read_label(key: str, label: str) -> UnitTerm:
    wording = read_wording(label[:200], key)
    named = [term for term in wording.terms if term.kind == KINDS[key]]
    count = next((term.count for term in (*named, *wording.terms) if term.count != 1), ONE)
    if not named:
        name = "".join(wording.others[-1:]).removesuffix("s")
        return UnitTerm(Unit(name or "unit", KINDS[key]), count, sure=False)
    # "Half year" and "4-week period" are not the unit that they name.
    has_number = count == 1 and bool(re.search(r"(?<![^\W_])\d", label))
    has_number &= not SIZED_PACK.fullmatch(named[-1].word)
    is_plain = len(named) == 1 and not wording.others and not has_number
    return replace(named[-1], count=count, sure=is_plain and named[-1].sure)


def transit_per_time(time_label: str, transit_label: str) -> float | None:
    """How many units of transit make one of time, if both labels are understood."""
    if transit_label == time_label:
        return 1.0
    time = _read_label("time", time_label)
    transit = _read_label("transit", transit_label)
    if not (time.unit and transit.unit and time.sure and transit.sure):
        return None
    # A working day takes no less than a day.
    size = size_in(time.unit, UNITS["day"] if is_same(transit.unit, UNITS["day"]) else transit.unit)
    return float(size * time.count / transit.count) if size else None


def is_same(unit: Unit, other: Unit) -> bool:
    if unit.kind == "money":
        return one_currency([unit.name, other.name])
    pairs = ({"unit", "piece"}, {"day", "working day"})
    # A case that counts in bags takes a "60 kg bag" for one.
    is_pack = any(
        a.name[0].isdigit() and a.name.endswith(f" {b.name}")
        for a, b in permutations((unit, other))
    )
    return unit.name == other.name or {unit.name, other.name} in pairs or is_pack


def size_in(unit: Unit, other: Unit) -> Fraction | None:
    """How many of the other unit one of the first makes, if that is known."""
    if is_same(unit, other):
        return ONE
    names = {unit.name, other.name}
    if not unit.scale or unit.scale != other.scale or names & READINGS.keys():
        return None
    year = UNITS["year"].size
    is_long = unit.scale == "time" and max(unit.size, other.size) > UNITS["week"].size
    first, second = (
        year / WEEKS_A_YEAR if is_long and each.name == "week" else each.size
        for each in (unit, other)
    )
    return first / second
