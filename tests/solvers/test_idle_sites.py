"""A site that a plan opens and does not use."""

import numpy as np
import pytest
from networks import load

from supplychain_cli.control import Stop
from supplychain_cli.model.network import network_of
from supplychain_cli.solvers.idle import without_idle_sites
from supplychain_cli.solvers.oracle import Oracle, Reply
from supplychain_cli.solvers.programs import Programs


def with_spare_open(spare, **more):
    data = {
        "objectives": ["cost"],
        "sites": [{"name": "Near", "capacity": 20}, {"name": "Spare", "capacity": 20, **spare}],
        "customers": [{"name": "C", "demand": 10}],
        "lanes": [{"from": "Near", "to": "C", "cost": 1}, {"from": "Spare", "to": "C", "cost": 9}],
    }
    programs = Programs(network_of(load(data | more)))
    weights = np.eye(len(programs.network.linear))[0]
    oracle = Oracle(programs, np.ones(len(weights)))
    return oracle, oracle.within_design(np.array([1]), weights, Stop(), start=None).plan


@pytest.mark.parametrize(
    ("spare", "more", "stays"),
    [
        ({"status": "optional", "fixed_cost": 5}, {}, False),
        ({"status": "optional"}, {}, False),
        ({"status": "existing"}, {}, True),
        ({"status": "existing", "fixed_cost": 5, "closing_cost": 4}, {}, False),
        ({"status": "existing", "fixed_cost": 5, "closing_cost": 6}, {}, True),
        ({"status": "optional"}, {"objectives": ["cost", "flexibility"]}, True),
        ({"status": "optional"}, {"limits": [{"sites": ["Spare"], "min_open": 1}]}, True),
    ],
)
def test_it_is_closed_unless_something_needs_it(spare, more, stays):
    oracle, plan = with_spare_open(spare, **more)
    plan = without_idle_sites(oracle.programs.fixed, plan)
    assert plan.block(oracle.programs.network.layout.open).tolist() == [1, stays]


def test_it_refutes_a_proof(monkeypatch):
    oracle, plan = with_spare_open({"status": "optional", "fixed_cost": 5})
    monkeypatch.setattr(Oracle, "_answer", lambda *_: Reply("optimal", 15.0, 0, plan))
    reply = oracle.minimise(np.ones(1), Stop())
    assert (reply.status, reply.bound) == ("doubtful", -np.inf)
    assert oracle.programs.network.values([reply.plan]).tolist() == [[10]]
