"""The sites of a case: their status and timing, and the products that each handles."""

from typing import Any

import numpy as np

from supplychain_cli.case.fields import SITE_STATUSES
from supplychain_cli.case.parts.leases import first_and_later
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.parts.site_products import read_site_products
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import SEASONAL, START, Recipes, Sites, Sizes


def has_status(sites: Resolved, *words: str) -> Bools:
    return np.isin(sites["status"], [SITE_STATUSES.index(word) for word in words])


def is_new(sites: Resolved) -> Bools:
    return has_status(sites, "optional", "candidate")


def build_sites(nodes: Nodes, source: Bools, sizes: Sizes | None, recipes: Recipes | None) -> Sites:
    count = nodes.site_count
    sites = nodes.sites
    existing = has_status(sites, "existing")
    arrays: dict[str, Any] = sites.arrays(Sites) | _choices(sites)
    arrays |= {"source": source, "existing": existing, "optional": existing | is_new(sites)}
    arrays["closed"] = has_status(sites, "closed")
    unsized = arrays["investment"] * ~existing * ~nodes.sized.has_sizes
    arrays |= first_and_later("investment", unsized)
    if sizes:
        charged = np.append(arrays["investment"], sizes.investment)
        arrays["investment"] = nodes.sized.by_site(charged, np.maximum) * ~existing
        arrays["min_rate"] = arrays["min_rate"] * ~nodes.sized.differing("min_rate")
    arrays["handles"], arrays["supplies"] = read_site_products(sites, source, recipes)
    for name in ("capacity", "fixed_cost"):
        by_stage = sites[name]
        arrays[name] = sites.largest(name)
        varies = (by_stage != arrays[name]).any(axis=(0, 1)) & ~nodes.sized.has_sizes
        if varies.any():
            arrays[f"{name}_by_stage"] = np.where(varies, by_stage, np.nan)
    return Sites(name=nodes.names[:count], kind=nodes.kinds[:count], **arrays)


def _choices(sites: Resolved) -> dict[str, Any]:
    """`timing` and `closing_cost`, which lapse where a change takes away the status they need."""
    existing = has_status(sites, "existing")
    new = is_new(sites)
    timing = sites["timing"].astype(np.int64)
    closing_cost = sites["closing_cost"]
    by_row = ~sites.changed("status")
    fixed = (timing != START) & ~existing & ~new
    sites.reject_each(
        fixed & by_row,
        "timing",
        "{} has a timing, but its status leaves no choice to open or close it",
        "Write 'status: optional' if it may open, or 'status: existing' if it may close; "
        "or else remove the timing.",
    )
    sites.reject_each(
        (timing == SEASONAL) & existing,
        "timing",
        "{} is existing, so it closes for good or not at all, and cannot be seasonal",
        "Write 'timing: once'; or 'status: optional', with no investment or closing_cost.",
    )
    unpaid = closing_cost.any(axis=(0, 1)) & ~existing
    sites.reject_each(
        unpaid & by_row,
        "closing_cost",
        "{} has a closing_cost, which only an existing site pays",
        "Write 'status: existing' if it is open today and may close; or else remove the cost.",
    )
    sites.warn(
        unpaid & ~has_status(sites, "open"),
        "closing_cost",
        "it is not charged for {}, since a change has made the status other than existing",
        "To close a site and pay for that, keep it existing and give it a limit with max_open: 0.",
    )
    return {
        "timing": np.where(fixed, START, timing),
        **first_and_later("closing_cost", np.where(unpaid, 0.0, closing_cost)),
    }
