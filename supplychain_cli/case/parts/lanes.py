"""Lanes: rows between names, groups and kinds become one lane per pair of ends and mode."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from supplychain_cli.case.changes import Change
from supplychain_cli.case.fields import NO_MODE, STATUSES
from supplychain_cli.case.input_limits import LISTED_LANES, VALUES, require_room
from supplychain_cli.case.parts.added_lanes import adding_rows, on_added_lanes
from supplychain_cli.case.parts.lane_count import count_lanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.places.geometry import great_circle
from supplychain_cli.case.places.locations import place_ends
from supplychain_cli.case.places.shared_names import select_one_end, settle_lane_ends
from supplychain_cli.case.resolve.resolved import Reading, Resolved
from supplychain_cli.case.resolve.rows import Groups, Rows, read_scope
from supplychain_cli.case.resolve.selectors import Members, each_by_name, select_by_ends
from supplychain_cli.errors import InputError
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import KM_IN, NO_SOURCE, Case, Lanes
from supplychain_cli.model.declared import OBJECTIVES
from supplychain_cli.tables.findings import listing, suggest
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.cells import to_factor

TRIP_FIELDS = ("trip_cost", "trip_cost_per_km", "trip_emissions_per_km", "whole_trips")


@dataclass(frozen=True)
class ListedLanes:
    """Every pair that a row names, before `max_distance` drops any."""

    values: Resolved
    origin: Ints
    destination: Ints
    mode: Ints  # among `modes`; -1 for none
    modes: tuple[str, ...]
    kept: Bools
    whole: bool  # false where a row was lost to an error
    current: Bools  # by product and lane: it leads to a customer from its current source

    @property
    def in_case(self) -> Bools:
        """Today's network may use a lane that no plan can."""
        return np.asarray(self.kept | self.current.any(axis=0))

    def has_status(self, status: str) -> Bools:
        return np.asarray(self.values["status"] == STATUSES.index(status))


def mode_members(modes: Sequence[str]) -> Members:
    return {NO_MODE: [-1], **each_by_name(modes)}


def lane_label(case: Case, lane: int) -> str:
    lanes = case.lanes
    ends = case.sites.name[lanes.origin[lane]], case.node_labels[lanes.destination[lane]]
    return _label(*ends, case.modes, lanes.mode[lane])


def _label(start: str, end: str, modes: Sequence[str], mode: int) -> str:
    return f"{start} -> {end}" + (f" by {modes[mode]}" if mode >= 0 else "")


def read_lanes(table: Table, nodes: Nodes, reading: Reading) -> ListedLanes:
    table.respell("mode", lambda name: "" if name == NO_MODE else name)
    modes = tuple(sorted(table.names("mode")))
    rows, (origin, destination, mode), whole = _expand_rows(table, nodes, modes, reading)
    by_ends = partial(select_by_ends, nodes.site_members, origin, nodes.members, destination)
    by_ends = partial(select_one_end, nodes, origin, destination, by_ends)
    values = Resolved(rows, partial(_select, by_ends, modes, mode), reading, narrowed=("mode",))
    values.read(name for name in table.spec.fields if name != "distance")
    values.apply_changes("distance", _distances(values, nodes, np.array([origin, destination])))
    _require_distances(values, nodes, origin, destination)
    kept = ~(values["distance"] > values["max_distance"])
    if whole and not kept.any():
        fix = "Raise max_distance, or add a lane between two different places."
        message = "no lane is left"
        if len(kept):
            ends = np.unique(destination[destination >= nodes.site_count])
            message += f", so max_distance cuts off {listing([nodes.names[end] for end in ends])}"
        table.findings.error(table.place, "lanes", message, fix)
    values.reject_each(origin == destination, "to", "{} ends where it starts", "Correct one end.")
    sources = nodes.customers["current_source"]
    sources = np.pad(sources, ((0, 0), (nodes.site_count, 0)), constant_values=NO_SOURCE)
    current = sources[:, destination] == origin
    listed = ListedLanes(values, origin, destination, mode, modes, kept, whole, current)
    _require_companions(listed)
    return listed


def _select(
    by_ends: Callable[[Change], Bools], modes: Sequence[str], mode: Ints, change: Change
) -> Bools:
    """A key names a mode as `@mode:rail`, or after the ends, as in `lanes.Mill.North.rail.cost`."""
    top, *middle, field = change.path
    members = mode_members(modes)
    names = change.at("mode")
    try:
        chosen = by_ends(change)
    except InputError:
        if middle[-1] not in modes:
            raise
        names.append(middle.pop())
        chosen = by_ends(replace(change, key=".".join(f'"{p}"' for p in (top, *middle, field))))
    for name in names:
        if name not in members:
            raise change.refuse(f"there is no mode '{name}'", suggest(name, modes))
        chosen = chosen & np.isin(mode, members[name])
    return chosen


def _require_companions(listed: ListedLanes) -> None:
    """Fields that would have no effect without another."""
    values = listed.values

    def reject(lanes: Bools, name: str, message: str, fix: str) -> None:
        """One error for each row, though it may stand for many lanes."""
        rows = values.rows
        left = lanes & listed.kept
        if left.any():
            giving = left[rows.thing] & rows.table.filled(name)[rows.row]
            firsts = rows.thing[giving][np.unique(rows.row[giving], return_index=True)[1]]
            shown = np.isin(np.arange(rows.count), [*firsts, left.argmax()])
            values.reject_each(shown, name, message, fix)

    for name in TRIP_FIELDS:
        reject(
            (values.given[name] > 0).any(axis=(0, 1)) & np.isinf(values["vehicle_capacity"]),
            name,
            "{} has no vehicle, so it makes no trips",
            "Give it a vehicle_capacity: the weight that one trip carries.",
        )
    reject(
        (values["fixed_cost"] > 0) & listed.has_status("open"),
        "fixed_cost",
        "only a lane that the plan chooses pays it, and {} is always open",
        "Write 'status: optional' if using it is a choice. A cost that is paid in any case "
        "belongs in a site's fixed_cost.",
    )


def _expand_rows(
    table: Table, nodes: Nodes, modes: Sequence[str], reading: Reading
) -> tuple[Rows, tuple[Ints, Ints, Ints], bool]:
    """The rows, each lane's origin, destination and mode, and whether no row was lost."""
    unsure = settle_lane_ends(table, nodes)
    site_labels = nodes.site_members
    labels = list(nodes.members)
    axes = reading.axes
    origins = Groups([site_labels.get(label, ()) for label in labels])
    destinations = Groups(list(nodes.members.values()))
    start = table.positions("from", labels, nodes.noun("site or kind"))
    end = table.positions("to", labels, nodes.noun("site, customer or kind"))
    backwards = (start >= 0) & ~np.array([label in site_labels for label in labels])[start]
    fix = "Start it at a site."
    table.reject(backwards, "from", lambda r: (f"a lane cannot leave '{labels[start[r]]}'", fix))
    narrowness = np.array([nodes.narrowness[label] for label in labels])
    usable = (start >= 0) & (end >= 0) & ~backwards & ~unsure
    row = np.flatnonzero(usable)
    listed = int(origins.sizes[start[row]] @ destinations.sizes[end[row]])
    LISTED_LANES.require(listed, "the rows expand to", table.place, "lanes")
    row_mode = table.positions("mode", modes, "mode") + 1
    if listed * len(axes.products) * len(axes.stages) > VALUES.most:
        adding = np.column_stack([start, end, row_mode])[usable & adding_rows(table)]
        count = count_lanes(origins, destinations, adding)
        require_room(count, "lanes", len(axes.products), len(axes.stages), table.place)
    position, origin = origins.expand(start[row])
    row = row[position]
    position, destination = destinations.expand(end[row])
    row = row[position]
    origin = origin[position]
    named_ends = narrowness[start] + narrowness[end]
    # "From North to each depot" does not mean from North to itself.
    # Nor does a matrix's diagonal, which is read where a customer has the site's name.
    is_shared = np.isin(origin, [site for site, _ in nodes.shared.values()])
    meant = (origin != destination) | ((named_ends[row] == 2) & ~is_shared)
    shape = len(nodes.names), len(nodes.names), len(modes) + 1
    keys = origin, destination, row_mode[row]
    lane = np.ravel_multi_index(keys, shape)
    meant[meant] = on_added_lanes(table, row[meant], lane[meant])
    pairs, thing = np.unique(lane[meant], return_inverse=True)
    origin, destination, mode = np.array(np.unravel_index(pairs, shape))
    mode -= 1

    def label(lane: int) -> str:
        return _label(nodes.names[origin[lane]], nodes.labels[destination[lane]], modes, mode[lane])

    scope = read_scope(table, axes)
    rows = Rows(table, scope, len(pairs), label, row[meant], thing, named_ends)
    return rows, (origin, destination, mode), table.whole and bool(usable.all())


def _distances(values: Resolved, nodes: Nodes, ends: Ints) -> Floats:
    """As the rows give them, or else as the crow flies, times the circuity."""
    given = values.from_rows("distance")
    on_earth = ~np.isnan(nodes.joined("lat"))
    needed = np.any([used for _, used in _uses_of_distance(values)], axis=0)
    measured = np.zeros(len(nodes.names) - nodes.site_count, np.bool_)
    for name, objective in OBJECTIVES.items():
        hidden = name in values.spec.fields  # by a measure of that name
        if "distance" in objective.needs and name in values.reading.totals and not hidden:
            target = objective.needs["distance"]
            measured |= np.isfinite(nodes.customers[target]) if target else True
    demand = nodes.customers["demand"]
    measured &= ~np.isinf(demand).any(axis=(0, 1)) | ((demand > 0) & (demand < np.inf)).any((0, 1))
    delivers = np.append(np.zeros(nodes.site_count, np.bool_), measured)[ends[1]]
    needed |= delivers & (values["status"] != STATUSES.index("closed"))
    for change in values.changes_to("distance"):
        with suppress(InputError):  # reported when it is applied
            scales = isinstance(change.value, str) and to_factor(change.value) is not None
            needed &= scales | ~values.select(change)
    needed &= np.isnan(given[0, 0]) & ~on_earth[ends].all(axis=0)
    flat = place_ends(nodes.places, ends, needed)
    lat = np.radians(nodes.joined("lat"))
    lon = np.radians(nodes.joined("lon"))
    direct = great_circle(lat[ends[0]], lon[ends[0]], lat[ends[1]], lon[ends[1]])
    direct /= KM_IN[values.reading.distance_unit]
    direct = np.where(np.isnan(direct) | (needed & ~np.isnan(flat)), flat, direct)
    return np.where(np.isnan(given), direct * values["circuity"], given)


def _uses_of_distance(values: Resolved) -> Iterator[tuple[str, Bools]]:
    """Each field that needs a distance, with the lanes that have it."""
    fields = values.spec.fields
    rates = [name for name in fields if name.endswith("_per_km")]
    for name in (*rates, "speed", "max_distance", "circuity"):
        given = values.given[name]
        yield (
            name,
            np.asarray((~np.isnan(given) & (given != fields[name].default)).any(axis=(0, 1))),
        )


def _require_distances(values: Resolved, nodes: Nodes, origin: Ints, destination: Ints) -> None:
    unknown = np.isnan(values["distance"])
    unplaced = np.isnan(nodes.joined("lat") + nodes.joined("lon"))
    unplaced &= np.isnan(nodes.joined("x") + nodes.joined("y"))
    to_place = np.where(unplaced[origin], origin, destination)

    def why(lane: int) -> tuple[str, str]:
        fix = f"Give {nodes.labels[to_place[lane]]} a lat and lon, or the lane a distance."
        fix += " An x and y, a city with its state or country, or a US postcode will do too."
        return f"{values.rows.label(lane)} has no distance to apply it to", fix

    for name, used in _uses_of_distance(values):
        lanes = np.flatnonzero(unknown & used)
        # One error for each place without coordinates, not for each of its lanes.
        firsts = lanes[np.unique(to_place[lanes], return_index=True)[1]]
        values.reject(np.isin(np.arange(len(unknown)), firsts), name, why)
        unknown &= ~used


def build_lanes(listed: ListedLanes) -> Lanes:
    closed = listed.has_status("closed")
    rows = listed.values.rows
    carries = rows.coverage(adding_rows(rows.table)) & ~closed
    arrays: dict[str, Any] = listed.values.arrays(Lanes) | {"carries": carries}
    arrays |= {"origin": listed.origin, "destination": listed.destination, "mode": listed.mode}
    arrays |= {
        "optional": listed.has_status("optional"),
        "fixed_cost": arrays["fixed_cost"] * ~closed,
    }
    kept = listed.in_case
    if (too_far := kept & ~listed.kept).any():
        arrays["carries_today"] = arrays["carries"] & listed.current & too_far
        arrays["carries"] = arrays["carries"] & ~too_far
    more = {name: array.compress(kept, axis=-1) for name, array in arrays.pop("more").items()}
    return Lanes(**{name: own.compress(kept, axis=-1) for name, own in arrays.items()}, more=more)
