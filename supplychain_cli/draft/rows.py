"""The settings that a sheet's rows call for: `where`, `sum`, `replace`, `empty` and `lookup`."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from supplychain_cli.case.aliases import STATUS_WORDS
from supplychain_cli.case.calendar.month_names import month_number
from supplychain_cli.case.calendar.spans import read_span
from supplychain_cli.case.calendar.stretches import series
from supplychain_cli.case.fields import AXES, SITE_STATUSES, SITES
from supplychain_cli.draft.columns import field_for, own_field
from supplychain_cli.draft.roles import PLACING, is_gazetteer, link
from supplychain_cli.draft.sheets import UserColumn, UserSheet, share_in
from supplychain_cli.draft.takes import BLANK, GUESS, QUESTION, Take, address, names_in
from supplychain_cli.draft.words import ideas_in, named_in
from supplychain_cli.tables.findings import listing
from supplychain_cli.tables.table import PLACEHOLDERS

STATUSES = ("closed", "optional", "existing", "open")
SORTING = {"status", "is_existing", "is_optional", "is_closed"}
YEAR = re.compile(r"(19|20)\d\d")
FEW = 12  # a column with more values than this does not sort the rows into classes


def look_up_places(takes: Sequence[Take], sheets: Sequence[UserSheet]) -> None:
    for other in (sheet for sheet in sheets if is_gazetteer(sheet, sheets)):
        found = {own_field(c, SITES) or "".join(c.ideas & PLACING): c for c in other.figures}
        found = {name: column for name, column in found.items() if name in PLACING}
        placed: set[tuple[str, str]] = set()
        for take in takes:
            names = {(take.table, name) for name in take.names()}
            wanted = take.table in ("sites", "customers") and not take.given & PLACING
            if wanted and not names <= placed and (pair := link(take.sheet, other)):
                _look_up(take, other, pair, found, "The coordinates are")
                placed |= names


def look_up_names(takes: Sequence[Take]) -> None:
    """Where one sheet knows a customer by its number and the others by its name."""
    masters = [t for t in takes if t.table in ("sites", "customers")]
    ends = names_in(takes, "lanes", "to")
    # Rates may be by zone, which several customers share.
    masters = [t for t in masters if t.fields["name"].is_unique or share_in(t.names(), ends)]
    masters.sort(key=lambda take: (not take.fields["name"].is_unique, -len(take.sheet.labels)))
    for take in takes:
        for key in take.spec.keys if not (take.wide and take.wide.is_matrix) else ():
            if take.table in ("sites", "customers", "lanes") and key in take.fields:
                _look_up_name(take, key, [m for m in masters if m.sheet is not take.sheet])


def _look_up_name(take: Take, key: str, masters: Sequence[Take]) -> None:
    ours = take.fields[key]
    tables = {"from": ("sites",), "to": ("sites", "customers")}.get(key, (take.table,))
    masters = [master for master in masters if master.table in tables and "name" in master.fields]
    if any(share_in(ours.values, master.names()) for master in masters):
        return
    for master in masters:
        name = master.fields["name"]
        for theirs in master.sheet.labels:
            if theirs.is_unique and share_in(ours.values, theirs.values) == 1:
                del take.fields[key]
                _look_up(take, master.sheet, (ours, theirs), {key: name}, f"The {key} is")
                meant = dict(zip(theirs.cells, name.cells, strict=True))
                cells = [meant.get(cell, "") for cell in ours.cells]
                take.borrowed[key] = UserColumn(name.header, name.letter, cells, name.ideas)
                if not name.is_unique:
                    text = f"The lanes go by {name.title}, so each is one {master.spec.thing}."
                    take.entry.say(GUESS, text, "lookup")
                    _drop_differing(master)
                return


def _look_up(
    take: Take,
    other: UserSheet,
    pair: tuple[UserColumn, UserColumn],
    found: dict[str, UserColumn],
    what: str,
) -> None:
    ours = address(pair[0], take.sheet)
    theirs = address(pair[1], other)
    rest = [c.header for c in other.columns if c not in (pair[1], *found.values())]
    lookup = {
        "file": other,
        "match": ours if ours == theirs else {ours: theirs},
        "columns": {address(column, other): name for name, column in found.items()},
        "ignore": rest,
    }
    take.entry.settings.setdefault("lookup", []).append(lookup)
    take.entry.say(GUESS, f"{what} found in {other.label}, by {pair[0].title}.", "lookup")
    take.settled.add(pair[0])
    take.borrowed |= found


def name_axis(take: Take, products: Collection[str]) -> None:
    """A sheet for each month or each product, as some keep them."""
    name = take.sheet.name
    found = {}
    if (span := read_span(name)) and span.unit != "year":
        found["period"] = name
    if product := named_in(name, products):
        found["product"] = product
    for axis, value in found.items():
        if axis in take.spec.axes and axis not in take.given:
            take.entry.put("values", axis, value)
            take.entry.say(GUESS, f"The sheet's name says its {axis}.", "values")


def join_year_and_month(take: Take) -> None:
    """A period is one column, so a second that holds the year can only choose the rows."""
    dated = [c for c in take.sheet.columns if "period" in c.ideas and c.values]
    years = next((c for c in dated if all(map(YEAR.fullmatch, c.values))), None)
    months = next((c for c in dated if all(map(_month, c.values))), None)
    if not (years and months and take.fields.get("period") in (years, months)):
        return
    pairs = sorted(set(zip(years.cells, months.cells, strict=True)), reverse=True)
    year = Counter(year for year, _ in pairs if year).most_common(1)[0][0]
    take.fields["period"] = months
    take.keep_where(years, [year])
    names = {cell: f"{year}-{_month(cell):02}" for cell in take.names("period")}
    take.entry.put("replace", "period", names)
    cells = [names.get(cell, "") for cell in months.cells]
    take.borrowed["period"] = replace(months, cells=cells)
    if len(years.values) > 1:
        text = f"Is {year} the year to plan for? The others are left out. To add one, list the "
        take.entry.say(QUESTION, text + "sheet again, with that year here and below.", "where")


def _month(cell: str) -> int:
    """0 if it is none."""
    number = int(cell) if cell.isascii() and cell.isdigit() and len(cell) < 3 else 0
    return (number <= 12) * number or (cell.rstrip(".").isalpha() and month_number(cell)) or 0


def drop_repeated_fields(takes: Sequence[Take]) -> None:
    """Of two sheets that give a field for the same things, the more detailed is read."""
    lists = [take for take in takes if take.table in ("sites", "customers")]
    lists.sort(key=lambda take: -len(take.given & {*AXES, "size"}))
    for at, take in enumerate(lists):
        for first in (other for other in lists[:at] if other.table == take.table):
            if any(_are_apart(take, first, name) for name in ("name", *AXES)):
                continue
            for name in [name for name in take.spec.fields if name in take.given & first.given]:
                is_finer = first.given & {*AXES, "size"} != take.given & {*AXES, "size"}
                may_tie = name == "demand" or not is_finer or not take.spec.fields[name].varies
                if may_tie and not _giving(take, name).isdisjoint(_giving(first, name)):
                    _drop_field(take, name, first)


def _giving(take: Take, field: str) -> set[str]:
    return {key[0] for key in take.keys("name", field) if all(key)}


def _are_apart(take: Take, other: Take, name: str) -> bool:
    ours = take.names(name)
    theirs = other.names(name)
    return bool(ours and theirs) and ours.keys().isdisjoint(theirs)


def _drop_field(take: Take, name: str, first: Take) -> None:
    if take.spec.fields[name].unit:
        text = f"Which {name} holds? That of {first.sheet.label} is read, and this sheet's is not."
        take.entry.say(QUESTION, text, "ignore")
    elif share_in(take.names(), first.names()) < 1:
        return  # the coordinates of things that the first sheet lacks
    if take.wide and take.wide.holds == name:
        take.settled.update(take.wide.columns)
        take.wide = None
        take.entry.remarks.pop("across", None)
    elif name in take.fields:
        take.settled.add(take.fields.pop(name))
    if not any(take.spec.fields[name].varies for name in take.given & take.spec.fields.keys()):
        take.settled.update(take.fields.pop(axis) for axis in AXES if axis in take.fields)


def take_lone_figure(takes: Sequence[Take], table: str, name: str, serving: set[str]) -> None:
    """Where a table lacks what it most needs, a sheet's only unexplained figure is likely that."""
    own = [take for take in takes if take.table == table]
    for take in own:
        figures = [c for c in take.unused if c.is_figure and c not in take.settled]
        rivals = own if table == "customers" else [take]
        is_lone = len(figures) == 1 and field_for(figures[0].ideas, table) is None
        if is_lone and not any(other.given & serving for other in rivals):
            take.fields[name] = figures[0]
            text = f"Is {figures[0].title} the {name}? It is taken so, as the only other number."
            take.entry.say(QUESTION, text, "columns")


def sum_order_lines(take: Take) -> None:
    if take.table != "customers" or "demand" not in take.given:
        return
    for column in take.unused:
        few = list(column.values) if column.is_label and len(column.values) <= FEW else []
        live = [value for value in few if "is_cancelled" not in ideas_in(value)]
        if live and live != few and "status" in column.ideas:
            take.keep_where(column, [*live, ""] if "" in column.cells else live)
            text = f"Which rows count? All but those marked {listing(sorted({*few} - {*live}))} do."
            take.entry.say(QUESTION if live[1:] else GUESS, text.split("? ")[not live[1:]], "where")
    demand = take.fields.get("demand")
    period = take.fields.get("period")
    keys = list(take.keys("name", *AXES))
    if demand:
        keys = [key for key, cell in zip(keys, take.kept(demand), strict=True) if cell]
    spans = [read_span(cell) or read_span(cell, False) for cell in [*take.names("period")][:400]]
    is_daily = any(s and s.unit == "day" and s.first_day.day != 1 for s in spans if period)
    steps = series([span.first_day for span in spans if span and span.unit == "day"]).values()
    if len(steps) > 2 and all(step.in_a_year <= 13 and step.noun != "month" for step in steps):
        is_daily = False  # each date stands for a period, such as one of four weeks
    if len(set(keys)) == len(keys) and not is_daily:
        return
    take.entry.settings["sum"] = "demand"
    if is_daily:
        text = "Order lines are added up by month. The first and last count as whole months."
        take.entry.say(GUESS, text, "sum")
    elif any("order" in column.ideas for column in take.sheet.columns):
        take.entry.say(GUESS, "Order lines are added up.", "sum")
    else:
        text = "Do a customer's repeated rows all count? They are added up."
        take.entry.say(QUESTION, text, "sum")
    _drop_differing(take)
    for column in take.unused:
        if column.is_figure or column in take.settled or not 1 < len(column.values) <= FEW:
            continue
        axes = [axis for axis in AXES if not (is_daily and axis == "period")]
        rows = set(zip(take.keys("name", *axes), take.kept(column), strict=True))
        is_mixed = not column.is_unique and len(rows) > len({key for key, _ in rows})
        if is_mixed or column.ideas & SORTING:
            text = f"Do all rows count, whatever their {column.title} "
            text += f"({listing([*column.values])})? All are added up. 'where' keeps only some."
            take.entry.say(QUESTION, text, "sum")


def _drop_differing(take: Take) -> None:
    """Leaves out the fields that differ between rows that are read as one."""
    for name in [name for name in take.fields if name in take.spec.fields and name != "demand"]:
        scope = ("name", "product") if take.spec.fields[name].varies else ("name",)
        if len(set(take.keys(*scope, name))) > len(set(take.keys(*scope))):
            del take.fields[name]


def tell_lanes_apart(take: Take) -> None:
    """Two rates for one lane are alternatives if a column, such as the carrier, names them."""
    if take.table != "lanes" or "mode" in take.given:
        return
    keys = list(take.keys("from", "to", *AXES))
    for column in take.unused if len(set(keys)) < len(keys) else ():
        is_class = column.is_label and not column.is_unique and column not in take.settled
        if is_class and len(set(zip(keys, column.cells, strict=True))) == len(keys):
            take.fields["mode"] = column
            text = f"May the solver choose freely between the rates of each {column.title}? "
            take.entry.say(QUESTION, text + "They are read as modes, so it does.", "columns")
            return


def reword(take: Take) -> None:
    """Other words for a status, and for no value."""
    figures = [column for name, column in take.fields.items() if name in take.spec.ranges]
    if take.wide:
        figures += take.wide.columns
    blanks = {cell for c in figures for cell in c.values if cell.lower() in PLACEHOLDERS}
    if take.wide and take.wide.is_matrix:
        blanks = {cell for cell in blanks if cell.strip("-–—")}
    if blanks:
        take.entry.settings["empty"] = sorted(blanks)
        mark = QUESTION if blanks & {"?", "tbd", "TBD"} else GUESS
        take.entry.say(mark, "These cells have no value, so the field's default holds.", "empty")
    known = (*SITE_STATUSES, *STATUS_WORDS)
    others = [word for word in take.names("status") if word.lower() not in known]
    if take.table == "sites" and others:
        meant = {
            word: next((s for s in STATUSES if f"is_{s}" in ideas_in(word)), BLANK)
            for word in others[:FEW]
        }
        take.entry.put("replace", "status", meant)
        text = "An existing site may close, an optional one may open, and an open one must stay."
        if BLANK in meant.values():
            take.entry.say(QUESTION, f"What does each word mean? {text}", "replace")
        else:
            take.entry.say(GUESS, text, "replace")


def take_current_source(takes: Sequence[Take]) -> None:
    """A customers' column that names sites says where each is served from today."""
    sites = names_in(takes, "sites")
    for take in takes:
        if take.table == "customers" and "current_source" not in take.given:
            for column in take.unused if "sum" not in take.entry.settings else ():
                is_place = column.ideas & {"city", "state", "country", "place"}
                if column.is_label and not is_place and share_in(column.values, sites) == 1:
                    take.fields["current_source"] = column
                    break


def ask_of_unused(take: Take, takes: Sequence[Take]) -> None:
    """Adds questions about the columns that nothing reads."""
    read = {c for t in takes if t.sheet is take.sheet for c in t.fields.values()}
    left = [c for c in take.unused if c not in take.settled and c not in read]
    figures = [c.title for c in left if c.is_figure and not ("total" in c.ideas and take.wide)]
    if figures:
        verb = "Do" if figures[1:] else "Does"
        text = f"{verb} {listing(figures, 8)} matter? To read a column of numbers, move it from "
        take.entry.say(QUESTION, text + "'ignore' to 'columns', with its field.", "ignore")
    for column in left:
        if column.is_label and "measure" in column.ideas and 1 < len(column.values) <= FEW:
            text = f"Are the rows in different units? {column.title} has "
            text += f"{listing([*column.values])}, but all are read alike. List the file once for "
            take.entry.say(QUESTION, text + "each, with 'where' and 'scale'.", "ignore")
        elif column.ideas & SORTING and len(column.values) > 1 and "sum" not in take.entry.settings:
            text = f"Do all rows count, whatever their {column.title}? 'where' keeps only some."
            take.entry.say(QUESTION, text, "ignore")
