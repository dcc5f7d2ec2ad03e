"""The decomposition against the whole MILP: no bound is false, and no plan infeasible."""

from dataclasses import replace
from itertools import count, product

import numpy as np
import pytest
from networks import PAPER_OBJECTIVES, load
from real_networks import EXTRAS, LATER_OBJECTIVES, PARTS
from solving import solve
from whole_milp import (
    SMALL,
    UNROUTED,
    answer,
    checked,
    ending,
    failing,
    judged,
    optimum,
    programs_for,
    question_of,
    scores_of,
    slack,
)

from bench.generate import Sizes, write_regional
from bench.national import Shape, national_case
from supplychain_cli.case.load import load_case
from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import Result
from supplychain_cli.model.network import network_of
from supplychain_cli.runs.verify import verify_plans
from supplychain_cli.settings import Settings
from supplychain_cli.solvers import programs as programs_module
from supplychain_cli.solvers.decomposition import operation, split
from supplychain_cli.solvers.decomposition.interchange import interchanges
from supplychain_cli.solvers.decomposition.operation import Aim
from supplychain_cli.solvers.decomposition.search import Search
from supplychain_cli.solvers.journal import Journal
from supplychain_cli.solvers.programs import Programs
from supplychain_cli.solvers.solve import solve_case

LINEAR = [name for name in PAPER_OBJECTIVES if name != "social"] + LATER_OBJECTIVES + ["water"]
FAILURES = {"unfinished": Result("cut_short"), "infeasible": Result("infeasible", bound=np.inf)}
ONE = question_of([1])
SEED = 7  # of a case with many choices


def feasible(first, **switches):
    """From this seed on, the first case that has choices and a plan, and its best first score."""
    for seed in count(first):
        programs = programs_for(seed, **SMALL | switches)
        if len(programs.columns.whole) > 1:
            best = optimum(programs, question_of(np.eye(len(programs.network.linear))[0]))[0]
            if np.isfinite(best):
                return programs, best


def search_of(programs):
    return Search(programs.posed, programs.posed.costs(np.ones(1)), programs.workers)


def assert_proves(programs, question, best, start=None):
    bound, value = checked(programs, question, best, start)
    if programs.columns.integer_operation:
        assert np.isfinite(bound)
    else:
        assert (bound, value) == pytest.approx((best, best), abs=slack(best))


@pytest.mark.parametrize(("number", "part"), list(enumerate([*PARTS, "single_source", *EXTRAS])))
def test_it_proves_the_optimum_with_each_component(number, part, monkeypatch):
    monkeypatch.setattr(split, "_FEWEST_COLUMNS", 40)
    programs, best = feasible(10 * number, **UNROUTED | {part: True}, objectives=["cost"])
    assert_proves(programs, ONE, best)


@pytest.mark.parametrize(("number", "name"), list(enumerate(LINEAR)))
def test_it_proves_the_optimum_of_each_objective(number, name):
    programs, best = feasible(200 + 10 * number, **UNROUTED, objectives=[name])
    assert_proves(programs, ONE, best)


@pytest.mark.parametrize("name", ["service", "site_count"])
def test_lanes_that_all_cost_the_same_mostly_stay_out_of_the_lp(tmp_path, name, monkeypatch):
    case = load_case(write_regional(tmp_path, Sizes(3, 30, 60, 1, 2, 1))).case
    search = search_of(Programs(network_of(replace(case, objectives=(name,)))))
    swaps, solve_lp = [], operation.best_swaps
    monkeypatch.setattr(operation, "best_swaps", lambda *x: swaps.append(len(x[1])) or solve_lp(*x))
    search.begin(Stop())
    best = {"service": -1.0, "site_count": search.values[search.posed.split.design].sum()}[name]
    assert search.costs.value(search.value) == pytest.approx(best)
    assert max(swaps) < 0.22 * len(search.values)


@pytest.mark.parametrize("seed", range(3))
def test_the_swaps_lp_costs_a_design_as_the_whole_lp_does(tmp_path, seed, monkeypatch):
    monkeypatch.setattr(operation, "_FEWEST_SWAPS", 1)
    monkeypatch.setattr(operation, "_SWAPS_PER_ROW", 0)
    programs = Programs(network_of(load(national_case("recipes", Shape(12, 40, 2, 3, seed)))))
    search = search_of(programs)
    costing, random = search.costing(search.posed.split), np.random.default_rng(seed)
    known = costing.repriced()
    for _ in range(3):
        design = 1.0 * (random.permutation(12) < 9)
        costed = costing.solve(design, costing.estimate(design, [known]), Aim(0.0), Stop())
        known = costed.prices
        whole = ONE.solve_lp(programs.fixed, Stop(), design.astype(int))[0].objective
        assert costed.feasible == np.isfinite(whole)
        if costed.feasible:
            bound = costing.estimate(design, [known]).total
            assert search.costs.value(np.array([costed.cost, bound])) == pytest.approx(whole, 1e-9)


def test_an_interchange_is_the_estimate_of_the_design_that_it_leads_to(tmp_path):
    search = search_of(Programs(network_of(load(national_case("base", Shape(8, 20, 1, 1))))))
    costing, design = search.costing(search.posed.split), np.arange(8) % 2.0
    known = costing.repriced()
    totals = interchanges(costing, known, design)
    for out, into in product([1, 3, 5, 7, 8], [0, 2, 4, 6, 8]):
        moved = np.append(design, 0.0)
        moved[[out, into]] = 0, 1
        assert totals[out, into] == pytest.approx(costing.estimate(moved[:8], [known]).total)


def test_exploring_finds_the_optimum_where_the_master_gives_up(monkeypatch):
    programs = Programs(network_of(load(national_case("base", Shape(14, 30, 1, 1)))))
    best = optimum(programs, ONE)[0]
    search = search_of(programs)
    search.begin(Stop())
    assert search.costs.value(search.value) > 1.01 * best
    search.benders._explore(20_000, lambda: search.costs.value(search.value) < best + 1e-3, Stop())
    assert search.costs.value(search.value) == pytest.approx(best)


def test_cost_at_risk_has_a_plan_long_before_its_proof():
    programs = programs_for(164, **UNROUTED)
    assert programs.network.case.objectives[0] == "cost_at_risk"
    told = answer(programs, question_of([1, 0]))[1]
    assert any(bound + slack(value) < value < np.inf for value, bound in told)


@pytest.mark.parametrize("capped", ["site_count", "emission_rate", "service", "cost_at_risk"])
def test_it_keeps_to_a_ceiling_that_its_start_breaks(capped):
    for seed in count(400):
        programs = programs_for(seed, **SMALL, **UNROUTED, objectives=["cost", capped])
        ends = [optimum(programs, question_of(axis))[1] for axis in np.eye(2)]
        if ends[0] is None or not len(programs.columns.whole):
            continue
        high, low = (scores_of(programs, plan)[1] for plan in ends)
        if high > low + 1e-3:
            break
    question = question_of([1, 0], [np.inf, (low + high) / 2])
    assert_proves(programs, question, optimum(programs, question)[0], start=ends[0])
    # Below the least, there is no plan to give.
    below = question_of([1, 0], [np.inf, low - 0.1 * (high - low)])
    assert checked(programs, below, np.inf, start=ends[1])[1] == np.inf


def test_its_claims_hold_after_any_number_of_rounds():
    programs, best = feasible(SEED, **UNROUTED, objectives=["cost"], timing=True, sizes=True)
    bounds = []
    for rounds in count():
        turns, search = count(), search_of(programs)
        search.begin(Stop())
        search.run(lambda turns=turns, rounds=rounds: next(turns) >= 3 * rounds, Stop())
        bounds.append(search.costs.value(search.bound))
        assert bounds[-1] <= best + slack(best)
        if search.values is not None:
            plan = search.posed.plan_of(search.values)
            assert not verify_plans(programs.network.case, [plan], scores_of(programs, plan)[None])
        if search.costs.value(search.value) - bounds[-1] <= slack(best):
            break
        assert rounds < 100
    assert bounds == sorted(bounds)
    assert bounds[0] < best - slack(best)


@pytest.mark.parametrize("failure", FAILURES)
@pytest.mark.parametrize("onwards", [False, True])
@pytest.mark.parametrize("routed", [False, True])
def test_a_solver_that_fails_on_its_nth_call_makes_no_bound_false(
    monkeypatch, failure, onwards, routed
):
    switches = UNROUTED | {"single_source": routed, "products": 1, "disruptions": False}
    programs, best = feasible(SEED, **switches, objectives=["cost"])
    calls = failing(monkeypatch, 0, None)
    answer(programs, ONE)
    for nth in np.unique(np.geomspace(1, len(calls), 8).astype(int)):
        failing(monkeypatch, nth, FAILURES[failure], onwards)
        found = answer(programs, ONE)
        monkeypatch.undo()
        judged(programs, ONE, best, *found)


class TestAWholeSolve:
    """Every case counts as large here."""

    @pytest.fixture(autouse=True)
    def large(self, monkeypatch):
        self.programs, self.best = feasible(SEED, **UNROUTED, objectives=["cost"], sizes=True)
        self.case = self.programs.network.case
        monkeypatch.setattr(programs_module, "SMALL", 0)

    def test_it_is_proven_and_the_same_for_any_jobs(self):
        alone, shared = (solve(self.case, jobs=jobs) for jobs in (1, 2))
        assert "decomposition" in alone.details["auto"]
        assert (alone.status, alone.details["bound"]) == ("optimal", 0)
        assert alone.values[0, 0] == pytest.approx(self.best)
        assert np.array_equal(alone.plans[0].value, shared.plans[0].value)

    def test_progress_shows_the_best_and_the_bound_as_they_close(self):
        seen = []
        solve_case(self.case, Settings(), Stop(), seen.append)
        bounds = [p.bound for p in seen if p.bound is not None]
        bests = [p.best for p in seen if p.best is not None]
        assert (bounds, bests) == (sorted(bounds), sorted(bests, reverse=True))
        assert bounds[0] < bounds[-1]
        assert (bounds[-1], bests[-1]) == pytest.approx((self.best, self.best))

    @pytest.mark.parametrize("status", ["interrupted", "time_limit"])
    def test_cut_short_it_has_a_true_bound_and_can_be_resumed(self, monkeypatch, status):
        stop, journal = Stop(), Journal()
        end = ending(monkeypatch, stop, status)
        cut = solve_case(self.case, Settings(), stop, lambda p: p.best and end(), journal)
        assert cut.status == status
        assert not verify_plans(self.case, cut.plans, cut.values)
        value, lowest = cut.values[0, 0], cut.details["dual_bound"]
        assert lowest < self.best <= value + slack(value)
        assert cut.details["bound"] == pytest.approx((value - lowest) / abs(value))
        resumed = solve_case(
            self.case, Settings(), Stop(), lambda _: None, Journal(journal.arrays())
        )
        assert any(key.startswith("cuts-") for key in journal.arrays())
        assert resumed.status == "optimal"
        assert np.array_equal(resumed.plans[0].value, solve(self.case).plans[0].value)


@pytest.mark.parametrize("seed", range(6))
def test_a_site_that_a_question_holds_open_counts_once(seed):
    programs = programs_for(seed, **SMALL, **UNROUTED, tight=True, objectives=["cost"])
    columns = programs.columns
    columns.lower[columns.whole[:1]] = 1.0
    best = optimum(programs, question := question_of([1.0]))[0]
    if len(columns.whole) and np.isfinite(best):
        assert checked(programs, question, best) == pytest.approx((best, best), rel=1e-5)
