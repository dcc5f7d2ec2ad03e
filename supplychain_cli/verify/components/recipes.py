"""What recipes make and use. `stock.py` holds it against each site's intake and balance."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component
from supplychain_cli.verify.violations import TOLERANCE, Violation, examples


def made_and_used(batch: Batch) -> tuple[Floats | float, Floats | float]:
    """Rates by (plan, state, product, site). By-products are among what is made."""
    if (recipes := batch.case.recipes) is None:
        return 0.0, 0.0
    runs = batch.decision("production", "made")
    made, used = np.zeros((2, *batch.intake.shape))
    np.add.at(made.T, (recipes.site, recipes.product), runs.T)
    for total, parts in ((used, recipes.part_used), (made, ~recipes.part_used)):
        recipe = recipes.part_recipe[parts]
        amounts = runs[..., recipe] * recipes.part_quantity[parts]
        np.add.at(total.T, (recipes.site[recipe], recipes.part_product[parts]), amounts.T)
    return made, used


def counted_arrivals(batch: Batch) -> Floats:
    """The arrivals that are intake: none at a source, nor any that a recipe of the site uses."""
    arrived = np.where(batch.case.sites.source, 0.0, batch.received)
    if (recipes := batch.case.recipes) is None:
        return arrived
    used = recipes.part_used
    arrived[..., recipes.part_product[used], recipes.site[recipes.part_recipe[used]]] = 0.0
    return arrived


def check(batch: Batch) -> Iterator[Violation]:
    case = batch.case
    rows = batch.rows["production"]
    if (recipes := case.recipes) is None:
        return
    (plan, state, recipe) = rows.positions()
    made = rows.numbers["made"]
    site = recipes.site[recipe]
    product = recipes.product[recipe]
    checks = (
        ("range", made < -TOLERANCE, "is below 0"),
        ("closed site", (made > TOLERANCE) & ~batch.open_in[plan, state, site], "is above 0"),
    )
    for rule, broken, problem in checks:
        for (row,) in examples(broken):
            place = case.sites.name[site[row]], case.products[product[row]]
            message = f"production {made[row]:.10g} {problem} "
            message += f"({', '.join(place)}, {batch.tree.label[state[row]]})"
            yield Violation(rule, message, batch.first + int(plan[row]) + 1)


COMPONENT = Component(check, tables={"production": ("state recipe", ("made",))})
