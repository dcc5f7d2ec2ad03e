"""How much each recipe makes, and so what it uses and yields."""

import numpy as np

from supplychain_cli.model.components.sites import open_at
from supplychain_cli.model.components.stock import AXES, INTAKE
from supplychain_cli.model.model import Decision, Model
from supplychain_cli.model.sums import Sum

MADE = Decision("made", "state recipe", table="production")
DECISIONS = (MADE,)

TURNED_ON_BY = ("recipes",)


def decisions(model: Model) -> None:
    recipes = model.case.recipes
    states = model.frame.states
    assert recipes is not None
    made = model.decide(MADE, model.bounds.made[states.stage])
    recipe = made.at["recipe"]
    model.share("produced", made.by(product=recipes.product[recipe], site=recipes.site[recipe]))
    state, part = np.indices((len(states), len(recipes.part_recipe))).reshape(2, -1)
    recipe = recipes.part_recipe[part]
    used = recipes.part_used[part]
    at = {"state": state, "product": recipes.part_product[part], "site": recipes.site[recipe]}
    entry = model.entry(MADE, {"state": state, "recipe": recipe})
    quantity = recipes.part_quantity[part]
    model.share("produced", Sum.of(entry, quantity * ~used, at))
    model.share("used", Sum.of(entry, quantity * used, at))


def rows(model: Model) -> None:
    recipes = model.case.recipes
    made = model[MADE]
    produced = model.shared["produced"]
    assert recipes is not None
    at = {"state": made.at["state"], "site": recipes.site[made.at["recipe"]]}
    model.tie("open_plant", made, open_at(model, at), row=True)
    # A source may buy what it also makes, but no less than nothing.
    bought = produced.where(model.frame.read(model.frame.buys, produced.at, "site"))
    model.rows("bought", model.index(AXES, dict(bought.at)), 0).add_matching(
        model[INTAKE], bought * -1.0
    )
