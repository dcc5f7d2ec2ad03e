"""Matches each of a file's headers to a field."""

import difflib
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import isnan

from supplychain_cli.tables.findings import listing
from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.headers.hints import column_hint
from supplychain_cli.tables.headers.named import Named, lettered, title_of
from supplychain_cli.tables.headers.units import MULTIPLE, by_distance, fits, plain_words
from supplychain_cli.tables.headers.words import header_key, words_of
from supplychain_cli.tables.source import Source
from supplychain_cli.tables.spec import Field, TableSpec
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.cells import SHARE, Range
from supplychain_cli.tables.values.currencies import CURRENCY
from supplychain_cli.tables.values.numerals import read_numeral

VAGUE = ("id", "code", "location", "city")  # any other fallback for the name wins over these
LONGEST = 200  # a longer cell is prose, and not worth matching
BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
BARE_UNIT = re.compile(
    rf"[\s_,]+(?:in[\s_])?({CURRENCY}|%|pct|percent|km|mi|miles|kg|t|tonnes|tons|units|pallets"
    r"|days|hours|deg)$",
    re.IGNORECASE,
)
PERCENT = re.compile(r"%|\bpct\b|\bper ?cent", re.IGNORECASE)
NO_UNIT = re.compile(r"[(\[]?(?:[-\u2010-\u2015\u2212]*|n/a|n\.a\.)[)\]]?", re.IGNORECASE)
_A_DISTANCE = Field(unit="distance")  # "km" is both a name for one and its unit
MOST_WORDS = 12  # of a header that is a field's name among words for its unit


@dataclass(frozen=True)
class MatchedColumn:
    """A file's column that is read as a field."""

    number: int  # in the grid, from 0
    header: str
    unit: str = ""
    mapped: bool = False  # by the case's `columns`
    worded: bool = False  # known only by taking other words of the header for its unit


@lru_cache(maxsize=256)
def _known(spec: TableSpec, fallback: bool) -> dict[str, str]:
    names = spec.fallbacks if fallback else {**spec.aliases, **{n: n for n in spec.columns}}
    return {header_key(alias): name for alias, name in names.items() if name not in spec.incidental}


def field_named(header: str, spec: TableSpec) -> str | None:
    return _known(spec, False).get(key := header_key(header)) or _incidental(spec).get(key)


@lru_cache(maxsize=256)
def _incidental(spec: TableSpec) -> dict[str, str]:
    return {header_key(alias): name for alias, name in spec.incidental.items()}


def incidental_field(header: str, spec: TableSpec) -> tuple[str, str]:
    """The field, or an empty text, and the unit."""
    bare, unit = _split_unit(header[:LONGEST])
    return _incidental(spec.for_headers).get(header_key(bare), ""), unit


def _split_unit(header: str) -> tuple[str, str]:
    units = BRACKETED.findall(header)
    name = BRACKETED.sub(" ", header).strip()
    if bare := BARE_UNIT.search(name):
        name = name[: bare.start()]
        units = [bare[1], *units]
    return name, "; ".join(units).strip()


def _recognise(header: str, spec: TableSpec, fallback: bool) -> tuple[str, str] | None:
    """The field and the unit."""
    if len(header) > LONGEST:
        return None
    known = _known(spec, fallback)
    if name := known.get(header_key(header)):
        return name, header if name in spec.fields and fits(header, _A_DISTANCE) else ""
    bare, unit = _split_unit(header)
    name = known.get(header_key(bare)) or known.get(header_key(BRACKETED.sub("", header)))
    return (by_distance(name, unit, spec.fields), unit) if name else None


def _among_units(header: str, spec: TableSpec, given: Collection[str]) -> tuple[str, str] | None:
    """The field and the unit of a header such as "Annual fixed cost", "Rate $/t" or "Miles"."""
    words = plain_words(BRACKETED.sub(" ", header)).split()
    bracketed = BRACKETED.findall(header)
    if len(header) > LONGEST or len(words) > MOST_WORDS:
        return None
    # Of the vaguer names, only "Annual volume" and its like leave no doubt.
    known = {k: n for k, n in _known(spec, True).items() if n == "demand"} | _known(spec, False)
    for size in range(len(words), -1, -1):
        for at in range(len(words) - size + 1):
            run = words[at : at + size]
            name = known.get(header_key(" ".join(run))) if run else "distance"
            if not name or name not in spec.fields or name in (*spec.lenient, *given):
                continue
            unit = "; ".join((" ".join(words[:at]), " ".join(words[at + size :]), *bracketed))
            name = by_distance(name, unit, spec.fields)
            if all(word[0].isalnum() for word in run) and fits(unit, spec.fields[name]):
                return name, unit
    return None


def field_headed(header: str, spec: TableSpec, fallback: bool = True) -> str | None:
    """The field that a header may stand for, with any unit."""
    spec = spec.for_headers
    found = _recognise(header, spec, False) or _recognise(header, spec, fallback)
    return found[0] if found else None


def count_headers(
    cells: Sequence[str], spec: TableSpec, source: Source, also: Iterable[str] = ()
) -> int:
    """How many different fields a row's cells name, and other headers that the settings do."""
    matched = (header for lookup in source.lookups for header in lookup.match)
    mapped = {header_key(header): header for header in (*also, *source.where, *matched)}
    mapped |= {header_key(header): name for header, name in source.columns.items()}
    names = set()
    ignored = set(map(header_key, source.ignore))
    cells = list(map(str.strip, cells))
    for cell in filter(None, cells):
        key = header_key(cell)
        if name := mapped.get(key) or (key not in ignored and field_headed(cell, spec)):
            names.add(name)
    # Any header will do over a column that goes by its letter, but a title is no header.
    if sum(map(bool, cells)) >= max(2, len(cells) / 2) or (source.across and any(cells[1:])):
        letters = ((lettered(header), name) for header, name in source.columns.items())
        names.update(name for number, name in letters if number is not None and number < len(cells))
    return len(names)


def has_units_row(
    grid: Grid, spec: TableSpec, keys: Sequence[int] = (), mapped: Mapping[int, str] | None = None
) -> bool:
    """Whether the first row has no name and no number, only words or signs under number fields."""
    if len(grid.lines) < 2:
        return False
    fields = (field_named(header, spec.for_headers) for header in grid.headers)
    first = {name: cells[0] for name, cells in zip(fields, grid.columns, strict=True)}
    first |= {name: grid.columns[number][0] for number, name in (mapped or {}).items()}
    units = [cell for name, cell in first.items() if name in spec.fields and cell]
    names = [grid.columns[n][0] for n in keys] or [first.get(key, "?") for key in spec.keys]
    if not units or any(map(read_numeral, units)):
        return False
    if not any(names):
        return True
    # A dash could be a name, unless the row has a word where a number must be.
    accepted = ((field.accepts, first.get(name, "")) for name, field in spec.fields.items())
    return all(map(NO_UNIT.fullmatch, names)) and any(
        isinstance(accepts, Range) and not NO_UNIT.fullmatch(cell) and isnan(accepts.read(cell))
        for accepts, cell in accepted
    )


def with_units(grid: Grid, settled: Collection[str] = ()) -> Grid:
    """Joins the row of units to the header, where they are checked like any others."""
    keys = set(map(header_key, settled))
    headers = [
        f"{header} ({cells[0].strip('()[]')})"
        if not NO_UNIT.fullmatch(cells[0]) and header_key(header) not in keys
        else header
        for header, cells in zip(grid.headers, grid.columns, strict=True)
    ]
    grid = replace(grid, headers=headers)
    return grid.keeping([False] + [True] * (len(grid.lines) - 1))


def match_headers(
    grid: Grid, table: Table, source: Source, named: Named
) -> tuple[dict[str, MatchedColumn], list[int]]:
    """Each field's column, and the columns that nothing reads or ignores."""
    spec = table.spec.for_headers
    mapped = named.mapped
    columns: dict[str, MatchedColumn] = {}
    left: list[MatchedColumn] = []
    settled = {*mapped.values(), *source.values, *(source.across or ())}

    def take(name: str, column: MatchedColumn) -> None:
        if (first := columns.setdefault(name, column)) is not column:
            message = f"the column is given twice, as '{first.header}' and '{column.header}'"
            fix = "Keep one of them, or list the other under 'ignore'."
            if source.lookups:
                fix = "List one under its file's or its lookup's 'ignore', or map the other."
                if header_key(first.header) == header_key(column.header):
                    fix = (
                        "List it under the lookup's 'ignore', or map it in the lookup's 'columns'."
                    )
            table.error(grid.place, name, message, fix)

    def take_lone(guesses: Mapping[MatchedColumn, tuple[str, str]], worded: bool = False) -> None:
        rivals = Counter(name for name, _ in guesses.values())
        for column, (name, unit) in guesses.items():
            if name not in columns and name not in settled and rivals[name] == 1:
                take(name, MatchedColumn(column.number, column.header, unit, worded=worded))
                left.remove(column)

    for number, header in enumerate(grid.headers):
        found = _recognise(header, spec, False)
        if number in mapped:
            unit = _split_unit(header[:LONGEST])[1]
            take(mapped[number], MatchedColumn(number, title_of(grid, number), unit, True))
        elif number in named.ignored:
            continue
        elif found and found[0] not in mapped.values():
            take(found[0], MatchedColumn(number, header, found[1]))
        else:
            left.append(MatchedColumn(number, header))
    guesses = {column: found for column in left if (found := _recognise(column.header, spec, True))}
    specific = {c: found for c, found in guesses.items() if header_key(c.header) not in VAGUE}
    if any(name == "name" for name, _ in specific.values()):
        guesses = specific
    take_lone(guesses)
    given = {*columns, *settled}
    take_lone({c: found for c in left if (found := _among_units(c.header, spec, given))}, True)
    for name, column in columns.items():
        if name not in source.scale:
            _check_unit(name, column, grid, table)
    return columns, [column.number for column in left if column.number not in named.consulted]


def _check_unit(name: str, column: MatchedColumn, grid: Grid, table: Table) -> None:
    """Refuses what no conversion covers. A field that has a unit is held against the case's."""
    unit = column.unit.lower()
    spec = table.spec
    findings = table.findings
    if not unit or name not in spec.ranges:
        return
    if name in ("lat", "lon") and re.search(r"\b(w|west|s|south|rad|radians)\b", unit):
        problem = "but coordinates are degrees north and east"
    elif MULTIPLE.search(unit) and not spec.fields[name].unit:
        problem = "but numbers are read as they stand"
    elif PERCENT.search(unit) and spec.ranges[name] != SHARE:
        problem = f"but {name} is not a share"
    else:
        return
    message = f"'{column.header}' is in {unit}, {problem}"
    path = f"{spec.name}.{name}"
    if column.mapped:
        findings.warn(grid.place, path, message, "A mapped header is taken as it stands.")
    else:
        fix = f"Beside this table's 'file', set scale: {{{name}: FACTOR}}; 1 takes it as it is."
        findings.error(grid.place, path, message, fix)


def report_unknown(numbers: Sequence[int], given: set[str], grid: Grid, table: Table) -> None:
    """Each column that is not read is warned of, or is an error."""
    spec = table.spec
    findings = table.findings
    unknown = []
    for number in numbers:
        header = grid.headers[number]
        if not header:
            if any(grid.columns[number]) and not is_row_count(grid, number):
                message = f"column {number + 1} has values but no header"
                fix = "Name the column, map its letter under 'columns', or add '' under 'ignore'."
                findings.error(grid.place, spec.name, message, fix)
        elif (name := _later_field(header, spec)) and name not in given:
            message = f"the column '{header}' is left out, as the case is in format 1"
            fix = f"To have it read as {name}, write 'format: 2' at the top of the case, or map it "
            fix += f"with columns: {{'{header}': {name}}}. Otherwise list it under 'ignore'."
            findings.warn(grid.place, f"{spec.name}.{name}", message, fix)
        elif resembles_field(header[:LONGEST], given, spec.for_headers):
            fix = column_hint(header[:LONGEST], spec.for_headers)
            table.error(grid.place, header, "unknown column", fix)
        else:
            unknown.append(f"'{header}'")
    if unknown:
        message = f"unknown {'columns are' if unknown[1:] else 'column is'} left out: "
        fix = "Map a header to a field under 'columns', or list it under 'ignore'."
        findings.warn(grid.place, spec.name, message + listing(unknown, most=50), fix)


def _later_field(header: str, spec: TableSpec) -> str | None:
    """The field that the header would give, were it not read only on request."""
    found = _recognise(header, spec, False) or _recognise(header, spec, True)
    name = found[0] if found else field_named(header, spec)
    return name if name in spec.on_request else None


def is_row_count(grid: Grid, number: int) -> bool:
    """Whether this is the index that pandas and R write."""
    cells = grid.columns[number]
    is_unnamed = grid.headers[number] in ("", f"Unnamed: {number}")
    return (
        is_unnamed
        and cells[:1] in (["0"], ["1"])
        and all(cell == str(number) for number, cell in enumerate(cells, int(cells[0])))
    )


def resembles_field(header: str, given: set[str], spec: TableSpec) -> bool:
    """Whether an unknown header is so like a field that leaving it out could lose data."""
    if _recognise(header, spec, False):
        return False  # the case maps another column to its field
    key = header_key(_split_unit(header)[0])
    words = words_of(header)
    lacking = {alias: n for alias, n in _known(spec, False).items() if n not in given}
    lacking = {alias: n for alias, n in lacking.items() if n not in spec.lenient}
    strict = [header_key(column) for column in spec.columns if column not in spec.lenient]
    runs = {"".join(words[at : at + size]) for at in range(len(words)) for size in (1, 2, 3)}
    return bool(
        difflib.get_close_matches(key, strict, cutoff=0.75)
        or difflib.get_close_matches(key, lacking, cutoff=0.82)
        or any(lacking.get(run) in spec.ranges for run in runs)
        or spec.lookalikes.get(key) not in (None, *given)
    )
