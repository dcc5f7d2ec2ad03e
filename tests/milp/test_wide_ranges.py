"""Numbers that lie far apart get the true optimum, or no claim of proof."""

import re
import shlex
import threading
from dataclasses import replace
from types import SimpleNamespace

import highspy
import numpy as np
import pytest
import yaml
from networks import load
from solving import DATA, solve
from wide_cases import exact_optimum, trickle_case, wide_case

import supplychain_cli
from supplychain_cli.case.load import load_case
from supplychain_cli.control import Stop
from supplychain_cli.decide.refine import refine
from supplychain_cli.errors import InfeasibleError
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.matrix import Matrix
from supplychain_cli.runs.verify import verify_plans

SEARCH = {"algorithm": "nsga2", "population": 12, "generations": 2, "prove": True}


def assert_optimal(data, **settings):
    best, case = exact_optimum(data), load(data)
    if best is None:
        with pytest.raises(InfeasibleError, match="mends it"):
            solve(case, **settings)
        return
    outcome = solve(case, **settings)
    assert outcome.values[0, 0] == pytest.approx(float(best), rel=1e-6)
    assert outcome.status == "optimal" or outcome.gaps[0] == 0
    assert not verify_plans(case, outcome.plans, outcome.values)


@pytest.mark.parametrize("seed", range(30))
def test_exact_agrees_with_enumeration_in_fractions(seed):
    assert_optimal(wide_case(seed), algorithm="exact")


@pytest.mark.parametrize("seed", [52, 56, 119, 243])
def test_no_depot_is_opened_for_a_trickle_that_another_could_carry(seed):
    data = trickle_case(seed)
    best = exact_optimum(data)
    data["sites"][0]["status"] = "open"
    outcome = solve(load(data), algorithm="exact")
    assert (outcome.status, outcome.values[0, 0]) == ("optimal", pytest.approx(float(best), abs=1))


@pytest.mark.parametrize("seed", range(30, 40))
def test_the_polish_and_its_proof_agree_with_enumeration(seed):
    assert_optimal(wide_case(seed), **SEARCH)


@pytest.mark.parametrize("folder", sorted(DATA.glob("scale-*")), ids=lambda path: path.name)
def test_badly_scaled_cases_reach_their_optimum(folder):
    outcome = solve(load_case(folder).case)
    answer = yaml.safe_load((folder / "answers.yaml").read_text())["optimum"]["cost"]
    assert (outcome.status, outcome.values[0, 0]) == ("optimal", pytest.approx(answer, rel=1e-6))
    assert "one part in 10 million" in outcome.notes[-1]


@pytest.mark.parametrize("seed", range(40, 48))
def test_a_front_and_a_refined_plan_end_at_the_least_cost(seed, tmp_path):
    data = wide_case(seed)
    if (best := exact_optimum(data)) is None:
        data = wide_case(seed + 100)
        best = exact_optimum(data)
    for number, lane in enumerate(data["lanes"]):
        lane["emissions"] = 1 + (7 * number) % 5
    data["objectives"] = ["cost", "emission_rate"]
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(data))
    run = supplychain_cli.solve(tmp_path, tmp_path / "run", algorithm="exact", plans=5, jobs=1)
    assert run.values[:, 0].min() == pytest.approx(float(best), rel=1e-6)
    for row in (0, len(run.values) - 1):
        refined = refine(run, row, np.array([1.0, 0.0]), [], Stop())
        right = refined.values[0] == pytest.approx(float(best), rel=1e-6)
        assert (right and refined.proven) if row == 0 else (right or not refined.proven)


@pytest.mark.parametrize("large", [1e3, 1e9])
def test_a_tiny_conflict_beside_a_huge_demand_is_found_and_mended(large, tmp_path):
    data = {
        "objectives": ["cost"],
        "sites": [
            {"name": "Big", "kind": "plant", "status": "optional", "fixed_cost": 5},
            {"name": "Tiny", "kind": "plant", "status": "optional", "capacity": 0.0015},
        ],
        "customers": [
            {"name": name, "demand": demand}
            for name, demand in (("A", large), ("B", 0.001), ("C", 0.001))
        ],
        "lanes": [
            {"from": start, "to": end, "cost": 1}
            for start, end in (("Big", "A"), ("Tiny", "A"), ("Tiny", "B"), ("Tiny", "C"))
        ],
    }
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(data))
    with pytest.raises(InfeasibleError, match=r"capacity of Tiny by 0\.0005") as raised:
        solve(load_case(tmp_path).case)
    for options in re.findall(r"--set .*", str(raised.value)):
        assert solve(load_case(tmp_path, sets=shlex.split(options)[1::2]).case).status == "optimal"


def test_an_answer_that_fails_its_check_is_no_proof_and_names_the_values(monkeypatch):
    real = Highs.solve

    def too_low(self, *arguments):
        result = real(self, *arguments)
        return replace(result, bound=result.bound - 0.01 * abs(result.bound))

    monkeypatch.setattr(Highs, "solve", too_low)
    outcome = solve(load_case(DATA / "scale-wide-demand").case, algorithm="exact")
    assert outcome.status == "finished"
    assert re.search(r"too far apart: the demand of \w+ \(.*\) and the", outcome.notes[-1])


def knapsack():
    row = Matrix(np.array([0, 2]), np.arange(2), np.array([2.0, 3.0]), *np.array([[0.0], [4.0]]))
    model = Highs(row, np.zeros(2), np.ones(2), np.arange(2))
    model.set_costs(np.array([-1.0, -2.0]))
    return model


def test_a_run_that_returns_an_error_proves_nothing(monkeypatch):
    model = knapsack()
    assert model.solve(Stop()).objective == -2
    real = highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda h: (real(h), highspy.HighsStatus.kError)[1])
    result = model.solve(Stop())
    assert (result.status, result.values, result.bound) == ("cut_short", None, -np.inf)


def test_a_milp_that_is_left_behind_keeps_its_bound(monkeypatch):
    stop, released = Stop(), threading.Event()

    def hang(highs):
        event = SimpleNamespace(data_out=SimpleNamespace(mip_dual_bound=-2.5), interrupt=bool)
        for callback in highs.cbMipInterrupt.callbacks:
            callback(event)
        stop.interrupt.set()
        released.wait()

    monkeypatch.setattr(highspy.Highs, "run", hang)
    result = knapsack().solve(stop)
    released.set()
    assert (result.status, result.bound) == ("cut_short", -2.5)
