"""The user's own measures, and the prices on them and on carbon."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import some
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.lanes import FLOW, weight_carried
from supplychain_cli.model.components.service import may_go_short
from supplychain_cli.model.components.sites import intake_by_variant, running
from supplychain_cli.model.declared import FieldFacts
from supplychain_cli.model.model import Model
from supplychain_cli.model.objectives import account_terms
from supplychain_cli.model.sums import Sum

TURNED_ON_BY = ("measures", "carbon_price")
FIELDS = dict.fromkeys(TURNED_ON_BY, FieldFacts(routable=True))


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    case = model.case
    if account == "operating":
        prices = {"emissions": ("carbon", case.carbon_price)}
        prices |= {f"measure {m.name}": (m.name, m.price) for m in case.measures}
        for priced, (label, price) in prices.items():
            for _, part in account_terms(model, priced) if price else ():
                yield f"price of {label}", part * price
    for measure in case.measures:
        if account == f"measure {measure.name}":
            yield (
                "open sites",
                model.charge(model.certain(running(model)), measure.fixed, "variant"),
            )
            yield (
                "making and receiving",
                model.charge(intake_by_variant(model), measure.site, "variant"),
            )
            yield "transport", model.charge(model[FLOW], measure.lane, "lane")
            yield (
                "transport",
                model.charge(weight_carried(model), model.frame.km * measure.lane_per_km, "lane"),
            )
            yield (
                "deliveries",
                model.charge(model.shared["to customers"], measure.customer, "customer"),
            )


def varying(case: Case) -> dict[str, bool]:
    # A measure's site fields go on through the sizes, each of which is a choice.
    chosen = np.r_[case.sites.optional, np.ones(len(case.sizes.name) if case.sizes else 0, bool)]
    distance = np.nan_to_num(case.lanes.distance)
    varies = {"operating": False}
    for own in case.measures:
        moved = some(own.site, own.lane, distance * own.lane_per_km)
        free = may_go_short(case) | case.customers.outlet
        changes = moved or some(own.fixed * chosen, own.customer * free)
        varies[f"measure {own.name}"] = changes
        varies["operating"] |= changes and bool(own.price)
    return varies
