"""A greenfield study: a row of `sites` with `candidates` stands for sites among the customers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.case.fields import DEFAULT_KIND, SITE_STATUSES
from supplychain_cli.case.inputs import Median
from supplychain_cli.case.places import gazetteer
from supplychain_cli.case.places.geometry import on_globe
from supplychain_cli.case.places.locations import PLANE, Locations, look_up
from supplychain_cli.case.resolve.groups import resolve_with_groups
from supplychain_cli.case.resolve.resolved import Reading, Resolved
from supplychain_cli.case.resolve.rows import rows_by_name
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.tables.table import Table

FIELD = "candidates"
MOST_PLACES = 1500  # more customers than this are gathered into so many groups first
Cells = dict[str, str]


@dataclass(frozen=True)
class Candidates:
    """The sites that one row stands for."""

    names: list[str]
    most_open: int  # the row's count, which medians may outnumber


def name_unnamed(table: Table) -> None:
    """Such a row may go by its kind."""
    for row in np.flatnonzero(table.filled(FIELD) & ~table.filled("name")).tolist():
        names = table.columns.setdefault("name", [""] * len(table))
        names[row] = table.column("kind")[row] or DEFAULT_KIND


def with_candidates(
    table: Table, customers: Locations, reading: Reading, medians: Sequence[Median]
) -> tuple[Table, dict[str, Candidates]]:
    """The table with such rows repeated for each of their sites, and those sites by row."""
    if FIELD not in table.columns and all(change.path[-1] != FIELD for change in reading.changes):
        return table, {}
    sites, counts = _counts(table, reading)
    if not counts:
        return table, {}
    demand = _customer_map(customers, sites)
    places = demand.cells_at(
        demand.spots[spread(demand.points, demand.weights, max(counts.values()))]
    )
    taken = {*table.names(), *customers.resolved.rows.table.names()}
    made: dict[str, list[Cells]] = {}
    for name, count in counts.items():
        made[name] = [
            {**place, "name": _free(f"{name} {place['name']}", taken)} for place in places[:count]
        ]
    # After all the others, whose names a case may use, so that those never change.
    for name in counts:
        if spots := [median.spot for median in medians if median.row == name]:
            for place in demand.cells_at(np.array(spots)):
                made[name].append({**place, "name": _free(f"{name} {place['name']}", taken)})
    stated = {
        name
        for name, word in zip(table.column("name"), table.column("status"), strict=True)
        if word
    }
    longer = replace(table, columns={}, lines=[], files=[])
    for row, name in enumerate(table.column("name")):
        cells = {column: own[row] for column, own in table.columns.items()}
        if name in made and name not in stated:
            cells["status"] = "optional"
        rows = [cells | site for site in made.get(name, [{}])]
        columns = {column: [own[column] for own in rows] for column in rows[0]}
        longer.append(table.place_of(row).file, [table.lines[row]] * len(rows), columns)
    return longer, {
        name: Candidates([site["name"] for site in own], counts[name]) for name, own in made.items()
    }


def _counts(table: Table, reading: Reading) -> tuple[Resolved, dict[str, int]]:
    rows = rows_by_name(table, reading.axes)
    kinds = dict[str, list[int]]()
    for row, site in zip(rows.row.tolist(), rows.thing.tolist(), strict=True):
        kinds.setdefault(table.column("kind")[row] or DEFAULT_KIND, []).append(site)
    of_site = {site: kind for kind, own in kinds.items() for site in own}
    # Changes to groups may name the sites that these rows are yet to become.
    stated = replace(reading, changes=[c for c in reading.changes if c.path[-1] == FIELD])
    each = tuple(of_site[site] for site in range(rows.count))
    sites = resolve_with_groups(rows, stated, "site or kind", kinds, each)[0].read([FIELD])
    count = sites[FIELD]
    meant = rows.giving(FIELD)
    for change in sites.changes_to(FIELD):
        with table.findings.catching():
            if not (sites.select(change) & meant).any():
                raise change.refuse("no row here has candidates", "Add such a row to sites first.")
    placed = np.any([rows.giving(c) for c in ("lat", "x", "city", "postcode")], axis=0)
    fix = "For sites spread over the customers' places, add a row that has no place."
    sites.warn(meant & placed, FIELD, "it is left out for {}, which has a place of its own", fix)
    meant &= ~placed
    message = "it is not a whole number for {}"
    sites.reject_each(meant & (count != np.floor(count)), FIELD, message, "Give a whole number.")
    there = np.isin(
        reading.values(table, "status"), [SITE_STATUSES.index(s) for s in ("open", "existing")]
    )
    message = "the candidates of {} cannot all be open"
    fix = "Remove it, or write optional."
    sites.reject_each(meant & rows.giving("status", there), "status", message, fix)
    return sites, {
        rows.label(site): max(int(count[site]), 1) for site in np.flatnonzero(meant).tolist()
    }


@dataclass(frozen=True, eq=False)
class _CustomerMap:
    """The distinct places that have demand."""

    flat: bool
    spots: Floats  # x and y if flat, or else lat and lon
    weights: Floats
    names: list[str]  # of a customer at each

    @property
    def points(self) -> Floats:
        return self.spots if self.flat else on_globe(*self.spots.T)

    def cells_at(self, spots: Floats) -> list[Cells]:
        """Each spot's coordinates, and the name of the nearest town or customer."""
        if self.flat:
            nearest = (np.linalg.norm(self.spots - spot, axis=1).argmin() for spot in spots)
            names = [self.names[customer] for customer in nearest]
        else:
            names = _town_names(list(gazetteer.towns_at(on_globe(*spots.T))))
        axes = PLANE if self.flat else ("lat", "lon")
        cells = (dict(zip(axes, map(repr, spot), strict=True)) for spot in spots.tolist())
        return [{"name": name, **where} for name, where in zip(names, cells, strict=True)]


def _customer_map(customers: Locations, sites: Resolved) -> _CustomerMap:
    resolved = customers.resolved
    demand = _demand(customers.resolved)
    wanting = demand > 0
    flat = not resolved.has("lat")[wanting].all() and not np.isnan(customers.plane[wanting]).any()
    if not flat:
        look_up([customers], [wanting])
    axes = PLANE if flat else ("lat", "lon")
    spots = np.column_stack([resolved[axis] for axis in axes])
    if (unplaced := wanting & np.isnan(spots.sum(axis=1))).any():
        fix = "Give every customer a lat and lon, a city or US postcode, or else an x and y."
        resolved.reject_each(unplaced, "name", "candidates need the place of {}", fix)
        raise sites.findings.failure()
    own = np.flatnonzero(wanting)
    # Sorted, so that the order of the rows plays no part.
    own = own[np.argsort([resolved.rows.label(c) for c in own.tolist()], kind="stable")]
    spots, first, at = np.unique(spots[own], axis=0, return_index=True, return_inverse=True)
    weights = np.bincount(at.ravel(), demand[own]).astype(float)
    return _CustomerMap(flat, spots, weights, [resolved.rows.label(c) for c in own[first]])


def _demand(customers: Resolved) -> Floats:
    """Over the horizon. Changes are left out, so that what-ifs choose among the same sites."""
    axes = customers.reading.axes
    rates = np.nan_to_num(customers.from_rows("demand"), posinf=0.0).sum(axis=1)
    weights = np.array([s.probability * axes.periods[s.period].duration for s in axes.stages])
    demand = (rates * weights[:, None]).sum(axis=0)
    return demand if demand.any() else np.ones(len(demand))


def spread(points: Floats, weights: Floats, count: int) -> Ints:
    """Up to `count` of the points. Each in turn saves the most weight × distance to the nearest.

    So a larger count keeps the sites of a smaller one, and cannot lead to a worse plan.
    """
    pool = np.arange(len(points))
    if len(points) > MOST_PLACES:
        pool, weights = _gathered(points, weights)
    apart = np.linalg.norm(points[pool, None] - points[pool], axis=-1)
    chosen = list[int]()
    away = np.full(len(pool), np.inf)
    for _ in range(min(count, len(pool))):
        left = (np.minimum(apart, away) * weights).sum(axis=1)
        left[chosen] = np.inf
        chosen.append(int(left.argmin()))
        away = np.minimum(away, apart[chosen[-1]])
    return pool[chosen]


def _gathered(points: Floats, weights: Floats) -> tuple[Ints, Floats]:
    """Points that are heavy or far from the others, each with the weight of those nearest to it."""
    pool = [int(weights.argmax())]
    axes = points.T.copy()
    group = np.zeros(len(points), np.int64)
    away = np.full(len(points), np.inf)
    for number in range(MOST_PLACES):
        squared = ((axes - points[pool[-1], :, None]) ** 2).sum(axis=0)
        nearer: Bools = squared < away
        group[nearer] = number
        away[nearer] = squared[nearer]
        pool.append(int((weights * away).argmax()))
    return np.array(pool[:-1]), np.bincount(group, weights, MOST_PLACES).astype(float)


def _town_names(towns: Sequence[gazetteer.Town]) -> list[str]:
    """A later town of an earlier one's name, in another state or country, says which."""
    first: dict[str, gazetteer.Town] = {}
    names = []
    for town in towns:
        where = town.state if town.country == gazetteer.US else town.country
        is_first = first.setdefault(town.name, town) is town
        names.append(town.name if is_first else f"{town.name} {where}")
    return names


def _free(name: str, taken: set[str]) -> str:
    free = name
    number = 1
    while free in taken:
        free = f"{name} {(number := number + 1)}"
    taken.add(free)
    return free
