"""Disruptions, from rows that each strike some sites or some lanes."""

from dataclasses import replace
from functools import partial

import numpy as np

from supplychain_cli.case.input_limits import STATES, require_room
from supplychain_cli.case.parts.axes import PROBABILITY_TOLERANCE
from supplychain_cli.case.parts.lanes import lane_label, mode_members
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.places.shared_names import apply_to_kind, one_end
from supplychain_cli.case.resolve.resolved import Reading, Resolved, resolve_by_name
from supplychain_cli.case.resolve.rows import Groups, rows_by_name
from supplychain_cli.case.resolve.selectors import Members, each_by_name, select_by_ends
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.case import Case, Disruption, Lanes
from supplychain_cli.tables.findings import figure, refusal
from supplychain_cli.tables.table import NOT_GIVEN, UNKNOWN, Table


def _require_room(table: Table, nodes: Nodes, lanes: int, reading: Reading) -> None:
    """Checks the input limits again, since each disruption adds a copy of the states."""
    states = len(reading.axes.stages) * (1 + len(table.names()))
    STATES.require(states, "the disruptions make up to", table.place, "disruptions")
    for count, noun in ((lanes, "lanes"), (len(nodes.names), "sites and customers")):
        require_room(count, noun, len(reading.axes.products), states, table.place)


def read_disruptions(
    table: Table, case: Case, nodes: Nodes, reading: Reading
) -> tuple[Disruption, ...]:
    """`case` has its sites and lanes."""
    _require_room(table, nodes, len(case.lanes.origin), reading)
    names = table.names()
    count = nodes.site_count
    rows = rows_by_name(table, reading.axes)
    events = resolve_by_name(rows, reading, "disruption", {}).read(["probability", "starts"])
    probability = events["probability"]
    starts = events["starts"]
    fix = "Give it on one of the disruption's rows."
    events.reject_each(np.isnan(probability), "probability", "{} has no probability", fix)
    if (total := float(np.nansum(probability))) > 1 + PROBABILITY_TOLERANCE:
        place = events.place_of(len(names) - 1, "probability")
        fix = "Disruptions exclude one another: make them sum to 1 or less."
        table.error(place, "probability", f"the probabilities sum to {figure(total)}", fix)

    struck, narrowness, members = _targets(table, case, nodes, reading)
    position, target = Groups(struck).expand(rows.row)
    width = count + len(case.lanes.origin)
    pairs, thing = np.unique(rows.thing[position] * width + target, return_inverse=True)
    event, target = np.divmod(pairs, width)

    def label(strike: int) -> str:
        at = int(target[strike])
        what = nodes.names[at] if at < count else lane_label(case, at - count)
        return f"{what} in {names[event[strike]]}"

    rows = replace(rows, count=len(pairs), label=label, row=rows.row[position], thing=thing)
    strikes = Resolved(
        replace(rows, named_ends=narrowness),
        partial(select_by_ends, each_by_name(names), event, members, target),
        reading,
    ).read(["impact"])
    fix = "Give the share of its capacity that is lost, from 0 to 1."
    strikes.reject_each(~strikes.has("impact"), "impact", "{} has no impact", fix)
    lanes = case.lanes
    unlimited = np.append(
        np.isinf(case.sites.capacity), (np.isinf(lanes.capacity) & lanes.carries).any(axis=(0, 1))
    )
    strikes.reject_each(
        unlimited[target] & (strikes["impact"] > 0) & (strikes["impact"] < 1),
        "impact",
        "{} has no capacity to lose a share of",
        "Give it a capacity in every period; or an impact of 1, if it stops altogether.",
    )
    impact = np.zeros((len(names), width))
    impact[event, target] = strikes["impact"]
    return tuple(
        Disruption(
            name,
            float(probability[index]),
            int(starts[index]),
            impact[index, :count].copy(),
            tuple(np.flatnonzero(on_lanes).tolist()),
            tuple(on_lanes[on_lanes != 0].tolist()),
        )
        for index, (name, on_lanes) in enumerate(zip(names, impact[:, count:], strict=True))
    )


def _targets(
    table: Table, case: Case, nodes: Nodes, reading: Reading
) -> tuple[list[Ints], Floats, Members]:
    """What each row strikes, how narrow the row is, and what a change can call the targets.

    Targets are numbered through the sites and then the lanes.
    """
    count = nodes.site_count
    lanes = case.lanes
    zones = {
        name: np.flatnonzero(case.sites.zone == zone).tolist()
        for zone, name in enumerate(reading.zones)
    }
    choices: dict[str, tuple[Members, str]] = {
        "site": ({**zones, **nodes.site_members}, nodes.noun("site, kind or zone")),
        "from": (nodes.site_members, nodes.noun("site or kind")),
        "to": (nodes.members, nodes.noun("site, customer or kind")),
        "mode": (mode_members(case.modes), "mode"),
    }
    apply_to_kind(table, nodes)
    found = {c: table.positions(c, list(of), noun) for c, (of, noun) in choices.items()}
    members = dict(choices["site"][0])
    names = {*nodes.names, *nodes.labels}
    ends = {"from": lanes.origin, "to": lanes.destination, "mode": lanes.mode}
    struck = []
    narrowness = np.zeros(len(table))
    for row in range(len(table)):
        cells = {c: table.columns[c][row] for c in choices if found[c][row] != NOT_GIVEN}
        hit = np.zeros(0, np.int64)
        problem = None
        if any(found[column][row] == UNKNOWN for column in cells):
            pass
        elif list(cells) == ["site"]:
            name = cells["site"]
            hit = np.array(members[name], np.int64)
            if not len(hit):
                problem = f"no site is in zone '{name}'", "Give the sites there this zone."
            elif name not in names and zones.get(name, members[name]) != members[name]:
                what = "group" if nodes.is_group(name) else "kind"
                problem = f"'{name}' is both a {what} and a zone", "Rename one of them."
        elif list(cells)[:2] == ["from", "to"]:
            fits = [np.isin(ends[c], choices[c][0][name]) for c, name in cells.items()]
            hit = count + np.flatnonzero(np.all(fits, axis=0))
            if cells["to"] in nodes.shared:
                with table.findings.catching():
                    hit = count + _to_one_end(table, row, nodes, lanes, hit - count)
            members[".".join(cells.values())] = hit.tolist()
            if not len(hit):
                wanted = ", ".join(f"{column} {name}" for column, name in cells.items())
                problem = f"no lane has: {wanted}", "Check the direction, and max_distance."
        else:
            message = (
                "the row names a site and a lane" if "site" in cells else "the row leaves it out"
            )
            problem = message, "Give either site, or both from and to."
        if problem:
            column = "site" if not cells or "site" in cells else "to" if "from" in cells else "from"
            table.error(table.place_of(row, column), column, *problem)
        struck.append(hit)
        narrowness[row] = sum(
            c == "mode" or nodes.narrowness.get(name, 0) for c, name in cells.items()
        )
    return struck, narrowness, members


def _to_one_end(table: Table, row: int, nodes: Nodes, lanes: Lanes, hit: Ints) -> Ints:
    refuse = partial(refusal, table.place_of(row, "to"), field="disruptions.to")
    ends = lanes.origin[hit], lanes.destination[hit]
    return hit[ends[1] == one_end(nodes, table.columns["to"][row], *ends, refuse)]
