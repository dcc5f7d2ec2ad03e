"""Where a table's sites or customers are: by lat and lon, by x and y, or by an address.

The last two are looked at closely only where they are needed, since a file may have columns of
those names for another purpose.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from supplychain_cli.case.places.addresses import Address, Miss, is_state_unused
from supplychain_cli.case.places.gazetteer import title_of
from supplychain_cli.case.places.regions import name_of, plain_title_of
from supplychain_cli.case.places.together import Placed, read_together
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Drawing
from supplychain_cli.tables.findings import listing

PLANE = ("x", "y")
EAST_OF_THE_US = -60.0  # degrees of longitude
MOST_NAMED = 5
_ADD_COUNTRY = "Add a country; for a whole file, as in 'values: {country: DE}'."
# Each doubt, and its fix.
LARGEST = "with no state or country, the largest town of each name is taken", _ADD_COUNTRY
SETTLED = (
    "of the towns of one name, the one near the other places is taken",
    "To be sure, or for another, give its state and country.",
)
ASTRAY = (
    "a town lies far from the other places",
    "If it is the one meant, give its country. If not, give its lat and lon, or a town nearby.",
)
ABROAD = (
    "a town is put in another country than the rest, and its lanes are measured from there",
    "Give its lat and lon, or a larger town nearby. If it really is abroad, give its country.",
)
GUESSED = (
    "several towns of like size fit, and the largest is taken",
    "For another, give its lat and lon.",
)
STATELESS = (
    "a state is not known to hold its town, so the town alone is looked up",
    "If that is another place, give the state's ISO code and the country, or a lat and lon.",
)


@dataclass(frozen=True)
class LookedUp:
    """An address as it was given, and the place that was found for it."""

    table: str
    name: str
    given: str
    found: str
    lat: float
    lon: float


@dataclass(frozen=True)
class Locations:
    resolved: Resolved
    cells: dict[str, list[list[str]]]  # by column and thing, what its rows say, each once
    looked_up: dict[int, LookedUp] = field(default_factory=dict)

    @property
    def plane(self) -> Floats:
        """x and y by thing."""
        return np.column_stack([self.resolved[axis] for axis in PLANE])

    def stated(self, thing: int) -> Address:
        cells = self.cells.items()
        return Address(**{c: str(of[thing][0]) for c, of in cells if of[thing] and c not in PLANE})

    def address(self, thing: int) -> Address | None:
        """If it says enough to place the thing."""
        stated = self.stated(thing)
        return stated if stated.city or stated.postcode else None

    def require_one(self, things: Bools, columns: tuple[str, ...]) -> None:
        for column in self.cells.keys() & columns:
            cells = self.cells[column]
            self.resolved.reject(
                things & np.array([len(own) > 1 for own in cells], np.bool_),
                column,
                lambda i, cells=cells: (  # type: ignore[misc]
                    f"the rows of {self.resolved.rows.label(i)} differ in it: {listing(cells[i])}",
                    "Give one value. For two places, give two names.",
                ),
            )

    def warn_of_degrees(self, things: Bools) -> None:
        """Mapping programs call longitude X and latitude Y."""
        x, y = self.plane[things].T
        in_range = len(x) > 2 and np.abs(x).max() <= 180 and np.abs(y).max() <= 90
        if in_range and np.abs(y).min() > np.ptp(y) / 2 and (np.round(y, 1) != y).any():
            message = "x and y count as distances on a plane, but look like degrees for {}"
            fix = "If they are, rename x to lon and y to lat, or map them under 'columns'."
            self.resolved.warn(things, "x", message, fix)

    def place(self, found: Mapping[int, Placed | Miss]) -> None:
        """Gives each thing the lat and lon of its town."""
        resolved = self.resolved
        label = self.resolved.rows.label
        misses = {thing: miss for thing, miss in found.items() if isinstance(miss, Miss)}

        def why(thing: int) -> tuple[str, str]:
            return f"{label(thing)} cannot be placed: {misses[thing].message}", misses[thing].fix()

        for column in Address._fields:
            failed = [thing for thing, miss in misses.items() if miss.column == column]
            resolved.reject(np.isin(np.arange(resolved.rows.count), failed), column, why)
        if misses:
            raise resolved.findings.failure()  # each of their lanes would be a further fault
        doubts: dict[tuple[str, str], dict[int, str]] = {}
        for thing, placed in found.items():
            assert isinstance(placed, Placed)
            town = placed.town
            address = self.stated(thing)
            resolved.given["lat"][..., thing] = town.lat
            resolved.given["lon"][..., thing] = town.lon
            where = str(address), title_of(town), round(town.lat, 5), round(town.lon, 5)
            self.looked_up[thing] = LookedUp(resolved.spec.name, label(thing), *where)
            if doubt := _doubt(address, placed):
                doubts.setdefault(doubt[0], {})[thing] = doubt[1]
        for kind, details in doubts.items():
            place = resolved.place_of(next(iter(details)), "city")
            message = f"{kind[0]}: {_first_of(list(details.values()))}"
            resolved.findings.warn(place, f"{resolved.spec.name}.city", message, kind[1])


def _doubt(address: Address, placed: Placed) -> tuple[tuple[str, str], str] | None:
    """The kind of doubt about a reading, and its particulars."""
    title = plain_title_of(placed.town)
    if placed.passed_over:
        return SETTLED, f"'{address}' is {title}, not {plain_title_of(placed.passed_over)}"
    if placed.km_astray and placed.state_at_home:
        home = placed.state_at_home
        lacking = f"{home.name}, {name_of(home.country)} has no listed {address.split().city}"
        away = f"{placed.km_astray:,.0f} km away"
        return ABROAD, f"'{address}' is {title}, {away}, since {lacking}"
    if placed.km_astray:
        return ASTRAY, f"'{address}' is {title}, {placed.km_astray:,.0f} km away"
    if placed.is_guess:
        return GUESSED, f"'{address}' is put at {placed.town.lat:.2f}, {placed.town.lon:.2f}"
    if is_state_unused(address, placed.town):
        return STATELESS, f"'{address}' is {title}"
    by_name = placed.town.population and "," not in address.city  # the post counts no people
    if by_name and not (address.state or address.country):
        return LARGEST, f"'{title_of(placed.town)}'"
    return None


def _first_of(details: Sequence[str]) -> str:
    more = [f"and {len(details) - MOST_NAMED:,} more"] if len(details) > MOST_NAMED else []
    return "; ".join([*details[:MOST_NAMED], *more])


def look_up(tables: Sequence[Locations], wanted: Sequence[Bools]) -> None:
    """Gives a lat and lon to each wanted thing that has none, but has an address."""
    wanted = [own & ~table.resolved.has("lat") for table, own in zip(tables, wanted, strict=True)]
    for table, own in zip(tables, wanted, strict=True):
        table.require_one(own, Address._fields)
    things = [(table, thing) for table in tables for thing in range(table.resolved.rows.count)]
    given = np.concatenate(
        [np.column_stack([t.resolved["lat"], t.resolved["lon"]]) for t in tables]
    )
    addresses = {
        node: address
        for node in np.flatnonzero(np.isnan(given[:, 0])).tolist()
        if (address := Locations.address(*things[node]))
    }
    nodes = [node for node in np.flatnonzero(np.concatenate(wanted)).tolist() if node in addresses]
    found = read_together(addresses, given) if nodes else {}
    for table in tables:
        table.place({things[node][1]: found[node] for node in nodes if things[node][0] is table})


def read_locations(resolved: Resolved) -> Locations:
    """Fills in x and y."""
    rows = resolved.rows
    cells = dict[str, list[list[str]]]()
    table = rows.table
    numbers = {axis: table.numbers(axis) for axis in PLANE}
    for column in table.columns.keys() & {*Address._fields, *PLANE}:
        texts = table.columns[column]
        alike = numbers[column].tolist() if column in PLANE else [text.casefold() for text in texts]
        said: list[dict[object, str]] = [{} for _ in range(rows.count)]
        for row, thing in zip(rows.row.tolist(), rows.thing.tolist(), strict=True):
            if texts[row]:
                said[thing].setdefault(alike[row], texts[row])
        cells[column] = [list(own.values()) for own in said]
    for axis, values in numbers.items():
        own = np.full(rows.count, np.nan)
        np.fmax.at(own, rows.thing, values[rows.row])
        resolved.apply_changes(axis, own[None, None])
    return Locations(resolved, cells)


def place_ends(tables: Sequence[Locations], ends: Ints, needed: Bools) -> Floats:
    """Places the two `ends` of each lane that needs a distance and has none.

    Returns each lane's length by x and y, or NaN. Other ends get a lat and lon from their address.
    """
    if not needed.any():
        return np.full(len(needed), np.nan)
    plane = np.concatenate([table.plane for table in tables])
    lengths = np.hypot(*(plane[ends[0]] - plane[ends[1]]).T)
    flat = ~np.isnan(lengths)
    count = tables[0].resolved.rows.count

    def each(lanes: Bools) -> Iterator[tuple[Locations, Bools]]:
        marked = np.zeros(len(plane), np.bool_)
        marked[ends[:, lanes]] = True
        return zip(tables, np.split(marked, [count]), strict=True)

    look_up(tables, [things for _, things in each(needed & ~flat)])
    _doubt_zip_codes(tables)
    for table, things in each(needed & flat):
        table.require_one(things, PLANE)
        table.warn_of_degrees(things)
    on_earth = np.concatenate([table.resolved.has("lat") for table in tables])
    mixed = needed & ~flat & (on_earth[ends[0]] != on_earth[ends[1]])
    errors = len(tables[0].resolved.findings.errors)
    for table, things in each(mixed):
        table.resolved.reject_each(
            things & ~np.isnan(table.plane.sum(axis=1)) & ~table.resolved.has("lat"),
            "x",
            "{} has x and y, but a lane joins it to a place with lat and lon, or with an address",
            "Give both ends the same kind of coordinates, or the lane a distance.",
        )
    if tables[0].resolved.findings.errors[errors:]:
        raise tables[0].resolved.findings.failure()
    return lengths


def _doubt_zip_codes(tables: Sequence[Locations]) -> None:
    """Many countries have postcodes of four or five digits, and then no other place is near."""
    bare = [
        np.array([i in table.looked_up and not any((table.address(i) or ())[:3]) for i in things])
        for table in tables
        for things in [range(table.resolved.rows.count)]
    ]
    lon = np.concatenate([table.resolved["lon"] for table in tables])
    others = lon[~np.concatenate(bare) & ~np.isnan(lon)]
    if len(others) and (others > EAST_OF_THE_US).all():
        for table, things in zip(tables, bare, strict=True):
            message = "the postcode is taken as a US ZIP code, far from every other place, for {}"
            fix = "Elsewhere, give a city and a country. In the US, write 'values: {country: US}'."
            table.resolved.warn(things, "postcode", message, fix)


def drawing_of(tables: Sequence[Locations], generated: Mapping[int, str]) -> Drawing | None:
    """`generated` has the sites that stand for a row with `candidates`, and its name."""
    x, y = np.concatenate([table.plane for table in tables]).T
    addresses = tuple(
        () if placed else tuple(table.address(thing) or ())
        for table in tables
        for thing, placed in enumerate(table.resolved.has("lat"))
    )
    on_earth = tables[0].resolved.has("lat")
    from_gazetteer = any(table.looked_up for table in tables) or on_earth[[*generated]].any()
    if np.isnan(x + y).all() and not any(addresses) and not from_gazetteer:
        return None
    addresses = addresses if any(addresses) else ()
    return Drawing(
        x, y, addresses, bool(from_gazetteer), tuple(generated), tuple(generated.values())
    )
