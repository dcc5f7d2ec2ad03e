"""Outlets, and sources that receive. Each expected figure is worked out beside it."""

import json

import pytest
import yaml
from command_line import supplychain
from solving import DATA, known_case, solve
from steelworks import Steelworks

from supplychain_cli.case.advice.feasibility import plain_conflicts
from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InputError
from supplychain_cli.runs.stored_case import store_case
from supplychain_cli.runs.verify import verify_plans

# Alder must make 80. Quay gets 30 of its 50, near by, and the tip gets the other 50, far away.
TIP = """
objectives: [cost]
zones: [{name: Vale}]
sites: [{name: Alder, min_rate: 80, max_rate: 80}]
customers:
  - {name: Quay, demand: 50, min_service: 0, lost_sale_cost: 1, target_distance: 20}
  - {name: Tip, demand: unlimited, min_service: 0, price: 3, zone: Vale}
lanes:
  - {from: Alder, to: Quay, cost: 2, max_flow: 30, distance: 10}
  - {from: Alder, to: Tip, cost: 7, distance: 900}
"""


@pytest.fixture
def load(tmp_path):
    def loaded(text, *sets):
        (tmp_path / "case.yaml").write_text(text)
        return load_case(tmp_path, sets=sets).case

    return loaded


def best(case, **settings):
    outcome = solve(case, **{"algorithm": "exact"} | settings)
    assert not verify_plans(case, outcome.plans, outcome.values)
    return outcome.values[0, 0]


@pytest.mark.parametrize("algorithm", ["exact", "nsga2", "moga", "auto"])
@pytest.mark.parametrize("name", ["groups", "outlet", "source-receives"])
def test_every_algorithm_finds_the_known_optimum(name, algorithm):
    case, answers = known_case(f"model-{name}", ["cost"])
    assert not plain_conflicts(case)
    small = {} if algorithm in ("exact", "auto") else {"population": 8, "generations": 2}
    assert best(case, algorithm=algorithm, **small) == pytest.approx(answers["optimum"]["cost"])


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_that_of_a_plain_milp(load, seed):
    works = Steelworks(seed)
    case = load(yaml.safe_dump(works.case()))
    assert not plain_conflicts(case)
    assert best(case) == pytest.approx(works.optimum(), rel=1e-6)


@pytest.mark.parametrize(
    ("objective", "value"),
    [
        ("cost", 30 * 2 + 50 * 7 + 20),
        ("profit_rate", 50 * 3 - 430),
        ("service", 0.6),
        ("coverage", 0.6),
        ("mean_distance", 0.0),
    ],
)
def test_an_outlet_counts_only_in_money(load, objective, value):
    assert best(load(TIP, f"objectives=[{objective}]")) == pytest.approx(value)


def test_a_spot_market_takes_all_that_pays(load):
    sets = ("objectives=[profit_rate]", "sites.max_rate=1e6", "customers.Tip.price=8")
    assert best(load(TIP, *sets)) == pytest.approx(1e6 - 50)


def test_an_endless_gain_is_refused_and_its_fix_works(load):
    endless = ("objectives=[profit_rate]", "sites.max_rate=unlimited", "customers.Tip.price=8")
    with pytest.raises(InputError, match="nothing limits what can reach the outlet Tip"):
        load(TIP, *endless)
    assert best(load(TIP, *endless, "lanes.Tip.max_flow=500")) == pytest.approx(450)
    assert best(load(TIP, *endless[1:])) == pytest.approx(430)


def test_a_share_may_send_far_more_to_an_outlet_than_is_wanted(load):
    """Quay's 30 may be only a hundredth of what goes by any mode."""
    text = TIP.replace("max_flow: 30", "min_flow: 30, mode: van")
    text += "rules: [{total: flow, mode: van, max_share: 1%}]"
    assert best(load(text, "sites.max_rate=unlimited")) == pytest.approx(60 + 2970 * 7 + 20)


def test_an_outlet_cannot_be_required(load):
    with pytest.raises(InputError, match="min_service: 0"):
        load(TIP, "customers.Tip.min_service=0.5")


def test_a_source_by_default_still_may_not_receive(load):
    text = (DATA / "model-source-receives" / "case.yaml").read_text()
    with pytest.raises(InputError, match="write 'source: true'"):
        load(text.replace("source: true, ", "", 1))


def test_a_closed_source_passes_nothing_on(load):
    """Forge costs 100 to open, and the way round it costs 12 x 9."""
    text = (DATA / "model-source-receives" / "case.yaml").read_text()
    text += "\n  - {from: Kiln, to: Quay, cost: 9}"
    sets = ("sites.Kiln.max_rate=20", "sites.Forge.status=optional", "sites.Forge.max_rate=0")
    assert best(load(text, *sets, "sites.Forge.fixed_cost=100")) == pytest.approx(120)
    assert best(load(text, *sets, "sites.Forge.fixed_cost=10")) == pytest.approx(70)


def test_the_resolved_tables_load_to_the_same_case(load, tmp_path):
    stated = Steelworks(4).case() | {"limits": [{"kind": "North", "max_open": 2}]}
    case = load(yaml.safe_dump(stated))
    assert supplychain("check", tmp_path, "--tables", tmp_path / "out").exit_code == 0
    again = load_case(tmp_path / "out").case
    assert store_case(again).hash() == store_case(case).hash()


def test_a_plan_shows_its_outlets_apart_from_the_demand(load, tmp_path):
    load(TIP)
    run = tmp_path / "run"
    assert supplychain("solve", tmp_path, "--out", run, "--jobs", 1).exit_code == 0
    shown = json.loads(supplychain("show", run, 1, "--json").stdout)
    assert shown["outlets"] == [{"customer": "Tip", "taken": pytest.approx(50)}]
    assert [(own["customer"], own["service"]) for own in shown["customers"]] == [("Quay", 0.6)]
