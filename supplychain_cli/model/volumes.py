"""How much of each product could ever be in play. Finite bounds come from this."""

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import FIELDS, minima

# Recipes and rules can call for goods in roundabout ways, which the estimate may miss.
_MARGIN = 10.0


def goods_in_play(case: Case) -> Floats:
    """By product, the amount that could be wanted or forced on the network, in all stages."""
    duration = np.array([case.periods[stage.period].duration for stage in case.stages])

    def amount(field: Floats) -> Floats:
        return duration @ np.broadcast_to(field.sum(axis=2), (len(duration), len(case.products)))

    forced = case.spread(case.sites.initial_stock).sum(axis=1)
    weight = np.where(case.weight > 0, case.weight, np.inf)
    for path in minima():
        forced += amount(case.field(path)) / (weight if FIELDS[path].minimum == "weight" else 1.0)
    for rule in case.rules:
        if rule.min > 0 and rule.products:
            members = {"from": rule.origins, "to": rule.destinations, "site": rule.sites}
            count = np.prod([len(members.get(axis, [0])) for axis in rule.each])
            rare = min(stage.probability for stage in case.stages if stage.probability > 0)
            span = max(duration.sum(), 1 / duration.min(), 1.0)
            forced[list(rule.products)] += (
                rule.min * count * span / (rare if rule.over == "horizon" else 1)
            )
    goods = forced + amount(case.customers.demand)
    if (recipes := case.recipes) is not None:
        made, part, used = (
            recipes.product[recipes.part_recipe],
            recipes.part_product,
            recipes.part_used,
        )
        # Something may be made only to use up an ingredient, or for its by-product.
        np.maximum.at(
            goods, made, np.where(used, forced[part], goods[part]) / recipes.part_quantity
        )
        goods = with_ingredients(case, goods[None])[0]
        np.maximum.at(goods, part[~used], (goods[made] * recipes.part_quantity)[~used])
    return goods * (_MARGIN if case.rules or recipes else 1.0)


def with_ingredients(case: Case, wanted: Floats) -> Floats:
    """By stage and product: what is wanted, plus what making all of that could use."""
    if (recipes := case.recipes) is None:
        return wanted
    count, used = len(case.products), recipes.part_used
    pairs = (recipes.product[recipes.part_recipe] * count + recipes.part_product)[used]
    pairs, position = np.unique(pairs, return_inverse=True)
    (made, part), most, total = np.divmod(pairs, count), np.zeros(len(pairs)), wanted
    np.maximum.at(most, position, recipes.part_quantity[used])
    for _ in range(count):  # each pass goes one step down the chains
        before, total = total, wanted.copy()
        np.add.at(total.T, part, (before[:, made] * most).T)
        if np.array_equal(before, total):
            break
    return total
