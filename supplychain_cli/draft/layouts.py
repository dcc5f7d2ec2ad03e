"""The shapes that a sheet can have: columns across, a matrix, or a row for each lane."""

import re
from collections.abc import Collection, Sequence
from itertools import permutations

from supplychain_cli.case.calendar.days_of_months import days_of_months, month_and_day
from supplychain_cli.case.calendar.fiscal import MOST, read_fiscal
from supplychain_cli.case.calendar.spans import IN_A_YEAR, CalendarSpan, read_span
from supplychain_cli.case.fields import LANES
from supplychain_cli.draft.columns import field_for, figures_for, own_field
from supplychain_cli.draft.sheets import FIGURES, UserColumn, UserSheet, share_in
from supplychain_cli.draft.takes import Wide
from supplychain_cli.draft.words import SITES, ideas_in
from supplychain_cli.tables.totals import AVERAGE, TOTAL

THINGS = SITES | {"customer", "product"}
NO_PLACE = frozenset(("product", "period", "scenario", "status", "mode", "size", "order"))


def others_of(sheet: UserSheet, sheets: Sequence[UserSheet]) -> list[UserColumn]:
    """The columns of labels in all the other sheets."""
    return [column for other in sheets if other is not sheet for column in other.labels]


def share_ideas(sheets: Sequence[UserSheet]) -> None:
    """A column under an unknown header holds products if another sheet calls its names so."""
    for sheet in sheets:
        if "product" in sheet.ideas and not sheet.ideas & (THINGS - {"product"} | FIGURES):
            for column in sheet.labels[:1]:
                if not column.ideas & THINGS and column.is_unique:
                    column.ideas |= {"product"}
    for sheet in sheets:
        products = [other for other in others_of(sheet, sheets) if "product" in other.ideas]
        for column in sheet.labels:
            unknown = not column.ideas & THINGS and not column.is_numeric
            if unknown and any(share_in(column.values, p.values) >= 0.8 for p in products):
                column.ideas |= {"product"}


def may_name_places(column: UserColumn) -> bool:
    if "kind" in column.ideas:
        return False
    return not column.ideas & NO_PLACE or bool(column.ideas & (SITES | {"customer"}))


def find_wide(sheet: UserSheet, sheets: Sequence[UserSheet]) -> Wide | None:
    """The field is left empty, and so is the axis where only the field can tell it."""
    if not sheet.labels or sheet.header_row == 0:
        return None
    down = sheet.labels[0]
    columns = [c for c in sheet.columns if c.header and c is not down]
    columns = [c for c in columns if c.is_numeric or not c.is_label]
    columns = [c for c in columns if not (TOTAL.fullmatch(c.header) or AVERAGE.fullmatch(c.header))]
    if tableau := _tableau(sheet, down, columns):
        return tableau
    corner = "" if down.ideas & THINGS and not down.ideas & FIGURES else down.header
    caption = "; ".join(filter(None, (corner, *sheet.titles, sheet.name.replace("_", " "))))
    others = others_of(sheet, sheets)

    def headed_by(lists: Sequence[UserColumn]) -> list[UserColumn]:
        return [c for c in columns if any(c.header in other.values for other in lists)]

    places = headed_by([down, *filter(may_name_places, others)])
    rest = [c for c in columns if c not in places and not (places[1:] and _is_understood(c))]
    if places and len(places) >= 0.6 * (len(places) + len(rest)):
        return Wide("to", "", [c for c in columns if c in places or c in rest], caption)
    if dated := _fiscal_or_days(columns):
        return Wide("period", "", dated, caption)
    spans = {c: s for c in columns if (s := read_span(c.header) or read_span(c.header, False))}
    if len(spans) > 1:
        dated = [c for c in spans if not any(_holds(spans[c], part) for part in spans.values())]
        years = [c for c in dated if c.header.isdigit() and len(c.header) == 4]
        return Wide("period", "", [c for c in dated if c not in years] or years, caption)
    if series := _series([c for c in columns if c.ideas & {"demand", "quantity"}], caption):
        return series
    unknown = [c for c in columns if c.is_figure and not _is_understood(c)]
    if products := headed_by([other for other in others if "product" in other.ideas]):
        return Wide("product", "", [c for c in columns if c in products or c in unknown], caption)
    if unknown[1:] and len(unknown) >= len([c for c in columns if c.values]) - 2:
        counted = all(c.header[-1].isdigit() and "period" in c.ideas for c in unknown)
        counted |= [c.header for c in unknown] == [str(n + 1) for n in range(len(unknown))]
        if counted or not any(c.ideas & FIGURES - {"lat", "lon"} for c in sheet.figures):
            return Wide("period" if counted else "", "", unknown, caption)
    return None


def _fiscal_or_days(columns: list[UserColumn]) -> list[UserColumn]:
    """Those headed like Jan 4, or like FY27 Q3 but for the years that sum them."""
    days = [column for column in columns if month_and_day(column.header)]
    if days[1:] and days_of_months([column.header for column in days]):
        return days
    units = {c: span.unit for c in columns if (span := read_fiscal(c.header)) and span.year}
    shortest = max(units.values(), key=lambda unit: MOST.get(unit, 1), default=None)
    fiscal = [column for column, unit in units.items() if unit == shortest]
    has_months = any(read_span(column.header) for column in columns)
    return fiscal if fiscal[1:] and not has_months else []


def _holds(whole: CalendarSpan, part: CalendarSpan) -> bool:
    """As a quarter does the months beside it."""
    wholes = IN_A_YEAR[whole.unit]
    parts = IN_A_YEAR[part.unit]
    if wholes >= parts or (whole.year and part.year and whole.year != part.year):
        return False
    number = part.first_day.month if part.unit == "day" else part.number
    return (number - 1) * wholes // (12 if part.unit == "day" else parts) + 1 == whole.number


def _tableau(sheet: UserSheet, down: UserColumn, columns: list[UserColumn]) -> Wide | None:
    """The textbook's matrix, with the demands below it and the sites' figures beside it."""
    label = down.cells[-1]
    if (
        len(down.cells) < 2
        or "demand" not in ideas_in(label)
        or "demand" in ideas_in(down.cells[0])
    ):
        return None
    places = [column for column in columns if column.cells[-1] and not _is_understood(column)]
    caption = "; ".join(filter(None, (down.header, *sheet.titles, sheet.name)))
    return Wide("to", "", places, caption, demand_row=len(down.cells) - 1) if places else None


def _series(columns: list[UserColumn], caption: str) -> Wide | None:
    """Headers that differ only by a date, as "Demand 2026 (t)" and "Demand 2027 (t)" do."""
    parts = [re.split(r"[\s_]+", column.header) for column in columns]
    common = [word for word in (parts[0] if parts else ()) if all(word in own for own in parts)]
    words = [word for word in common if not word.isdigit()]
    names = [" ".join(word for word in own if word not in words) for own in parts]
    if len(columns) < 2 or not all(map(read_span, names)):
        return None
    renamed = {column.header: name for column, name in zip(columns, names, strict=True)}
    return Wide("period", "", columns, f"{' '.join(words)}; {caption}", renamed)


def _is_understood(column: UserColumn) -> bool:
    named = column.ideas & (FIGURES | {"id", "postcode"}) or column.header.lower() in ("x", "y")
    return bool(named or own_field(column, LANES) or field_for(column.ideas, "sites"))


def field_in(caption: str, table: str) -> str | None:
    """By the first part of the caption that tells, and else by all of it."""
    parts = (*caption.split("; "), caption)
    return next(filter(None, (field_for(ideas_in(part), table) for part in parts)), None)


def find_ends(
    sheet: UserSheet, sheets: Sequence[UserSheet], sites: Collection[str] = ()
) -> tuple[UserColumn, UserColumn] | None:
    """The origin and the destination, if each row is a lane."""
    others = [column for column in others_of(sheet, sheets) if may_name_places(column)]
    known = {
        column: share_in(column.values, {n: None for o in others for n in _few(o)})
        for column in filter(may_name_places, sheet.labels)
    }
    has_rate = bool(figures_for(sheet, LANES) - {"capacity"})
    about_lanes = has_rate or bool(sheet.ideas & {"freight", "cost", "distance"})
    has_demand = sheet.has("demand") or sheet.has("quantity") or "demand" in sheet.ideas

    is_history = any("order" in ideas for ideas in (sheet.ideas, *(c.ideas for c in sheet.columns)))
    if is_history and any(field_for(c.ideas, "customers") == "demand" for c in sheet.figures):
        return None

    def score(pair: tuple[UserColumn, UserColumn]) -> float:
        start, end = pair
        said = ("from" in start.ideas) + ("to" in end.ideas)
        if said == 2 and not start.ideas & {"current", "to"}:
            likely = has_rate or not has_demand
        else:
            hinted = start.ideas & (SITES | {"from"}) and end.ideas & (SITES | {"customer", "to"})
            linked = min(known[start], known[end]) >= 0.8
            is_list = start.is_unique and end.is_unique and len(start.cells) > 1
            repeats = len(set(zip(start.cells, end.cells, strict=True))) > len(start.values)
            likely = bool(hinted or linked) and repeats and not (is_list or sheet.has("lat"))
            likely &= not has_demand and (about_lanes or not (start.is_unique or end.is_unique))
            likely &= "current" not in start.ideas | end.ideas
        order = 0.5 * (sheet.columns.index(start) < sheet.columns.index(end))
        order += ("customer" in end.ideas) + share_in(start.values, sites)
        return likely * (1 + 4 * said + 2 * (known[start] + known[end]) + order)

    best = max(permutations(list(known)[:8], 2), key=score, default=None)
    return (best[0], best[1]) if best and score((best[0], best[1])) else None


def _few(column: UserColumn) -> Collection[str]:
    """Order numbers, of which there may be a million, name no place."""
    return column.values if len(column.values) <= 100_000 else ()
