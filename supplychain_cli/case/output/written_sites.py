"""The columns of a resolved case's sites and sizes, and the rows of its products and recipes."""

from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.case.fields import RECIPES, SITES
from supplychain_cli.case.parts.site_products import made_and_used
from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import TIMINGS, Case, Sizes
from supplychain_cli.sheets import Cell, Sheet
from supplychain_cli.tables.values.name_lists import join_names

Columns = dict[str, NDArray[Any]]


def site_columns(case: Case) -> tuple[Columns, Columns, Bools]:
    """The keys, the fields and which rows there are, through the sites and then the sizes."""
    sites = case.sites
    sizes = case.sizes
    count = len(sites.name)
    values = _site_fields(case)
    site = np.append(np.arange(count), sizes.site if sizes else np.zeros(0, np.int64))
    keys = {"name": np.array(sites.name, object)[site], "kind": np.array(sites.kind, object)[site]}
    if sizes:
        keys["size"] = np.array([""] * count + list(sizes.name), object)
        for name, own in values.items():
            if SITES.fields[name].by_size:
                blanked = np.where(np.isin(np.arange(count), sizes.site), np.nan, own)
                values[name] = _side_by_side(blanked, _of_sizes(sizes, name, own))
            else:
                blank = np.nan if own.dtype.kind == "f" else None
                values[name] = _side_by_side(own, np.full(len(sizes.site), blank))
    for measure in case.measures:
        values |= {measure.name: measure.site, f"fixed_{measure.name}": measure.fixed}
    if sites.supplies.all():
        return keys, values, np.ones(1, np.bool_)
    # To name a product would make a source supply it, so one row without stands for the rest.
    made, _ = made_and_used(case.recipes, len(case.products), count)
    stands_for_rest = (~sites.supplies * (1 + made)).argmax(axis=0)
    exists = sites.supplies | (np.arange(len(made))[:, None] == stands_for_rest)
    names = np.where(sites.supplies, np.array(case.products, object)[:, None], "")
    return keys | {"product": names[:, site]}, values, exists[:, site]


def _of_sizes(sizes: Sizes, name: str, of_sites: NDArray[Any]) -> NDArray[Any]:
    """A site has the rates in which its sizes do not differ."""
    combine = {"min_rate": np.maximum, "max_rate": np.minimum}.get(name)
    return combine(sizes.staged(name), of_sites[..., sizes.site]) if combine else sizes.staged(name)


def _site_fields(case: Case) -> Columns:
    sites = case.sites
    in_use = case.additions
    status = [sites.closed, sites.existing, sites.optional], ["closed", "existing", "optional"]
    zones = np.array([*(zone.name for zone in case.zones), ""], object)
    arrays = {
        **vars(sites),
        **sites.more,
        "status": np.select(*status, "open"),
        "zone": zones[sites.zone],
    }
    arrays |= plane_columns(case, np.s_[: len(sites.name)])
    arrays |= group_column(case, np.s_[: len(sites.name)])
    arrays["timing"] = np.array(TIMINGS)[sites.timing]
    arrays |= {name: sites.staged(name) for name in SITES.fields if f"{name}_by_stage" in arrays}
    given = {name.removesuffix("_by_stage") for name in sites.given()}
    for name in {own.name for own in fields(sites) if own.metadata} - given:
        del arrays[name]
    if "sites.handles" in in_use:
        listed = case.spread(sites.handles & sites.supplies)
        names = np.array(case.products, object)
        lists = np.array([join_names(names[chosen]) for chosen in listed.T], object)
        arrays["products"] = np.where(sites.handles.all(axis=0), "", lists)
    return {name: arrays[name] for name in SITES.fields if name in arrays}


def plane_columns(case: Case, nodes: slice) -> Columns:
    if case.drawing is None or np.isnan(case.drawing.x).all():
        return {}
    return {"x": case.drawing.x[nodes], "y": case.drawing.y[nodes]}


def group_column(case: Case, nodes: slice) -> Columns:
    names: list[list[str]] = [[] for _ in case.node_names]
    for group in case.groups:
        for node in group.nodes:
            names[node].append(group.name)
    cells = [join_names(own) if own else "" for own in names[nodes]]
    return {"groups": np.array(cells, object)} if any(cells) else {}


def _side_by_side(left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
    shape = np.broadcast_shapes(left.shape[:-1], right.shape[:-1])
    return np.concatenate([np.broadcast_to(a, (*shape, a.shape[-1])) for a in (left, right)], -1)


def product_rows(case: Case) -> list[Any]:
    if not {"weight", "volume"} & case.additions:
        return list(case.products)
    rows = zip(case.products, case.weight.tolist(), case.volume.tolist(), strict=True)
    return [{"name": name, "weight": weight, "volume": volume} for name, weight, volume in rows]


def recipe_sheets(case: Case) -> list[Sheet]:
    if not (recipes := case.recipes):
        return []
    rows: list[list[Cell]] = []
    for part, recipe in enumerate(recipes.part_recipe.tolist()):
        made, other = (
            case.products[p] for p in (recipes.product[recipe], recipes.part_product[part])
        )
        role = [other, ""] if recipes.part_used[part] else ["", other]
        site = case.sites.name[recipes.site[recipe]]
        quantity = float(recipes.part_quantity[part])
        rows.append([site, made, recipes.name[recipe], *role, quantity])
    return [Sheet(RECIPES.name, RECIPES.columns, rows)]
