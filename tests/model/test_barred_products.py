"""No minimum is owed for a product that a site may not handle."""

import pytest
import yaml
from networks import load
from solving import DATA, solve

from supplychain_cli.runs.verify import verify_plans

RECIPE = [{"site": "Alder", "product": "oats", "uses": "rye", "quantity": 1}]


def barred(site, lane, **more):
    data = yaml.safe_load((DATA / "true-barred-product/case.yaml").read_text())
    data["sites"][0] = {"name": "Alder", **site}
    data["lanes"][0] |= lane
    data["lanes"] += more.pop("lanes", [])
    return load(data | more)


@pytest.mark.parametrize("algorithm", ["exact", "nsga2"])
@pytest.mark.parametrize(
    ("site", "lane", "more", "cost"),
    [
        ({"products": ["oats"], "min_rate": 30}, {}, {}, 270),
        ({"products": ["oats"]}, {"min_flow": 30}, {}, 270),
        ({"products": ["oats"]}, {"product": "rye", "min_weight": 30}, {}, 180),
        (
            {"kind": "mill", "min_rate": 30},
            {},
            {"recipes": RECIPE, "lanes": [{"from": "Birch", "to": "Alder", "cost": 1}]},
            380,  # Alder alone has oats, at 6
        ),
    ],
)
def test_the_minimum_binds_the_other_products_alone(site, lane, more, cost, algorithm):
    case = barred(site, lane, **more)
    outcome = solve(case, algorithm=algorithm, population=4, generations=1)
    assert outcome.values[0, 0] == pytest.approx(cost)
    assert not verify_plans(case, outcome.plans, outcome.values)
