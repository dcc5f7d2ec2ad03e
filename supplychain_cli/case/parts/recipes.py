"""Recipes, from a row for each ingredient and by-product."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np

from supplychain_cli.case.changes import Change
from supplychain_cli.case.input_limits import VALUES
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.parts.site_products import made_and_used
from supplychain_cli.case.resolve.resolved import Reading, Resolved
from supplychain_cli.case.resolve.rows import Groups, Rows, read_scope
from supplychain_cli.case.resolve.selectors import each_by_name, select_by_ends
from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import Case, Recipes
from supplychain_cli.tables.findings import suggest
from supplychain_cli.tables.table import NOT_GIVEN, Table


@dataclass(frozen=True)
class ListedRecipes:
    recipes: Recipes | None
    parts: Resolved


def read_recipes(table: Table, nodes: Nodes, reading: Reading) -> ListedRecipes:
    products = reading.axes.products
    members = nodes.site_members
    labels = list(members)
    names = ("", *sorted(table.names()))
    where = table.positions("site", labels, nodes.noun("site or kind"))
    name = table.positions("name", names[1:], "recipe") + 1
    scope = read_scope(table, reading.axes)
    uses, yields = (table.positions(column, products, "product") for column in ("uses", "yields"))
    unclear = (uses == NOT_GIVEN) == (yields == NOT_GIVEN)
    fix = "Give a row with 'uses' for each ingredient, and one with 'yields' for each by-product."
    table.reject(unclear, "uses", lambda _: ("a row needs just one of uses and yields", fix))
    part = np.where(uses == NOT_GIVEN, yields, uses)
    row = np.flatnonzero((where >= 0) & (scope.product >= 0) & (part >= 0) & ~unclear)
    groups = Groups(list(members.values()))
    VALUES.require(
        int(groups.sizes[where[row]].sum()), "the rows expand to", table.place, "recipes"
    )
    position, site = groups.expand(where[row])
    row = row[position]
    keys = np.column_stack([site, scope.product[row], name[row], uses[row] < 0, part[row]])
    keys, thing = np.unique(keys, axis=0, return_inverse=True)
    site, product, name, is_yield, part = keys.T

    def label(at: int) -> str:
        called = f" ({names[name[at]]})" if name[at] else ""
        return f"{products[part[at]]} in {products[product[at]]}{called} at {nodes.names[site[at]]}"

    def select(change: Change) -> Bools:
        by_name = each_by_name(products)
        chosen = select_by_ends(by_name, product, by_name, part, change)
        for axis, known, of_part in (("site", members, site), ("name", each_by_name(names), name)):
            for wanted in change.at(axis):
                if wanted not in known:
                    fix = suggest(wanted, [option for option in known if option])
                    raise change.refuse(f"no recipe has the {axis} '{wanted}'", fix)
                chosen = chosen & np.isin(of_part, known[wanted])
        return chosen

    scores = {**nodes.narrowness, **dict.fromkeys(nodes.candidates.keys() - nodes.kinds, 1.0)}
    narrowness = np.array([scores[label] for label in labels])[np.maximum(where, 0)]
    rows = Rows(table, scope, len(keys), label, row, thing.ravel(), narrowness)
    parts = Resolved(rows, select, reading, narrowed=("site", "name")).read(["quantity"])
    if not len(keys):
        return ListedRecipes(None, parts)
    fix = "Give how much there is of it for each unit of the product."
    _reject_rows(parts, ~parts.has("quantity"), "quantity", "{} has no quantity", fix)
    fix = "Remove the row, and state the other rows' quantities per unit made in all."
    _reject_rows(parts, (is_yield == 1) & (part == product), "yields", "{} is no by-product", fix)
    heads, recipe = np.unique(keys[:, :3], axis=0, return_inverse=True)
    recipes = Recipes(
        site=heads[:, 0].copy(),
        product=heads[:, 1].copy(),
        name=tuple(names[number] for number in heads[:, 2]),
        part_recipe=recipe.ravel(),
        part_product=part.copy(),
        part_quantity=parts["quantity"],
        part_used=is_yield == 0,
    )
    _refuse_circles(recipes, parts)
    return ListedRecipes(recipes, parts)


def _reject_rows(parts: Resolved, bad: Bools, column: str, message: str, fix: str) -> None:
    """One error for each row, however many sites it reaches."""
    rows = parts.rows
    entries = np.flatnonzero(bad[rows.thing])
    firsts = rows.thing[entries[np.unique(rows.row[entries], return_index=True)[1]]]
    parts.reject_each(np.isin(np.arange(rows.count), firsts), column, message, fix)


def _refuse_circles(recipes: Recipes, parts: Resolved) -> None:
    needs: dict[int, dict[int, int]] = {}  # for each product, its ingredients and their parts
    for part in np.flatnonzero(recipes.part_used).tolist():
        product = int(recipes.product[recipes.part_recipe[part]])
        needs.setdefault(product, {}).setdefault(int(recipes.part_product[part]), part)
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        names = parts.reading.axes.products
        steps = [needs[circle[at]][circle[at + 1]] for at in range(len(circle) - 1)]
        places = [parts.rows.place_of(step, "uses") for step in steps]
        parts.rows.table.error(
            max(places, key=lambda place: place.line or 0),
            "uses",
            f"{names[circle[0]]} needs itself: {' uses '.join(names[p] for p in circle)}",
            f"Check the rows at {', '.join(dict.fromkeys(map(str, places)))}. If a step changes "
            "the product, as packing does, give it another name before that step.",
        )


def require_ingredients(case: Case, parts: Resolved) -> None:
    """A closed source counts, so that a what-if may close the only one."""
    sites = case.sites
    recipes = case.recipes
    if not recipes:
        return
    made, _ = made_and_used(recipes, len(case.products), len(sites.name))
    there = made | (sites.source & sites.handles & sites.supplies) | (sites.initial_stock > 0)
    _reject_rows(
        parts,
        recipes.part_used & ~np.asarray(there.any(axis=1))[recipes.part_product],
        "uses",
        "no source supplies the {}, and no recipe makes it",
        "Give a source a row with that product and its unit_cost, and add it to the source's "
        "'products' if that is a list; or give the ingredient a recipe.",
    )
