"""Warns of units that no header settles: in a title, beside a converted one, or in cells."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from supplychain_cli.case.units.compare import compare
from supplychain_cli.case.units.own import Own, key_of
from supplychain_cli.case.units.unread import unread_words
from supplychain_cli.tables.findings import Findings, Place, listing
from supplychain_cli.tables.headers.units import UnitTerm, stated
from supplychain_cli.tables.source import FieldHeading, SourceReport
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.currencies import one_currency


def warn_of_unread(heading: FieldHeading, own: Mapping[str, Own], table: Table) -> None:
    if words := unread_words(heading, own):
        name = heading.name
        quoted = listing([f"'{word}'" for word in words])
        table.findings.warn(
            heading.place,
            f"{heading.table}.{name}",
            f"'{heading.text}' has {quoted}, which is not understood as a unit of {name}, "
            "and changes no number",
            f"If the case counts in it, name it under 'units'. Or give the whole factor to the "
            f"case's units, as scale: {{{name}: FACTOR}} beside this table's 'file'.",
        )


def warn_of_rate_by_distance(
    heading: FieldHeading, parts: Mapping[str, UnitTerm], own: Mapping[str, Own], table: Table
) -> None:
    """A carrier's rate in EUR/km is for the whole vehicle, more often than not."""
    name = heading.name
    quantity = own.get(key_of("quantity", heading, own))
    has_twin = f"trip_{name}" in table.spec.fields and parts.keys() & {"/km", "/mile"}
    if not has_twin or "/quantity" in parts or heading.is_corner:
        return
    if not (quantity and quantity.term.is_vehicle):
        each = quantity.label if quantity else "unit"
        table.findings.warn(
            heading.place,
            f"{heading.table}.{name}",
            f"'{heading.text}' names no quantity, and is charged for each unit carried ({each})",
            f"If it is per vehicle, map it to trip_{name} under 'columns' and give a "
            f"vehicle_capacity. If it is per unit, map it to {name}.",
        )


def warn_of_titles(report: SourceReport, own: Mapping[str, Own], table: Table) -> None:
    """A title does not say which columns it is about, so nothing is converted by it."""
    for line, title in report.titles:
        for heading in report.headings:
            parts = dict(_left_to_title(heading, title)) if heading.field.unit else {}
            found = compare(heading, parts, dict(own))
            left = [*found.converted.values()] if found.ratio != 1 else []
            if problems := (*found.wrong, *found.doubtful, *left, *found.chosen):
                name = heading.name
                fix = found.scale_fix(name)
                if found.factors:
                    fix = found.factors_fix(name)
                elif found.wrong or found.doubtful:
                    fix = f"If it is about {name}, set scale: {{{name}: FACTOR}} beside 'file'."
                table.findings.warn(
                    Place(report.file, line),
                    f"{heading.table}.{name}",
                    f"the title '{title[:80]}' {'; it '.join(problems)}",
                    f"A title converts nothing. {fix} A scale of 1 keeps the numbers.",
                )


def _left_to_title(heading: FieldHeading, title: str) -> Iterator[tuple[str, UnitTerm]]:
    in_header = stated(heading.text, heading.field)
    for part, term in stated(title, heading.field).items():
        is_placed = part[0] != "?" and term.per == (part[0] == "/")
        can_be = term.unit or heading.field.measures not in ("distance", "transit")
        # A header in "$" leaves open whether they are the title's "$000".
        own = in_header.get(part)
        is_open = not own or (own.count == 1 != term.count and term.unit in (None, own.unit))
        if is_placed and can_be and is_open and term.sure:
            yield part, term


def warn_of_bare_neighbours(
    report: SourceReport, own: Mapping[str, Own], findings: Findings
) -> None:
    """Beside `Capacity (t/year)`, a bare `Fixed cost` may well be per year too."""
    others: dict[str, tuple[FieldHeading, UnitTerm]] = {}
    bare: dict[str, list[FieldHeading]] = {}
    for heading in (h for h in report.headings if h.field.unit and not h.mapped):
        parts = stated(heading.unit, heading.field)
        for part in (heading.field.measures, *(f"/{part}" for part in heading.field.per)):
            key = key_of(part, heading, own)
            term = parts.get(part)
            if term is None:
                bare.setdefault(key, []).append(heading)
            elif heading.name in report.tally.converted and term.unit and key in own:
                plain = replace(term, count=own[key].term.count)
                if compare(heading, {part: plain}, dict(own)).converted:
                    others.setdefault(key, (heading, term))
    for key in sorted(others.keys() & bare.keys() - {"km", "mile"}):
        (heading, term) = others[key]
        names = [f"'{h.text or h.name}'" for h in bare[key]]
        findings.warn(
            heading.place,
            f"{heading.table}.{bare[key][0].name}",
            f"'{heading.text}' is converted from {term} to {own[key].label}, but not "
            f"{listing(names)}, where no such unit is named",
            "Write each one's unit in its header, or give it a factor under 'scale'; 1 keeps it.",
        )


def warn_of_currencies(reports: list[SourceReport], money: Own | None, findings: Findings) -> None:
    """Of those that cells show, and of headers where the case names none."""
    is_named = money and money.term.unit and money.term.word
    seen = {money.term.unit.name: "units.money"} if money and money.term.unit and is_named else {}
    for report in reports:
        signs = {*report.currencies, *(_sign(h.text, h) for h in report.headings)} - {""}
        if is_named:  # those have been held against it
            signs -= {_sign(h.unit, h) for h in report.headings}
        seen = dict.fromkeys(sorted(signs), Path(report.file).name) | seen
        if not one_currency(seen):
            message = "currencies differ: " + ", ".join(f"{s} in {f}" for s, f in seen.items())
            findings.warn(Place(report.file), report.table, message, "Convert them to one.")
            return


def _sign(text: str, heading: FieldHeading) -> str:
    term = stated(text, heading.field).get("money")
    return term.unit.name if term and term.unit else ""
