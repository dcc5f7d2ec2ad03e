"""Warns where today's network is not what the case seems to say."""

import numpy as np

from supplychain_cli.case.advice.objectives import counting
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.parts.site_lists import listed_today
from supplychain_cli.case.schema import Document
from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import NO_SOURCE, UNKNOWN_SOURCE, Case
from supplychain_cli.model.today import held_to_source, wanted, with_stated_status
from supplychain_cli.tables.findings import listing, suggest


def warn_of_today(case: Case, document: Document, nodes: Nodes) -> None:
    _warn_of_sources(case, nodes)
    if case.baseline:
        _warn_of_sites(with_stated_status(case), document, nodes)


def _warn_of_sources(case: Case, nodes: Nodes) -> None:
    customers = nodes.customers
    names = case.sites.name
    sources = case.spread(case.customers.current_source)
    demanded = wanted(case)
    if (sources == NO_SOURCE).all():
        return

    def warn(cells: Bools, message: str, fix: str) -> None:
        if case.baseline:
            message += ", so today's network serves that demand at least cost"
        customers.warn(np.asarray(cells.any(axis=0)), "current_source", message, fix)

    if (unknown := demanded & (sources == UNKNOWN_SOURCE)).any():
        words = customers.rows.table.names("current_source")
        strange = [word for word in words if word not in (*names, "none")]
        quoted = listing([f"'{word}'" for word in strange], 3)
        warn(unknown, f"there is no site {quoted} to serve {{}}", suggest(strange[0], names))
    if (laneless := demanded & (sources >= 0) & ~held_to_source(case)).any():
        customer, product = np.argwhere(laneless.T)[0]
        lane = f"{names[sources[product, customer]]} -> {case.customers.name[customer]}"
        if len(case.products) > 1:
            lane += f" for {case.products[product]}"
        fix = f"Correct the source, or add the lane with today's rate, starting with {lane}."
        warn(laneless, "no open lane leads to {} from the current source", fix)
    fix = "Fill it in, or today's cost may be understated."
    warn(demanded & (sources == NO_SOURCE), "it is not given for all the demand of {}", fix)


def _warn_of_sites(case: Case, document: Document, nodes: Nodes) -> None:
    sites = case.sites
    number = np.arange(len(case.sites.name))
    today = np.isin(number, case.baseline)
    listed = np.isin(number, [*listed_today(document, nodes)])
    charged = bool(counting(case, "investment"))
    least = nodes.sized.by_site(nodes.sized.values["investment"][0, 0], np.minimum)

    def warn(concerned: Bools, message: str, fix: str) -> None:
        if names := [sites.name[site] for site in np.flatnonzero(concerned)]:
            document.warn("baseline", message.format(listing(names)), fix)

    warn(
        today & sites.optional & (least > 0) & ~sites.existing & charged,
        "the investment in {} is charged to today's network, as to any plan",
        "If it is spent already, set it to 0.",
    )
    warn(
        listed & sites.closed,
        "today's network has {} open, which no other plan may",
        "Take a site off the list if it has closed already.",
    )
    warn(
        ~today & sites.existing,
        "it leaves out {}, which the status existing says is open today",
        "Add each to the list, or drop 'baseline', so that the existing sites are today's.",
    )
    warn(
        today & ~listed & (sites.closed | (sites.optional & listed.any())),
        "today's network also has {} open, as a customer's current_source",
        "Correct the source, or "
        + ("list the site." if document.given.baseline else "give the site 'status: existing'."),
    )
