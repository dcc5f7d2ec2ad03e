"""Which products each site handles, and which a source supplies."""

import numpy as np

from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.case.resolve.selectors import select_axes
from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import Recipes
from supplychain_cli.tables.findings import Place, refusal, suggest
from supplychain_cli.tables.values.name_lists import split_names
from supplychain_cli.tables.yaml_tree import Items, Text

LISTED = "listed"
ALL = "all"


def named_on_rows(sites: Resolved) -> Bools:
    """By product and site."""
    rows = sites.rows
    product = rows.scope.product[rows.row]
    named = np.zeros((len(sites.reading.axes.products), rows.count), dtype=np.bool_)
    named[product[product >= 0], rows.thing[product >= 0]] = True
    return named


def made_and_used(recipes: Recipes | None, products: int, sites: int) -> tuple[Bools, Bools]:
    """By product and site. By-products count as made."""
    made, used = np.zeros((2, products, sites), dtype=np.bool_)
    if recipes:
        site = recipes.site[recipes.part_recipe]
        is_used = recipes.part_used
        made[recipes.product, recipes.site] = True
        made[recipes.part_product[~is_used], site[~is_used]] = True
        used[recipes.part_product[is_used], site[is_used]] = True
    return made, used


def read_site_products(
    sites: Resolved, source: Bools, recipes: Recipes | None
) -> tuple[Bools, Bools]:
    """`Sites.handles` and `Sites.supplies`."""
    on_rows = named_on_rows(sites)
    made, used = made_and_used(recipes, *on_rows.shape)
    on_list = np.zeros_like(on_rows)
    unlimited = np.ones(sites.rows.count, dtype=np.bool_)
    for site, names in _lists(sites).items():
        unlimited[site] = names == ALL
        if names == LISTED:
            on_list[:, site] = on_rows[:, site]
        elif isinstance(names, frozenset):
            on_list[list(names), site] = True
    handles = unlimited | on_list | made | used
    sites.reject_each(
        ~np.asarray(handles.any(axis=0)),
        "products",
        "this leaves {} with no product",
        "List its products, or give it a row for each; to rule it out, write 'status: closed'.",
    )
    supplies = ~made.any(axis=1, keepdims=True) | on_rows | on_list | ~source
    return (handles[:1] if handles.all() else handles), supplies[: 1 if supplies.all() else None]


def _lists(sites: Resolved) -> dict[int, frozenset[int] | str]:
    """For each site that has `products`: their numbers, or one of the two words."""
    rows = sites.rows
    axes = sites.reading.axes
    numbers = {name: number for number, name in enumerate(axes.products)}

    def read(names: list[str], place: Place) -> frozenset[int] | str:
        if len(names) == 1 and names[0] not in numbers and names[0].lower() in (LISTED, ALL):
            return names[0].lower()
        for name in names:
            if name not in numbers:
                fix = suggest(name, [*numbers, LISTED])
                raise refusal(place, f"there is no product '{name}'", fix, "sites.products")
        return frozenset(numbers[name] for name in names)

    lists: dict[int, frozenset[int] | str] = {}
    cells = rows.table.column("products")
    giving = rows.table.filled("products")[rows.row]
    for row, site in zip(rows.row[giving].tolist(), rows.thing[giving].tolist(), strict=True):
        with sites.findings.catching():
            place = rows.table.place_of(row, "products")
            names = read(split_names(cells[row], numbers), place)
            if lists.setdefault(site, names) != names:
                message = f"another row gives {rows.label(site)} other products"
                fix = "List them all on one row. They cannot differ by size, period or scenario."
                raise refusal(place, message, fix, "sites.products")
    for change in sites.changes_to("products"):
        with sites.findings.catching():
            select_axes(change, sites.spec.fields["products"], axes)
            value = change.value
            if isinstance(value, Text):
                names = read(split_names(value, numbers), change.place)
            elif isinstance(value, Items) and all(isinstance(item, Text) for item in value):
                names = read([str(item) for item in value], change.place)
            else:
                raise change.refuse("this is not a list of names", f"Write [a, b], or {LISTED}.")
            lists |= dict.fromkeys(np.flatnonzero(sites.select(change)).tolist(), names)
    return lists
