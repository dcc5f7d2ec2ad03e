"""A plan's facts: by hand for one plan, and against the objectives on random cases."""

import networks
import numpy as np
import pytest
from solving import run_of
from worked_plan import CASE, plan_by_hand

from supplychain_cli.decide.designs import designs_of
from supplychain_cli.decide.facts import Inspector
from supplychain_cli.model.network import network_of
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.runs.read import read_run
from supplychain_cli.runs.tables import COLUMNS, plan_tables


def test_the_facts_of_the_plan_worked_out_by_hand():
    case = networks.load(f"objectives: [cost]\n{CASE}")
    facts = Inspector(case).facts(plan_by_hand(network_of(case)))
    assert facts.investment == {"opening sites": 300, "added capacity": 70, "added recovery": 33}
    assert facts.operating == pytest.approx(
        {
            "fixed costs": 5 * 30,
            "making and receiving": 159 * 6,
            "transport": 159 * 1.5 + 465,
            "handling": 159 * 0.5,
            "holding stock": 23,
            "lost sales": 120,
            "penalties": 62.5,
            "recovery upkeep": 25,
            "repairs": 4,
        }
    )
    assert facts.revenue == pytest.approx(30 * 155)
    assert (facts.demand[0], facts.delivered[0]) == pytest.approx((215, 155))
    assert facts.flows == pytest.approx([159 / 5, 155 / 5])
    assert facts.sites.capacity.tolist() == [50, 60, 0]
    assert facts.sites.utilisation[0] == pytest.approx(159 / 5 / 50)
    assert facts.sites.peak_utilisation == pytest.approx([0.8, 0.75, np.nan], nan_ok=True)
    assert facts.stock[:, 1] == pytest.approx([0.8 * 20, 0.8 * 5])
    (fire,) = facts.disruptions
    assert fire.promised == pytest.approx([30, 33.75])
    assert fire.delivered == pytest.approx([20, 30])
    assert fire.shortfall == pytest.approx(6.25 / 0.2)
    assert fire.lost_capacity.tolist() == [30, 0, 0]
    assert fire.restored.tolist() == [[10, 0, 0], [0, 0, 0]]


@pytest.mark.parametrize("seed", [*range(6), *range(7, 12)])  # 6 has no plan
def test_stored_plans_come_back_whole_and_their_facts_add_up(seed, tmp_path):
    objectives = ["cost", "investment", "profit_rate", "systemic_impact"]
    case = networks.load(networks.random_case(seed, objectives=objectives, tight=False))
    options = {"algorithm": "nsga2", "population": 12, "generations": 2, "polish": False}
    run = read_run(run_of(case, options, out=tmp_path / "run").folder)
    plans, inspector = plans_of(run), Inspector(run.case)
    again = plan_tables(case, plans)
    for name in COLUMNS:
        assert getattr(again, name).to_pylist() == getattr(run.tables, name).to_pylist()
    assert np.array_equal(plans_of(run, [len(plans)])[0].value, plans[-1].value)

    for plan, values in zip(plans, run.values, strict=True):
        facts = inspector.facts(plan)
        invested, running = sum(facts.investment.values()), sum(facts.operating.values())
        profit = (facts.revenue - running) / inspector.frame.horizon
        impact = sum(event.probability * event.shortfall for event in facts.disruptions)
        assert [invested + running, invested, profit, impact] == pytest.approx(values, abs=1e-6)
    labels = run.front["open_sites"].to_pylist()
    designs = designs_of(run)
    assert sum(len(design.rows) for design in designs) == len(plans)
    assert all(labels[row] == "; ".join(d.sites) for d in designs for row in d.rows)
