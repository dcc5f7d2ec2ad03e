"""Converts each column whose heading states a unit, and reports those that cannot be."""

from collections.abc import Mapping
from dataclasses import replace

from supplychain_cli.case.units.compare import UnitComparison, compare
from supplychain_cli.case.units.doubts import (
    warn_of_bare_neighbours,
    warn_of_currencies,
    warn_of_rate_by_distance,
    warn_of_titles,
    warn_of_unread,
)
from supplychain_cli.case.units.first_release import took_as_it_stood
from supplychain_cli.case.units.own import Own, key_of, own_units
from supplychain_cli.case.units.readings import clues_in, largest_of
from supplychain_cli.tables.findings import Findings
from supplychain_cli.tables.headers.hints import trip_hint
from supplychain_cli.tables.headers.units import (
    MULTIPLE,
    UnitTerm,
    by_distance,
    has_trade_words,
    stated,
)
from supplychain_cli.tables.source import FieldHeading
from supplychain_cli.tables.steps.numbers import scale_read
from supplychain_cli.tables.table import Table


def convert_units(
    tables: Mapping[str, Table],
    units: Mapping[str, str],
    findings: Findings,
    *,
    is_old: bool,
    is_format_1: bool,
) -> None:
    """A header that a release took is warned of, not refused, in a case that it could have read.

    That is 0.1 for a case that `is_old`, and 0.2 for one in format 1.
    """
    is_old = is_old and is_format_1
    own = own_units(units, tables)
    reports = [report for table in tables.values() for report in table.reports]
    headings = [(h, report) for report in reports for h in report.headings if h.field.unit]
    # Where the case declares no unit the first header sets it, so quantities go first.
    headings.sort(key=lambda pair: (pair[0].name != "demand", pair[0].field.measures != "quantity"))
    clues = clues_in(units, (heading.text for heading, _ in headings))
    for heading, report in headings:
        table = tables[heading.table]
        parts = stated(heading.unit, heading.field)
        cells = table.column(heading.name)[report.start : report.start + report.rows]
        found = compare(heading, parts, own, replace(clues, largest=largest_of(parts, cells)))
        warn_of_unread(heading, own, table)
        if not heading.mapped:
            _require_understood(found, heading, parts, own)
            warn_of_rate_by_distance(heading, parts, own, table)
        if is_format_1 and _is_read_anew(heading, parts, own, found):
            _soften(found)
        stands = heading.mapped or bool(found.wrong and is_old and took_as_it_stood(heading))
        _report(found, heading, table, stands)
        if found.ratio != 1 and not stands:
            scale_read(table, report, heading.name, found.factor)
            report.tally.converted[heading.name] = _own_words(heading, own)
    for report in reports:
        warn_of_titles(report, own, tables[report.table])
        warn_of_bare_neighbours(report, own, findings)
    warn_of_currencies(reports, own.get("money"), findings)


def _is_read_anew(
    heading: FieldHeading,
    parts: Mapping[str, UnitTerm],
    own: Mapping[str, Own],
    found: UnitComparison,
) -> bool:
    """Whether release 0.2 may have solved the case with these numbers read in another way."""
    keys = (key_of(part, heading, own) for part in parts)
    texts = (heading.unit, *(own[key].label for key in keys if key in own))
    boxes = [part for part, term in parts.items() if term.unit and term.unit.scale == "containers"]
    is_boxes = any(part in found.converted or not parts[part].per for part in boxes)
    return bool(found.chosen) or is_boxes or any(map(has_trade_words, texts))


def _soften(found: UnitComparison) -> None:
    """Such a case is not refused, and its results do not change without a word."""
    found.doubtful = [*found.wrong, *found.doubtful]
    found.wrong = []
    if found.ratio != 1 and not (found.doubtful or found.chosen):
        found.chosen.append(
            f"is multiplied by {found.factor}, as it {'; it '.join(found.converted.values())}"
        )


def _own_words(heading: FieldHeading, own: Mapping[str, Own]) -> str:
    keys = [key_of(part, heading, own) for part in heading.field.unit.split("/")]
    return " per ".join(own[key].label if key in own else key for key in keys)


def _require_understood(
    found: UnitComparison,
    heading: FieldHeading,
    parts: Mapping[str, UnitTerm],
    own: Mapping[str, Own],
) -> None:
    """A column's unit that plainly matters may not be passed over."""
    if heading.is_corner or found.wrong:
        return
    length = parts.get("distance")
    if heading.worded and "/time" in parts and not ("time" in own and own["time"].declared):
        found.wrong.append(f"is per {parts['/time']}, but units.time names no unit")
        found.unnamed.append("time")
    elif heading.worded:
        found.wrong += found.doubtful
    elif heading.field.unit == "distance" and heading.unit and not (length and length.unit):
        found.wrong.append("names no unit of distance that is known")
    elif "?length" in parts and parts["?length"].word.startswith("mi"):
        found.wrong += found.doubtful
    elif MULTIPLE.search(heading.unit) and (not parts or found.unnamed or found.doubtful):
        found.wrong += found.doubtful or ["names a multiple that is not understood"]
    elif MULTIPLE.search(heading.unit) and all(term.count == 1 for term in parts.values()):
        found.wrong += [] if length else ["names a multiple that is not understood"]


def _report(found: UnitComparison, heading: FieldHeading, table: Table, stands: bool) -> None:
    left = [*found.converted.values()] if stands and found.ratio != 1 else []
    chosen = found.chosen
    if stands:  # so nothing is read in any of these ways
        chosen = [f"would be {says[3:]}" for says in chosen if found.factors]
    problems = dict.fromkeys((*found.wrong, *found.doubtful, *left, *chosen))
    if not problems:
        return
    message = f"'{heading.text}' {'; it '.join(problems)}"
    name = heading.name
    fix = f"A mapped header is taken as it stands. {found.scale_fix(name)}"
    if found.factors:
        fix = "A mapped header is taken as it stands. " if heading.mapped else ""
        fix += found.factors_fix(name)
    elif not (stands or found.wrong or found.doubtful):
        fix = f"Release 0.2 read it otherwise. {found.scale_fix(name, 'confirm')}"
    elif found.wrong or found.doubtful:
        fix = _other_fix(found, heading, table)
        if found.ratio != 1:
            fix += f" A scale must include the {found.factor} that its other units need."
    if stands and not heading.mapped:
        message += ". Its numbers are taken as they stand, so the results are probably wrong"
    tell = table.findings.error if found.wrong and not stands else table.findings.warn
    tell(heading.place, f"{heading.table}.{name}", message, fix)


def _other_fix(found: UnitComparison, heading: FieldHeading, table: Table) -> str:
    name = heading.name
    fields = table.spec.fields
    under = "'matrix'" if heading.is_corner else "'columns'"
    if trips := trip_hint(name, heading.unit, fields):
        return (
            f"{trips} Name that field under {under}. Or, for a rate per unit, set scale: "
            f"{{{name}: 1/N}} beside this table's 'file', where one vehicle carries N."
        )
    scale = f"scale: {{{name}: FACTOR}} beside this table's 'file'; 1 keeps the numbers."
    if (rate := by_distance(name, heading.unit, fields)) != name:
        return f"A rate by distance is {rate}: name that field under {under}."
    if found.unnamed and not heading.mapped:
        return f"Set units.{found.unnamed[0]}, and it is converted. Or set {scale}"
    return f"Give the factor that converts it, as {scale}"
