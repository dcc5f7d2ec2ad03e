"""Which table each sheet is, by its words and by the names that it shares with the others."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from supplychain_cli.case.fields import CHANGEABLE, CUSTOMERS, LANES, SITES
from supplychain_cli.draft import words
from supplychain_cli.draft.columns import choose_fields, figures_for, own_field
from supplychain_cli.draft.layouts import (
    field_in,
    find_ends,
    find_wide,
    may_name_places,
    others_of,
    share_ideas,
)
from supplychain_cli.draft.sheets import UserColumn, UserSheet, share_in
from supplychain_cli.draft.takes import GUESS, QUESTION, Take, Wide, names_in
from supplychain_cli.draft.words import ideas_in, named_in
from supplychain_cli.tables.findings import listing
from supplychain_cli.tables.headers.matching import field_headed

Known = Mapping[str, Collection[str]]  # the names of sites, customers and lanes' ends, so far
PLAIN_TABLES = ("products", "disruptions", "recipes", "zones", "measures", "rules")
PLACING = {"lat", "lon", "x", "y"}
SAYS = {"sites": words.SITES | {"making"}, "customers": frozenset(("customer", "demand", "order"))}


def take_sheets(sheets: Sequence[UserSheet]) -> list[Take]:
    """Words tell the first sites and customers, and their names then tell the other sheets."""
    share_ideas(sheets)
    plain = [take for sheet in sheets if (take := _plain_table(sheet))]
    left = [s for s in sheets if all(take.sheet is not s for take in plain)]
    left = [sheet for sheet in left if sheet.labels and not is_gazetteer(sheet, left)]
    known: Known = {"sites": (), "customers": (), "ends": ()}
    for turn in range(4):
        takes = [take for sheet in left for take in _takes(sheet, sheets, known)]
        sites = names_in(takes, "sites")
        customers = names_in(takes, "customers")
        if turn:  # by now, what the words say has turned each matrix the right way
            sites |= names_in(takes, "lanes", "from")
            customers |= {n: None for n in names_in(takes, "lanes", "to") if n not in sites}
        ends = names_in(takes, "lanes", "from") | names_in(takes, "lanes", "to")
        known = {"sites": sites, "customers": customers, "ends": ends}
    for take in takes:
        if not (take.wide and take.wide.is_matrix):
            choose_fields(take)
        if all(other.table != "zones" for other in plain):
            take.fields.pop("zone", None)  # a sales or tariff zone, which the case has no use for
    return takes + plain


def is_gazetteer(sheet: UserSheet, sheets: Sequence[UserSheet]) -> bool:
    """Whether it only gives the coordinates of places that other sheets name."""
    figures = figures_for(sheet, SITES) | figures_for(sheet, CUSTOMERS)
    said = sheet.ideas.union(*(column.ideas for column in sheet.labels))
    if not figures or figures - PLACING or said & (words.SITES | {"customer", "kind", "status"}):
        return False
    lists = [other for other in sheets if other is not sheet and not find_ends(other, sheets)]
    return any(link(other, sheet) for other in lists if not find_wide(other, sheets))


def link(sheet: UserSheet, other: UserSheet) -> tuple[UserColumn, UserColumn] | None:
    """A column of the sheet, and the other's column that has each of its names once."""
    pairs = [(ours, theirs) for ours in sheet.labels for theirs in other.labels if theirs.is_unique]
    return next((p for p in pairs if share_in(p[0].values, p[1].values) >= 0.8), None)


def _plain_table(sheet: UserSheet) -> Take | None:
    """One of the lesser tables, which is taken only under the case format's own headers."""
    for spec in map(CHANGEABLE.__getitem__, PLAIN_TABLES):
        fields = {name: c for c in reversed(sheet.columns) if (name := own_field(c, spec))}
        is_named = sheet.name.lower().removesuffix("s") == spec.thing
        is_whole = len(fields) == len(sheet.columns) and len(fields.keys() & spec.fields) > 1
        if (is_named or is_whole) and fields.keys() >= set(spec.keys):
            return Take(sheet, spec.name, dict(reversed(fields.items())))
    return None


def _takes(sheet: UserSheet, sheets: Sequence[UserSheet], known: Known) -> list[Take]:
    wide = find_wide(sheet, sheets)
    if wide and (wide.is_matrix or (not wide.axis and _may_be_matrix(sheet, wide))):
        return _matrix(sheet, wide, known)
    if ends := find_ends(sheet, sheets, known["sites"]):
        take = Take(sheet, "lanes", {"from": ends[0], "to": ends[1]})
        if wide and wide.axis:
            _spread(take, wide)
        return [take]
    if not wide and (rates := _rates_from_one_site(sheet, known)):
        return [rates]
    if both := _sites_and_customers(sheet, sheets, known):
        return both
    weights = {table: _evidence(sheet, sheets, table, wide, known) for table in SAYS}
    table = max(weights, key=lambda table: weights[table][0])
    weight, key = weights[table]
    least = min(weight for weight, _ in weights.values())
    if key is None or weight < 2 or weight == least:
        return []
    take = Take(sheet, table, {"name": key})
    if wide:
        _spread(take, wide)
    return [take]


def _may_be_matrix(sheet: UserSheet, wide: Wide) -> bool:
    """Where no other sheet has the names across the top."""
    ideas = ideas_in(wide.caption)
    if len(sheet.labels) > 1 or ideas & {"demand", "capacity", "fixed", "opening", "making"}:
        return False
    return not sheet.labels[0].header or bool(ideas & {"freight", "distance", "length", "from"})


def _matrix(sheet: UserSheet, wide: Wide, known: Known) -> list[Take]:
    down = sheet.labels[0]
    across = [column.header for column in wide.columns]
    sites = known["sites"]
    customers = known["customers"]
    as_it_is = share_in(down.values, sites) + share_in(across, customers)
    turned = share_in(across, sites) + share_in(down.values, customers)
    wide.axis = "from" if turned > as_it_is + 0.2 and wide.demand_row is None else "to"
    take = Take(sheet, "lanes", {"to" if wide.axis == "from" else "from": down}, wide)
    name = field_in(wide.caption, "lanes")
    beside = []
    if wide.demand_row is not None:
        name = None if name == "capacity" else name  # the corner may just say "Supply"
        beside = [Take(sheet, "sites", {"name": down}, settled=set(wide.columns))]
        beside[0].keep_where(down, list(down.values)[:-1])
        beside[0].entry.say(GUESS, "The last row is the demand, and no site.", "where")
        take.rows = beside[0].rows
        take.settled = set(take.unused)
    elif not name and ideas_in(wide.caption) & {"demand", "quantity", "order", "goods"}:
        return _beside_matrix(take, down, set())  # the cells are what was shipped
    else:
        beside = _beside_matrix(take, down, set(wide.columns))
    wide.holds = name or "cost"
    sides = ("origins", "destinations")[:: 1 if wide.axis == "to" else -1]
    take.entry.say(GUESS, "The {} go down, and the {} across.".format(*sides), "matrix")
    if not name:
        text = "Do the cells hold the cost per unit? Nothing says. If not, write distance or time."
        take.entry.say(QUESTION, text, "matrix")
    return [take, *beside]


def _beside_matrix(take: Take, down: UserColumn, settled: set[UserColumn]) -> list[Take]:
    """The columns next to a matrix may give each origin's capacity, or each customer's demand."""
    table = "sites" if "from" in take.fields else "customers"
    rest = replace(take.sheet, columns=tuple(take.unused))
    if not figures_for(rest, CHANGEABLE[table]):
        return []
    take.settled = set(take.unused)
    return [Take(take.sheet, table, {"name": down}, settled=settled)]


def _rates_from_one_site(sheet: UserSheet, known: Known) -> Take | None:
    """A sheet of rates for each site, which only the sheet's name tells."""
    start = named_in(sheet.name, known["sites"])
    rates = figures_for(sheet, LANES)
    ends = [c for c in sheet.labels if share_in(c.values, known["customers"]) >= 0.8]
    has_demand = "demand" in figures_for(sheet, CUSTOMERS)
    if not (start and ends and rates - {"capacity"}) or has_demand:
        return None
    take = Take(sheet, "lanes", {"to": ends[0]})
    take.borrowed["from"] = replace(ends[0], cells=[start] * len(ends[0].cells))
    take.entry.put("values", "from", start)
    take.entry.say(GUESS, "The sheet's name says where its lanes start.", "values")
    return take


def _spread(take: Take, wide: Wide) -> None:
    usual = {"customers": "demand", "lanes": "cost", "sites": "capacity"}[take.table]
    named = field_in(wide.caption, take.table)
    wide.holds = named if named in take.spec.fields and named else usual
    field = take.spec.fields[wide.holds]
    headers = listing([c.header for c in wide.columns], 3)
    axis = wide.axis or ("size" if field.by_size and take.table == "sites" else "product")
    if axis not in field.varies and not (axis == "size" and field.by_size):
        return
    if not (wide.axis or named or take.table == "customers"):
        return
    text = f"Each of {headers} is a {axis}, and holds its {wide.holds}."
    if wide.axis and (named or take.table == "customers"):
        take.entry.say(GUESS, text, "across")
    else:
        take.entry.say(QUESTION, f"{text} Is that so? If not, correct it.", "across")
    wide.axis = axis
    take.wide = wide
    if ideas_in(wide.caption) & {"money", "revenue"} and field.measures != "money":
        text = f"Are the cells money? They are read as {wide.holds}, which is a quantity."
        take.entry.say(QUESTION, text, "across")


def _key(
    sheet: UserSheet, sheets: Sequence[UserSheet], table: str, known: Known
) -> UserColumn | None:
    """The column by which the other sheets know these things."""
    others = [column for column in others_of(sheet, sheets) if may_name_places(column)]
    rival = "sites" if table == "customers" else "customers"

    def score(column: UserColumn) -> float:
        ideas = column.ideas
        values = column.values
        ours = share_in(values, known[table])
        theirs = share_in(values, known[rival])
        points = ours + 2 * max((share_in(values, other.values) for other in others), default=0)
        # A list of lanes may mix sites and customers, so its names cannot be looked up.
        points += (8 + 4 * (table == "customers" and not theirs)) * share_in(values, known["ends"])
        if ideas & SAYS[table]:
            points += 3
        elif ideas & SAYS[rival] or (theirs > ours and not column.is_unique):
            points -= 9
        points += 3 * (own_field(column, CHANGEABLE[table]) == "name")
        points += bool(ideas & {"name", "id"}) + (table == "customers" and "to" in ideas)
        points -= 12 * bool(ideas & {"current", "order"}) + 2 * bool(ideas & {"country", "state"})
        points -= 8 * column.cells.count("") / len(column.cells)
        return points + 2 * column.is_unique - 0.1 * sheet.columns.index(column)

    return max(filter(may_name_places, sheet.labels), key=score, default=None)


def _evidence(
    sheet: UserSheet, sheets: Sequence[UserSheet], table: str, wide: Wide | None, known: Known
) -> tuple[float, UserColumn | None]:
    key = _key(sheet, sheets, table, known)
    spec = CHANGEABLE[table]
    if key is None or not (key.header or sheet.figures or wide or sheet.columns[1:]):
        return 0, None
    figures = figures_for(sheet, spec) - PLACING - {"price", "unit_cost", "initial_stock"}
    if wide and (wide.axis == "period" or field_in(wide.caption, table)):
        figures |= {"across"} if table == "customers" or field_in(wide.caption, table) else set()
    named = bool(sheet.ideas & SAYS[table])
    said = bool(key.ideas & SAYS[table]) or field_headed(key.header, spec) == "name"
    shared = share_in(key.values, known[table])
    if not (named or shared or key.ideas & SAYS[table]) and not (figures and (said or wide)):
        return 0, key
    if len(sheet.columns) == 1 and not (named and len(key.header.split()) < 4):
        return 0, key  # prose
    weight = 3 * named + 2 * bool(key.ideas & SAYS[table]) + 3 * bool(figures) + 4 * shared
    return weight + (wide is not None and bool(field_in(wide.caption, table))), key


def _sites_and_customers(sheet: UserSheet, sheets: Sequence[UserSheet], known: Known) -> list[Take]:
    """One list of both, which a column of kinds tells apart."""
    kinds = next((c for c in sheet.labels if "kind" in c.ideas and 1 < len(c.values) < 20), None)
    key = _key(sheet, sheets, "sites", known)
    if not (kinds and key) or (sheet.ideas & SAYS["customers"] and not sheet.ideas & words.SITES):
        return []
    demands = [column for column in sheet.figures if "demand" in column.ideas]
    buying = {
        kind
        for column in demands
        for kind, cell in zip(kinds.cells, column.cells, strict=True)
        if cell.strip("0.,-")
    }
    buying |= {kind for kind in kinds.values if "customer" in ideas_in(kind)}
    selling = [kind for kind in kinds.values if kind not in buying]
    is_sites = figures_for(sheet, SITES) - PLACING or any(
        ideas_in(k) & words.SITES for k in selling
    )
    if not (buying and selling and is_sites):
        return []
    takes = [Take(sheet, table, {"name": key}) for table in SAYS]
    takes[0].fields["kind"] = kinds
    for take, values in zip(
        takes, (selling, [k for k in kinds.values if k in buying]), strict=True
    ):
        take.keep_where(kinds, values)
        take.entry.say(GUESS, f"These rows are the {take.table}.", "where")
        take.settled.update(c for c in sheet.columns if not any(take.kept(c)))
    return takes
