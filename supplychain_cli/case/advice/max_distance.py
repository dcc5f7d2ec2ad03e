"""Warns of customers that goods could reach, were it not for `max_distance`."""

from functools import partial

import numpy as np

from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.parts.site_products import made_and_used
from supplychain_cli.case.parts.topology import reachable
from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import Case
from supplychain_cli.tables.findings import figure


def warn_of_cut_off(case: Case, nodes: Nodes, lanes: ListedLanes) -> Bools:
    """Returns the customers that are cut off."""
    count = nodes.site_count
    if lanes.kept.all():
        return np.zeros(len(case.customers.name), dtype=np.bool_)
    values = lanes.values
    wanted = np.asarray((case.spread(case.customers.demand) > 0).any(axis=0))
    usable = values.rows.coverage().any(axis=0) & ~case.sites.closed[lanes.origin]
    sources = np.zeros((len(case.products), len(nodes.names)), dtype=np.bool_)
    sources[:, :count] = case.sites.source | made_and_used(case.recipes, len(wanted), count)[0]
    reach = partial(reachable, sources, lanes.origin, lanes.destination)
    lost = reach(usable) & ~reach(usable & lanes.kept)
    customers = np.asarray((lost[:, count:] & wanted).any(axis=0))
    if customers.any():
        first = int(customers.argmax())
        product = int((lost[:, count + first] & wanted[:, first]).argmax())
        usable = np.broadcast_to(usable, (len(lost), len(lanes.kept)))[product]
        end = np.arange(len(nodes.names)) == count + first
        on_the_way = reachable(end, lanes.destination, lanes.origin, usable & lanes.kept)
        dropped = usable & ~lanes.kept & on_the_way[lanes.destination]
        lane = int(np.where(dropped, values["distance"], np.inf).argmin())
        length = values["distance"][lane]
        most = values["max_distance"][lane]
        nodes.customers.warn(
            customers,
            "name",
            f"max_distance cuts off {{}}: the shortest lane left out, {values.rows.label(lane)}, "
            f"is {figure(np.ceil(length * 10) / 10)} {case.distance_unit}, "
            f"and the most allowed is {figure(most)}",
            f"Raise max_distance at {values.place_of(lane, 'max_distance')}, or add a site.",
        )
    return customers
