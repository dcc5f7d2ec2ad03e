"""Each rule of the model, broken alone in the hand-made plan, is caught and named."""

import ast
from dataclasses import replace
from pathlib import Path

import networks
import numpy as np
import pytest
from example import (
    CALM_1,
    CALM_2,
    FLOOD_1,
    FLOOD_2,
    MILL,
    MILL_NORTH,
    MILL_SHOP,
    MILL_SOUTH,
    NORTH,
    NORTH_SHOP,
    SOUTH,
    VALUES,
    changed,
    each,
    example_case,
    example_decisions,
    plan_of,
    varying,
)

from supplychain_cli import verify
from supplychain_cli.model.case import Limit
from supplychain_cli.model.states import state_tree
from supplychain_cli.runs.verify import front_violations, verify_plans
from supplychain_cli.verify import components
from supplychain_cli.verify.tree import tree_of

INF = np.inf
CASE = example_case(objectives=[])


def violations(case, decisions):
    return verify_plans(case, [plan_of(case, decisions)], [[]])


def rules(case, decisions):
    return {violation.rule for violation in violations(case, decisions)}


def without_the_flood():
    decisions = example_decisions()
    for name in ("flow", "intake", "stock", "restored"):
        decisions[name] = decisions[name][:2]
    return replace(CASE, disruptions=()), {**decisions, "level": 0.0}


def sent_directly(decisions, state, amount):
    for lane in (MILL_NORTH, NORTH_SHOP):
        decisions["flow"][state, 0, lane] -= amount
    decisions["intake"][state, 0, NORTH] -= amount
    decisions["flow"][state, 0, MILL_SHOP] += amount
    return decisions


@pytest.mark.parametrize(
    ("rule", "part", "fields", "words"),
    [
        (
            "status",
            "sites",
            {"optional": np.array([False, True, False])},
            "open 0 is not 1 (South)",
        ),
        ("status", "sites", {"closed": np.array([True, False, False])}, "open 1 is not 0 (Mill)"),
        ("max_expansion", "sites", {"max_expansion": each(0, 1.9, 0)}, "North"),
        ("max_added", "recovery", {"max_added": 0.9}, "added recovery 1 is above"),
        ("min_service", "customers", {"min_service": np.array([[0.81]])}, "Shop, flour"),
        (
            "balance",
            "sites",
            {"initial_stock": np.array([[1.0, 0, 0]])},
            "Mill, flour, period spring",
        ),
        ("storage", "sites", {"storage": each(1.9, 0, 0)}, "stock 2 is above the limit 1.9"),
        ("capacity", "sites", {"capacity": each(10, 5.9, INF)}, "8 is above the available 7.9"),
        ("min_rate", "sites", {"min_rate": varying(7.1, 0, 0)}, "period summer"),
        ("max_rate", "sites", {"max_rate": varying(9.9, INF, INF)}, "period spring"),
        ("min_flow", "lanes", {"min_flow": varying(8.1, 0, 0, 0, 0)}, "Mill to North"),
        (
            "min_flow",
            "lanes",
            {"min_flow": varying(0, 0, 1, 0, 0)},
            "flow 0 is below the minimum 1",
        ),
        ("max_flow", "lanes", {"max_flow": varying(9, 9, 9, 7.9, 9)}, "North to Shop"),
        ("closed lane", "lanes", {"carries": varying(0, 1, 1, 1, 1) > 0}, "Mill to North"),
        ("promise", "customers", {"demand": varying(10.1)}, "delivery 8 is below"),
        ("promise", "customers", {"demand": varying(9.9)}, "delivery 8 is above"),
        ("recovery", "sites", {"recovery_effort": each(1.1, 1, 1)}, "disruption flood"),
    ],
)
def test_a_tighter_case_fails_the_plan(rule, part, fields, words):
    found = violations(changed(CASE, part, **fields), example_decisions())
    assert {violation.rule for violation in found} == {rule}
    assert words in found[0].message


@pytest.mark.parametrize(
    ("rule", "decision", "at", "value", "words"),
    [
        ("status", "open", NORTH, 0.7, "North is 0.7 open"),
        ("max_expansion", "added", SOUTH, 1, "South"),
        ("range", "added", NORTH, -1, "added capacity"),
        ("range", "added_recovery", 0, -0.5, "added recovery"),
        ("range", "level", (0, 0), 1.1, "promised level"),
        ("range", "flow", (CALM_1, 0, MILL_SHOP), -1, "flow -1"),
        ("range", "intake", (FLOOD_2, 0, MILL), -1, "intake -1"),
        ("range", "stock", (CALM_2, 0, MILL), -1, "closing stock -1"),
        ("range", "restored", (FLOOD_2, MILL), -1, "restored capacity -1"),
        ("intake", "intake", (CALM_1, 0, NORTH), 7, "what arrives, 8"),
        ("balance", "stock", (CALM_2, 0, MILL), 1, "period summer"),
        ("storage", "stock", (CALM_2, 0, SOUTH), 1, "South"),
        ("closed lane", "flow", (CALM_1, 0, MILL_SOUTH), 1, "closed site"),
        ("capacity", "intake", (FLOOD_1, 0, MILL), 6, "intake 6 is above the available 5"),
        ("capacity", "flow", (FLOOD_1, 0, MILL_SHOP), 1, "shipping 6 is above the available 5"),
        ("capacity", "restored", (FLOOD_1, MILL), 1, "available 6 (Mill, period summer"),
        ("promise", "flow", (FLOOD_2, 0, MILL_SHOP), 2, "delivery 9 is above the promised 8"),
        ("repair", "restored", (FLOOD_2, MILL), 3.1, "5.1 is above the lost 5"),
        ("repair", "restored", (CALM_2, MILL), 1, "above the lost 0"),
        ("not a number", "flow", (CALM_1, 0, MILL_NORTH), np.nan, "from Mill, to North"),
        ("not a number", "stock", (CALM_1, 0, MILL), INF, "site Mill"),
    ],
)
def test_a_changed_decision_is_caught(rule, decision, at, value, words):
    decisions = example_decisions()
    decisions[decision][at] = value
    assert any(v.rule == rule and words in v.message for v in violations(CASE, decisions))


@pytest.mark.parametrize(("least", "most"), [(2, 2), (0, 0)])
def test_limits_bind_both_ways(least, most):
    case = replace(CASE, limits=(Limit("depot", (NORTH, SOUTH), least, most),))
    assert rules(case, example_decisions()) == {"limits"}


def test_without_disruptions_delivery_lies_between_min_service_and_demand():
    case, decisions = without_the_flood()
    assert rules(case, decisions) == set()
    assert rules(changed(case, "customers", demand=varying(16.1)), decisions) == {"min_service"}
    assert rules(changed(case, "customers", demand=varying(7.9)), decisions) == {"demand"}
    assert rules(case, {**decisions, "level": 0.8}) == {"range"}


def test_single_source_binds_in_calm_states_only():
    case = changed(CASE, "customers", single_source=np.array([True]))
    assert rules(case, sent_directly(example_decisions(), FLOOD_2, 1)) == set()
    (violation,) = violations(case, sent_directly(example_decisions(), CALM_2, 1))
    assert str(violation) == "plan 1: single_source: Shop is served from Mill and North"


def test_min_flow_binds_on_the_single_source_lane_only():
    case = changed(CASE, "customers", single_source=np.array([True]))
    unused, used = varying(0, 0, 5, 0, 0), varying(0, 0, 0, 8.1, 0)
    assert rules(changed(case, "lanes", min_flow=unused), example_decisions()) == set()
    assert rules(changed(case, "lanes", min_flow=used), example_decisions()) == {"min_flow"}


def test_a_single_source_customer_served_nothing_needs_no_lane():
    case = changed(CASE, "customers", single_source=np.array([True]), min_service=np.zeros((1, 1)))
    case = changed(case, "lanes", min_flow=varying(0, 0, 5, 5, 5))
    assert rules(changed(case, "sites", min_rate=varying(0, 0, 0)), {"open": [1, 1, 0]}) == set()


def test_the_tolerance_is_one_millionth_of_the_terms():
    for share, expected in ((0.9e-6, set()), (1.1e-6, {"max_flow"})):
        case = changed(CASE, "lanes", max_flow=varying(8 * (1 - share), 9, 9, 9, 9))
        assert rules(case, example_decisions()) == expected


def test_fixed_terms_count_in_full_where_probabilities_sum_to_nearly_one():
    scenarios = (replace(CASE.scenarios[0], probability=1 - 1e-6),)
    case = replace(CASE, scenarios=scenarios, objectives=("emission_rate",))
    case = changed(case, "sites", fixed_emissions=each(1000, 0, 0))
    found = verify_plans(case, [plan_of(case, {"open": [1, 1, 0]})], [[0.0]])
    assert found[-1].message == "emission_rate is given as 0 but comes to 1000"


def test_a_violation_names_its_plan_across_batches(monkeypatch):
    monkeypatch.setattr("supplychain_cli.verify.plans.BATCH_CELLS", 100)
    case = example_case()
    plans = [plan_of(case, example_decisions())] * 10
    plans[7] = plan_of(case, sent_directly(example_decisions(), CALM_1, 3))
    found = verify_plans(case, plans, [[*VALUES.values()]] * 10)
    assert {(v.plan, v.rule) for v in found} == {(8, "min_flow"), (8, "objective")}


def test_dominance_and_duplicates_are_exact_and_follow_each_sense():
    values = np.array([[1, 0.5], [2, 0.9], [2, np.nextafter(0.9, 0)], [1, 0.5], [2 + 1e-12, 0.91]])
    found = front_violations(values, [1, -1])
    assert [(v.plan, v.rule) for v in found] == [(3, "dominated"), (4, "duplicate")]


@pytest.mark.parametrize("seed", range(25))
def test_both_readings_of_the_state_tree_agree(seed):
    case = networks.load(networks.random_case(seed))
    own, solvers = tree_of(case), state_tree(case)
    assert own.parent.tolist() == solvers.parent.tolist()
    assert own.probability == pytest.approx(solvers.probability)
    assert own.weight.sum() == pytest.approx(own.horizon)


def test_the_verifier_imports_none_of_the_solvers_arithmetic():
    imported = {
        node.module
        for path in Path(verify.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom)
    }
    ours = {name.partition(".")[2] for name in imported if name.startswith("supplychain_cli")}
    outside = {name for name in ours if not name.startswith("verify")}
    assert outside == {"errors", "model.arrays", "model.case"}


def test_every_component_file_is_listed():
    files = Path(components.__file__).parent.glob("[!_]*.py")
    assert len(components.COMPONENTS) == len([*files])
