"""The polish and the proof of gaps, against brute force and known optima."""

from dataclasses import replace
from functools import cache

import networks
import numpy as np
import pytest
from brute_force import BruteForce
from solving import job_for, known_case, share, solve

from supplychain_cli.control import Stop
from supplychain_cli.errors import InfeasibleError
from supplychain_cli.milp.highs import Highs, Result
from supplychain_cli.model.senses import SENSES, signs_of
from supplychain_cli.runs.verify import verify_plans
from supplychain_cli.solvers import prove as proving
from supplychain_cli.solvers.front import ranges_of, scored
from supplychain_cli.solvers.polish import polish as polishing
from supplychain_cli.solvers.programs import Programs

SHORT = {"population": 12, "generations": 2}
LINEAR = sorted(SENSES.keys() - {"social", "worst_distance"})  # that has tests of its own


@cache
def small_case(seed, *more_objectives):
    """A feasible random case with few designs, and its unpolished front."""
    for attempt in range(seed * 100, seed * 100 + 100):
        objectives = [*np.random.default_rng(attempt).permutation(LINEAR)[: 1 + seed % 3].tolist()]
        data = networks.random_case(
            attempt, objectives=[*objectives, *more_objectives], single_source=seed % 4 == 3
        )
        case = networks.load(data)
        if len(Programs(job_for(case).network).columns.whole) > 7:
            continue
        try:
            return case, solve(case, algorithm="nsga2", polish=False, plans=8, **SHORT)
        except InfeasibleError:
            continue
    raise AssertionError("no small feasible case")


def true_gaps(case, values):
    scores = values * signs_of(case.objectives)
    truth = BruteForce(job_for(case).network, ranges_of(scores))
    return np.array([truth.gap(score) for score in scores]) / len(case.objectives)


@pytest.mark.parametrize("listing", [True, False], ids=["designs listed", "a MILP per plan"])
@pytest.mark.parametrize("seed", range(16))
def test_stated_gaps_are_the_true_ones(seed, listing, monkeypatch):
    case, _ = small_case(seed)
    if not listing:
        monkeypatch.setattr(proving, "every_design", lambda program: None)
    outcome = solve(case, algorithm="moga", polish=False, prove=True, plans=8, **SHORT)
    truth = true_gaps(case, outcome.values)
    assert (outcome.gaps >= truth - 1e-6).all()
    assert outcome.gaps == pytest.approx(truth, abs=1e-5)


@pytest.fixture(scope="module")
def rough_front():
    case, _ = known_case("mixed")
    outcome = solve(case, algorithm="nsga2", polish=False, plans=6, **SHORT)
    return case, outcome, true_gaps(case, outcome.values)


@pytest.mark.parametrize("failing", [1, 2, 3, 5, 9])
def test_a_failed_solve_never_understates_a_gap(failing, rough_front, monkeypatch):
    case, outcome, truth = rough_front
    job, calls, real = job_for(case), iter(range(1, 10**6)), Highs.solve
    assert truth.max() > 0.01

    def flaky(*arguments):
        return Result("cut_short") if next(calls) % failing == 0 else real(*arguments)

    monkeypatch.setattr(Highs, "solve", flaky)
    gaps = proving.prove(job, Programs(job.network), scored(job.network, outcome.plans))
    assert not (gaps < truth - 1e-6).any()
    assert np.isnan(gaps).all() == (failing == 1)


@pytest.mark.parametrize("seed", range(16))
def test_polished_plans_are_feasible_efficient_and_no_worse(seed):
    social = ["social"] * (seed % 2)
    case, before = small_case(seed, *social)
    signs = signs_of(case.objectives)
    after = solve(case, algorithm="nsga2", plans=200, **SHORT)
    assert verify_plans(case, after.plans, after.values) == []
    margin = 1e-7 * np.maximum(np.abs(after.values).max(axis=0), 1)
    for score in before.values * signs:
        assert (after.values * signs <= score + margin).all(axis=1).any()

    network = job_for(case).network
    truth = BruteForce(network)
    optima = [truth.best(weights) for weights in np.eye(len(network.linear))]
    best = (after.values * signs).min(axis=0)[network.linear]
    assert best == pytest.approx(optima, rel=1e-6, abs=1e-6)
    if not social:
        assert true_gaps(case, after.values).max() <= 0.02


def test_a_gap_with_social_covers_what_the_polish_really_gains():
    case, _ = known_case("disrupted", ["investment", "profit_rate", "social"])
    before = solve(case, algorithm="moga", polish=False, prove=True, plans=6, **SHORT)
    after = solve(case, algorithm="moga", plans=12, **SHORT)
    old, new = (outcome.values * signs_of(case.objectives) for outcome in (before, after))
    gains = (old[:, None] - new[None]) / ranges_of(old)
    gained = np.where((gains >= -1e-9).all(axis=2), gains.mean(axis=2), 0).max(axis=1)
    assert gained.max() > 1e-4
    assert (before.gaps >= gained).all()


def test_neighbouring_designs_are_tried_where_all_are_too_many(monkeypatch):
    case, _ = known_case("mixed")
    monkeypatch.setattr(polishing, "every_design", lambda program: None)
    outcome = solve(case, algorithm="nsga2", plans=8, prove=True, **SHORT)
    assert outcome.details["polish"]["moved_to_another_design"] > 0
    assert outcome.gaps.max() <= 0.02


@pytest.mark.parametrize(("name", "least"), [("seasonal", 0.97), ("mixed", 0.96)])
def test_auto_reaches_the_reference_front(name, least):
    case, answers = known_case(name)
    outcome = solve(case, plans=700, prove=True, jobs=2)
    assert outcome.settings.algorithm == "nsga2"
    assert outcome.notes[0].startswith("auto chose nsga2")
    assert share(outcome.values, answers) >= least
    assert np.median(outcome.gaps) <= 0.001
    assert outcome.gaps.max() <= 0.02
    signs = signs_of(case.objectives)
    optima = [answers["optimum"][objective] for objective in case.objectives]
    assert (outcome.values * signs).min(axis=0) * signs == pytest.approx(optima, rel=1e-6, abs=1e-6)


def test_the_polish_and_the_proof_do_not_depend_on_the_jobs():
    case, _ = known_case("mixed")
    one, two = (solve(case, plans=120, prove=True, jobs=jobs, generations=5) for jobs in (1, 2))
    assert one.values.tobytes() == two.values.tobytes()
    assert one.gaps.tobytes() == two.gaps.tobytes()


def test_auto_does_not_mistake_a_short_front_for_a_failed_proof():
    outcome = solve(known_case("mixed", ["cost", "emission_rate"])[0], plans=4)
    assert outcome.details["bound"] > 0.02
    assert (outcome.settings.algorithm, outcome.details["efficient"]) == ("exact", True)


def test_auto_proves_one_objective_and_evolves_social():
    case, answers = known_case("mixed", ["cost"])
    outcome = solve(case)
    assert (outcome.status, outcome.settings.algorithm) == ("optimal", "exact")
    assert outcome.values[0, 0] == pytest.approx(answers["optimum"]["cost"], rel=1e-6)
    social = solve(known_case("disrupted", ["social"])[0], **SHORT)
    assert (social.status, social.settings.algorithm, len(social.plans)) == ("finished", "nsga2", 1)


def magnified(data, factor):
    quantities = {"capacity", "storage", "initial_stock", "min_rate", "max_rate", "max_expansion"}
    quantities |= {"demand", "min_flow", "max_flow", "available", "max_added", "fixed_cost"}
    if isinstance(data, list):
        return [magnified(item, factor) for item in data]
    if isinstance(data, dict):
        return {k: v * factor if k in quantities else magnified(v, factor) for k, v in data.items()}
    return data


@pytest.mark.parametrize("factor", [1e-3, 1e6, 1e8])
@pytest.mark.parametrize("seed", [1039, 1047, 1062, 1072, 1084, 1099])
def test_the_unit_of_goods_leaves_no_rounding_in_a_plan(seed, factor):
    case = networks.load(magnified(networks.random_case(seed), factor))
    outcome = solve(case, algorithm="moga", population=16, generations=4, plans=10)
    assert verify_plans(case, outcome.plans, outcome.values) == []
    assert np.isfinite(outcome.details["bound"])


def test_a_solution_that_has_drifted_off_its_rows_is_worked_out_afresh(monkeypatch):
    truth = BruteForce(job_for(known_case("mixed")[0]).network)
    model, weights, run = truth.lp, np.ones(len(truth.spread)), Highs._run_lp
    assert model.fix(truth.designs[0])
    drifts = [1 + 1e-6]

    def drifting(self, stop):
        result = run(self, stop)
        return replace(result, values=result.values * drifts.pop()) if drifts else result

    clean = model.minimise(weights, Stop()).values
    assert model.program.matrix.excess(clean * drifts[0]) > 1e-6
    monkeypatch.setattr(Highs, "_run_lp", drifting)
    assert model.program.matrix.excess(model.minimise(weights, Stop()).values) < 1e-9
    assert not drifts
