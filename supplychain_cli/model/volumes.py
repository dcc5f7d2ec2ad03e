"""How much of each product could ever be in play. Finite bounds come from this."""

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import FIELDS, minima
from supplychain_cli.model.outlets import outlet_supply

# Recipes and rules can call for goods in roundabout ways, which the estimate may miss.
_MARGIN = 10.0


def outlet_room(case: Case) -> Floats:
    """By product and customer, a finite amount that no good plan need exceed at an outlet.

    The loader refuses a case in which an endless supply could gain there.
    """
    if not case.customers.outlet.any():
        return np.zeros((len(case.products), len(case.customers.name)))
    supply = outlet_supply(case)
    shares = [min(1 - rule.min_share, rule.max_share) for rule in case.rules]
    # To keep a share, a plan may ship far more than is wanted.
    least_share = min((share for share in shares if share > 0), default=1.0)
    spare = _with_products_of(case, goods_in_play(case))[:, None] / least_share
    priced = case.customers.price.any(axis=(0, 1))
    # Selling one product may leave any other over, as a by-product.
    priced = (priced & case.customers.outlet.any(axis=(0, 1))).any()
    may_gain = priced or case.measures or case.zones or case.rules
    return np.where(np.isfinite(supply) & bool(may_gain), supply, np.minimum(supply, spare))


def _with_products_of(case: Case, goods: Floats) -> Floats:
    """By product, these goods and all that recipes could turn them into, to be rid of them."""
    if (recipes := case.recipes) is None:
        return goods
    made = recipes.product[recipes.part_recipe]
    part = recipes.part_product
    used = recipes.part_used

    def by_products(amounts: Floats) -> Floats:
        most = np.zeros((len(goods), len(goods)))
        yielded = amounts[made] * recipes.part_quantity
        np.maximum.at(most, (made[~used], part[~used]), yielded[~used])
        return np.asarray(most.sum(axis=0))

    total = step = goods + by_products(goods)
    for _ in case.products:  # each pass goes one step up the chains
        products = np.zeros(len(goods))
        np.maximum.at(products, made[used], (step[part] / recipes.part_quantity)[used])
        if not products.any():
            break
        step = products + by_products(products)
        total = total + step
    return total


def goods_in_play(case: Case, to_outlets: Floats | float = 0.0) -> Floats:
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
    goods = forced + amount(case.customers.demand) + to_outlets
    if (recipes := case.recipes) is not None:
        made = recipes.product[recipes.part_recipe]
        part = recipes.part_product
        used = recipes.part_used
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
    count = len(case.products)
    used = recipes.part_used
    pairs = (recipes.product[recipes.part_recipe] * count + recipes.part_product)[used]
    pairs, position = np.unique(pairs, return_inverse=True)
    (made, part) = np.divmod(pairs, count)
    most = np.zeros(len(pairs))
    total = wanted
    np.maximum.at(most, position, recipes.part_quantity[used])
    for _ in range(count):  # each pass goes one step down the chains
        before = total
        total = wanted.copy()
        np.add.at(total.T, part, (before[:, made] * most).T)
        if np.array_equal(before, total):
            break
    return total
