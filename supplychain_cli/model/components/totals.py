"""The objectives that add up the accounts to which many components contribute."""

from supplychain_cli.model.declared import FieldFacts, Objective

FIELDS = dict.fromkeys(("weight", "discount_rate"), FieldFacts(routable=True))
OBJECTIVES = (
    Objective(
        "cost",
        "Cost",
        "Investment and operating cost over the horizon.",
        "{money}",
        accounts={"operating": 1.0, "investment": 1.0},
        kind="money",
        paid="{money}|of cost",
        position=1,
    ),
    Objective(
        "investment",
        "Investment",
        "Spent once, on new sites, capacity and the means to repair.",
        "{money}",
        over_time="other",
        kind="money",
        paid="{money} invested|invested",
        constant_if="no optional site, expansion or recovery has an investment",
        position=5,
    ),
    Objective(
        "profit_rate",
        "Profit",
        "Revenue less operating cost, before investment.",
        "{money}/{time}",
        sense="max",
        accounts={"revenue": 1.0, "operating": -1.0},
        over_time="rate",
        kind="money",
        paid="{money} of profit|of profit",
        gained="{one_money} of profit gained",
        constant_if="no price or running cost depends on a decision",
        position=6,
    ),
    Objective(
        "emission_rate",
        "Emissions",
        "From sites and transport.",
        "{emissions}/{time}",
        accounts={"emissions": 1.0},
        over_time="rate",
        paid="{emissions}|of emissions",
        gained="{emissions} saved|unit of emissions saved",
        constant_if="no emission depends on a decision",
        position=7,
    ),
)
