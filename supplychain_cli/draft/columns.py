"""Which column of a sheet holds which field of its table."""

from supplychain_cli.draft.sheets import UserColumn, UserSheet
from supplychain_cli.draft.takes import GUESS, QUESTION, Take
from supplychain_cli.draft.words import Ideas
from supplychain_cli.tables.findings import listing
from supplychain_cli.tables.headers.matching import field_headed
from supplychain_cli.tables.headers.words import header_key
from supplychain_cli.tables.spec import TableSpec

# The first rule that fits a header gives its field. Each of a rule's parts must fit: "a|b" is
# either idea, and "-a|b" is neither. A rule without a field says that the case has none for it.
_MONEY = "cost|money|price"
_PLACE = [("lat", "lat -cost|goods"), ("lon", "lon -cost|goods|length|time")]
_FIGURES = {
    "sites": [
        *_PLACE,
        ("fixed_emissions", "emissions fixed|per_time -per_goods|money"),
        ("emissions", "emissions -money"),
        ("initial_stock", f"stock opening -{_MONEY}"),
        ("closing_cost", "closing -period|duration"),
        ("investment", "opening -period|duration"),
        ("holding_cost", f"holding|stock {_MONEY} per_goods"),
        ("fixed_cost", "fixed -per_goods|capacity"),
        ("", f"{_MONEY} per_length|per_vehicle|holding|stock|freight|penalty"),
        ("fixed_cost", f"{_MONEY} per_time -per_goods|variable"),
        ("unit_cost", f"{_MONEY}|handling per_goods|variable|handling|making -capacity|max"),
        ("storage", f"holding capacity|max|goods -{_MONEY}"),
        ("min_rate", f"min goods|quantity|making|capacity -{_MONEY}|stock|order"),
        ("capacity", f"capacity -{_MONEY}"),
        ("capacity", f"max goods|quantity|making|per_time -{_MONEY}|stock"),
        ("initial_stock", f"stock -{_MONEY}|max|min"),
    ],
    "customers": [
        *_PLACE,
        ("lost_sale_cost", "penalty"),
        ("price", "price -total|freight"),
        ("", f"{_MONEY}|revenue|emissions|min|max|stock|capacity"),
        ("demand", "demand"),
        ("demand", "quantity"),
        ("demand", "goods -per_goods|per_vehicle"),
        ("demand", "weight -per_goods|per_vehicle|variable"),
    ],
    "lanes": [
        ("trip_emissions_per_mile", "emissions per_vehicle per_mile"),
        ("trip_emissions_per_km", "emissions per_vehicle per_length"),
        ("emissions_per_mile", "emissions per_mile"),
        ("emissions_per_km", "emissions per_length"),
        ("emissions", "emissions -per_vehicle|money"),
        ("", "min|emissions|percent|revenue"),
        ("vehicle_capacity", f"goods|capacity|load per_vehicle|vehicle -{_MONEY}|freight"),
        ("trip_cost_per_mile", f"{_MONEY}|freight per_vehicle per_mile"),
        ("trip_cost_per_km", f"{_MONEY}|freight per_vehicle per_length"),
        ("trip_cost", f"{_MONEY}|freight|surcharge per_vehicle"),
        ("cost_per_mile", f"{_MONEY}|freight per_mile"),
        ("cost_per_km", f"{_MONEY}|freight per_length"),
        ("", "fixed"),
        ("handling_cost", "surcharge|handling -total|time|duration"),
        ("cost", f"{_MONEY} -per_time"),
        ("time", "time|duration"),
        ("distance", "distance|length"),
        ("capacity", "capacity|max"),
        ("cost", "freight -quantity|demand"),
    ],
}
_ADDRESS = [(name, name) for name in ("postcode", "city", "state", "country")]
_AXES = [("product", "product"), ("period", "period"), ("scenario", "scenario")]
_LABELS = {
    "sites": [("status", "status"), *_AXES, ("kind", "kind"), ("size", "size"), *_ADDRESS],
    "customers": [
        ("current_source", "current site|depot|plant|from"),
        *(("", "status"), *_AXES, *_ADDRESS),
    ],
    "lanes": [("", "from|to|status"), ("mode", "mode"), *_AXES],
}


def field_for(ideas: Ideas, table: str, is_figure: bool = True) -> str | None:
    """An empty name if it is understood, but is no field."""
    return _ranked(ideas, table, is_figure)[1]


def _ranked(ideas: Ideas, table: str, is_figure: bool) -> tuple[int, str | None]:
    def fits(part: str) -> bool:
        return ideas.isdisjoint(part.lstrip("-").split("|")) == (part[0] == "-")

    rules = enumerate((_FIGURES if is_figure else _LABELS).get(table, ()))
    return next(((n, name) for n, (name, rule) in rules if all(map(fits, rule.split()))), (0, None))


def own_field(column: UserColumn, spec: TableSpec) -> str | None:
    """The field that the reader takes the header for, unasked."""
    incidental = {header_key(header): name for header, name in spec.incidental.items()}
    found = field_headed(column.header, spec, fallback=False)
    return found or incidental.get(header_key(column.header))


def figures_for(sheet: UserSheet, spec: TableSpec) -> set[str]:
    """The table's fields of numbers that the sheet has a column for."""
    found = (own_field(c, spec) or field_for(c.ideas, spec.name) for c in sheet.figures)
    return {name for name in found if name and name not in spec.text_columns}


def choose_fields(take: Take) -> None:
    """Of several columns for one field, the likeliest is read and the others are asked about."""
    spec = take.spec
    rivals = dict[str, list[tuple[tuple[int, ...], UserColumn]]]()
    for column in take.unused:
        own = own_field(column, spec)
        rank, name = _ranked(column.ideas, take.table, column.is_figure)
        if column.is_dated and (take.table == "customers" or "period" in column.ideas):
            rank = -("order" in column.ideas)
            name = "period"
        if own and not (name or "").startswith("trip_"):  # as for "Cost ($/truck)"
            name = own
        if name and name in spec.columns and column.values and column not in take.settled:
            # Names beat descriptions, and a total beats its parts.
            order: tuple[int, ...]
            order = not own, not column.is_dated, rank, "total" not in column.ideas
            if name == "status":  # one that is the same on every row decides nothing
                order = len(column.values) == 1, *order[:3]
            rivals.setdefault(name, []).append((order, column))
    for name, ranked in rivals.items():
        if name not in take.given:
            best, take.fields[name] = min(ranked, key=lambda pair: pair[0])
            _ask_of_ties(take, name, [column for order, column in ranked if order == best])
    _drop_misfits(take)
    if take.table == "lanes":
        _drop_repeated_rates(take)
        _ask_of_vehicle(take)
    if "product" in take.given and (capacity := take.fields.get("capacity")):
        _take_as_max_rate(take, capacity)


def _ask_of_ties(take: Take, name: str, columns: list[UserColumn]) -> None:
    """Such as the rates for several bands of weight."""
    if columns[1:] and all(column.is_figure for column in columns):
        take.settled.update(columns[1:])
        text = f"Which of {listing([column.title for column in columns], 8)} is the {name}? "
        take.entry.say(QUESTION, text + "The first is read, and the rest are ignored.", "columns")


def _drop_misfits(take: Take) -> None:
    fields = take.fields
    if not {"lat", "lon"} <= fields.keys():
        for name in {"lat", "lon"} & fields.keys():  # a Breite alone is a width
            del fields[name]
    postcode = fields.get("postcode")
    is_placed = fields.keys() & {"city", "state", "country"}
    if postcode and not is_placed and "zip" not in postcode.header.lower():
        del fields["postcode"]  # 10115 is in Berlin, but in New York too
        text = f"{postcode.title} places nothing, since only US ZIP codes are known. "
        take.entry.say(GUESS, text + "If these are such, map it to postcode.", "ignore")
    if (period := fields.get("period")) and not own_field(period, take.spec):
        varying = {n for n, f in take.spec.fields.items() if "period" in f.varies} & take.given
        is_list = take.table != "customers" and _is_one_row_each(take)
        if is_list or not varying:  # such as the day on which a lease ends
            del fields["period"]
    for name in ("scenario", "size"):
        if name in fields and not own_field(fields[name], take.spec) and _is_one_row_each(take):
            del fields[name]
    if "product" in fields and "kind" in fields["product"].ideas and _is_one_row_each(take):
        del fields["product"]


def _is_one_row_each(take: Take) -> bool:
    rows = list(take.keys(*take.spec.keys))
    return len(set(rows)) == len(rows)


def _drop_repeated_rates(take: Take) -> None:
    """A rate sheet often shows one price in several ways, of which only one may be charged."""
    ways = ["cost", "trip_cost", "cost_per_km", "cost_per_mile"]
    ways += ["trip_cost_per_km", "trip_cost_per_mile"]
    given = [name for name in ways if name in take.fields]
    if not given:
        return
    rate = take.fields[given[0]]
    if "total" in rate.ideas and "handling_cost" in take.fields:
        given.append("handling_cost")
    if all(take.fields[name].header == name for name in given):
        return
    for name in given[1:]:
        other = take.fields[name]
        if any(map(all, zip(rate.cells, other.cells, strict=True))):
            take.settled.add(take.fields.pop(name))
            text = f"Does {rate.title} include {other.title}? It is taken to. If both are "
            take.entry.say(QUESTION, text + f"charged, map the second to {name}.", "ignore")


def _ask_of_vehicle(take: Take) -> None:
    """A haulier's rate per mile, and any rate beside a vehicle's size, is often for all of it."""
    size = take.fields.get("vehicle_capacity")
    for name in ("cost", "cost_per_km", "cost_per_mile"):
        rate = take.fields.get(name)
        if rate is None or rate.header == name or "per_goods" in rate.ideas:
            continue
        text = f"Is {rate.title} for a whole vehicle, or for one unit? It is read as for "
        if size and f"trip_{name}" not in take.fields:
            take.fields[f"trip_{name}"] = take.fields.pop(name)
            text += f"a vehicle that carries {size.title}. For one unit, map it to {name}."
            take.entry.say(QUESTION, text, "columns")
        elif name != "cost":
            text += f"one unit. For a vehicle, map it to trip_{name}, and put its "
            take.entry.say(QUESTION, text + "vehicle_capacity under 'values'.", "columns")


def _take_as_max_rate(take: Take, capacity: UserColumn) -> None:
    if take.table == "sites" and "max_rate" not in take.given and capacity.header != "capacity":
        take.fields["max_rate"] = take.fields.pop("capacity")
        stated = {key for key in take.keys("name", "max_rate") if key[1]}
        text = f"{capacity.title} limits each product by itself."
        if len(stated) > len({name for name, _ in stated}):
            take.entry.say(GUESS, text, "columns")
        else:
            fix = " Is it for all of a site's products together? Then map it to capacity."
            take.entry.say(QUESTION, text + fix, "columns")
