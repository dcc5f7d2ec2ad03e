"""Warns of sizes that are no real choice, or that lack what the site's other sizes have."""

import numpy as np

from supplychain_cli.case.parts.sizes import Sized
from supplychain_cli.model.case import Case
from supplychain_cli.tables.findings import figure

# Left out, each of these makes a size better than those that give it.
FAVOURING = ("capacity", "investment", "fixed_cost", "fixed_emissions", "unit_cost", "emissions")


def warn_of_sizes(case: Case, sized: Sized) -> None:
    if not case.sizes:
        return
    sites = case.sites
    values = sized.values
    site = sized.site
    standing = ((~sites.optional & ~sites.closed) | sites.existing)[site]
    before = (sized.site_count, 0)
    alone = np.bincount(site)[site] == 1
    values.warn(
        np.pad(alone & ~sites.closed[site], before),
        "size",
        "there is no other size beside {}, so it is no choice",
        "Add a row for each alternative, even one with only a name, such as 'size: as is'.",
    )
    free = np.bincount(site, case.sizes.investment == 0)[site] > 0
    values.warn(
        np.pad(standing & ~free & ~alone, before),
        "investment",
        "each of {} has one, so the site cannot stay open without paying",
        "If it can stay as it is, add a size for that, with no investment.",
    )
    for name in FAVOURING:
        given = values.has(name)[sized.site_count :]
        lacking = ~given & (np.bincount(site, given)[site] > 0) & ~sites.closed[site]
        default = figure(values.spec.fields[name].default)
        values.warn(
            np.pad(lacking & ~(standing & (name == "investment")), before),
            name,
            f"another size has it, but it is left empty for {{}}, so it counts as {default}",
            f"Fill it in, there or on a row without a size; write {default} if that is meant.",
        )
