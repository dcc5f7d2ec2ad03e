"""A round constraint, known only by its tangents: the cheap sites ship within a circle of 10."""

import networks
import numpy as np
import pytest
from solving import solve

from supplychain_cli.errors import InfeasibleError
from supplychain_cli.milp.columns import columns_of
from supplychain_cli.model import components
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.network import network_of
from supplychain_cli.settings import ALGORITHMS

CASE = """
objectives: [cost]
sites: [{name: A}, {name: B}, {name: Dear}, {name: Spare, status: STATUS, fixed_cost: FIXED}]
customers: [{name: Shop, demand: 20}]
lanes:
  - {from: A, to: Shop, cost: 2}
  - {from: B, to: Shop, cost: 1}
  - {from: Dear, to: Shop, cost: 5}
  - {from: Spare, to: Shop, cost: 3}
"""


class Circle:
    def cuts(self, model, entries):
        flow = model[FLOW].where(model[FLOW].at["lane"] < 2)
        radius = np.linalg.norm(entries[flow.entry])
        if radius <= 10:
            return []
        tangent = flow * (entries[flow.entry] / radius)
        return [model.cut("circle", model.index("state"), upper=10).add(tangent)]


@pytest.fixture(autouse=True)
def circle(monkeypatch):
    monkeypatch.setattr(components, "COMPONENTS", [*components.COMPONENTS, Circle()])


def case(status="closed", fixed=0, text=CASE):
    return networks.load(text.replace("STATUS", status).replace("FIXED", str(fixed)))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("status", "fixed", "cost"),
    [("closed", 0, 100 - 10 * 5), ("optional", 5, 65 - 10 * 5**0.5), ("optional", 20, 50)],
)
def test_every_algorithm_keeps_to_the_circle(algorithm, status, fixed, cost):
    """Savings of (a, b) a unit come to 10 √(a² + b²). Without cuts, Spare would never open."""
    own = case(status, fixed)
    outcome = solve(own, algorithm=algorithm, population=8, generations=2, polish=False)
    assert network_of(own).values(outcome.plans).min() == pytest.approx(cost, rel=1e-5)


def test_a_case_that_only_cuts_rule_out_is_infeasible():
    with pytest.raises(InfeasibleError):
        solve(case(text=CASE.replace("{name: Dear}", "{name: Dear, capacity: 5}")))


def test_only_a_point_outside_is_cut():
    columns = columns_of(network_of(case()))
    values = np.zeros(len(columns))
    values[columns.of(FLOW)[:2]] = 6, 8
    assert not len(columns.cuts(values).lower)
    assert columns.cuts(2 * values).excess(2 * values) == pytest.approx(10)


def test_a_term_without_a_row_is_dropped_only_on_request():
    model = network_of(case()).model
    rows = model.cut("first", model.index("lane", np.arange(4) == 0))
    with pytest.raises(ValueError, match="a term of first has no row"):
        rows.add(model[FLOW])
    assert [len(row) for row, _, _ in rows.add_matching(model[FLOW]).terms] == [1]
