"""A transit time that the periods cannot show, and a lost_sale_cost that is never charged."""

import pytest

WEEKS = {"units": "{time: week, transit: day}", "periods": "4"}
UNEQUAL = "[{name: long, duration: 4}, {name: short, duration: 1}]"
SCENARIOS = "[{name: calm, probability: 0.5}, {name: storm, probability: 0.5}]"
TWO_PRODUCTS = {"products": "[Rice, Salt]"}


def lanes(special, usual="time: 1"):
    rows = f"{{from: site, to: customer, cost: 1, {usual}}}, {{from: Elm, to: Mews, {special}}}"
    return {"lanes": f"[{rows}]"}


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (lanes("time: 8"), "Elm -> Mews takes 8, and period 1 lasts 7"),
        (lanes("time: 7"), ""),
        (lanes("distance: 4000, speed: 500"), "takes 9,"),
        (lanes("time: 9, status: closed"), ""),
        (lanes("time: 9") | {"sites": "[{name: Ash}, {name: Elm, status: closed}]"}, ""),
        (lanes("time: 9") | {"periods": "1"}, ""),
        (lanes("time: 9") | {"periods": UNEQUAL}, "period short lasts 7"),
        (lanes("time: 9, period: long") | {"periods": UNEQUAL}, ""),
        (lanes("time: 29, period: long") | {"periods": UNEQUAL}, "period long lasts 28"),
        (lanes("time: 9, product: Salt") | TWO_PRODUCTS, "takes 9,"),
        (lanes("time: 9, scenario: storm") | {"scenarios": SCENARIOS}, "takes 9,"),
        (lanes("time: 170") | {"units": "{time: week, transit: hours}"}, "lasts 168"),
        (lanes("time: 31") | {"units": "{time: month, transit: working days}"}, "lasts 30.42"),
        (lanes("time: 20") | {"units": "{time: 4 weeks, transit: days}"}, ""),
        (lanes("time: 2") | {"units": "{time: week}"}, "units.transit names no unit"),
        (lanes("time: 9") | {"units": "{time: month}"}, ""),
        (lanes("time: 9") | {"units": "{}"}, ""),
        (
            {"units": "{time: month}", "lanes": "from,to,Transit time (days)\nsite,customer,40\n"},
            "takes 40,",
        ),
    ],
)
def test_a_transit_time_longer_than_a_period(warned, keys, said):
    text = warned(**WEEKS | keys)
    assert said in text
    assert ("longer than a period" in text) == bool(said)


def kiln(*rows):
    return {"customers": f"[{', '.join(f'{{name: Kiln, {row}}}' for row in rows)}]"}


PRICED = "demand: 4, lost_sale_cost: 9"
FLOOD = "[{name: flood, site: Ash, impact: 1, probability: 0.1}]"


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (kiln(PRICED), "Kiln in a plan, since min_service is 1"),
        (kiln(f"{PRICED}, min_service: 0.9"), ""),
        (kiln("demand: 4, lost_sale_cost: 0"), ""),
        (kiln(PRICED) | {"disruptions": FLOOD}, ""),
        (kiln(PRICED) | {"disruptions": FLOOD.replace("0.1", "0")}, "min_service is 1"),
        (kiln(PRICED, "product: Rice, min_service: 0") | TWO_PRODUCTS, "Kiln (Salt)"),
        (kiln("demand: 4", "product: Rice, min_service: 0, lost_sale_cost: 9") | TWO_PRODUCTS, ""),
        (kiln("demand: 4", "period: 2, lost_sale_cost: 9") | WEEKS, "min_service is 1"),
        (
            kiln("period: 1, demand: 4", "period: 2, lost_sale_cost: 9", "min_service: 0") | WEEKS,
            "without demand",
        ),
    ],
)
def test_a_lost_sale_cost_that_can_never_apply(warned, keys, said):
    text = warned(**keys)
    assert said in text
    assert ("can never apply" in text) == bool(said)
