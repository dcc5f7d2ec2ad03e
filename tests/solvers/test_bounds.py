"""Every run's bound holds against exact optima: the sweep's, and a genetic search's."""

import json
from dataclasses import replace

import numpy as np
import pytest
from command_line import supplychain
from solving import job_for, run_of, solve
from whole_milp import (
    SMALL,
    UNROUTED,
    ending,
    failing,
    lead_over,
    optimum,
    programs_for,
    question_of,
    scores_of,
    slack,
)

from supplychain_cli.account.proof import answers_of
from supplychain_cli.control import Stop, unobserved
from supplychain_cli.decide.certainty import certainty_of
from supplychain_cli.milp.highs import Result
from supplychain_cli.runs.formats import at_most
from supplychain_cli.runs.verify import verify_plans
from supplychain_cli.settings import Settings
from supplychain_cli.solvers import programs as programs_module
from supplychain_cli.solvers.bounds import gap_of, lead_note
from supplychain_cli.solvers.decomposition import sweep as sweep_module
from supplychain_cli.solvers.front import ranges_of, simplex_points
from supplychain_cli.solvers.journal import Journal
from supplychain_cli.solvers.solve import solve_case
from supplychain_cli.studies.summary import read_finished
from supplychain_cli.studies.trial import TrialResult

SEED = 7
WEAK = {"population": 6, "generations": 1, "plans": 4, "polish": False}


def programs_with(*objectives):
    return programs_for(SEED, **SMALL, **UNROUTED, sizes=True, objectives=objectives)


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(programs_module, "SMALL", 0)


@pytest.fixture(params=["small", "large"])
def any_size(request):
    if request.param == "large":
        request.getfixturevalue("large")


def largest_lead(programs, outcome):
    """Over the front, of the exact optima of some weightings."""
    network, count = programs.network, len(programs.network.linear)
    assert not verify_plans(network.case, outcome.plans, outcome.values)
    front, leads = outcome.values * network.signs, []
    for weights in [*np.eye(count), *simplex_points(count, 5)]:
        plan = optimum(programs, question_of(weights / ranges_of(front)))[1]
        leads.append(lead_over(front, scores_of(programs, plan)))
    return max(leads)


@pytest.mark.parametrize(
    "objectives", [("cost", "emission_rate"), ("service", "cost", "site_count")]
)
def test_a_sweeps_front_verifies_and_its_bound_holds(large, objectives):
    programs = programs_with(*objectives)
    outcome = solve(programs.network.case, plans=20)
    assert "sweep" in outcome.details["auto"]
    assert outcome.status == "finished"
    assert largest_lead(programs, outcome) <= outcome.details["bound"] + 1e-6
    assert outcome.details["bound"] < (0.1 if len(objectives) == 2 else 0.5)
    assert lead_note(outcome.details["bound"]) in outcome.notes


def test_nsga2_takes_over_if_a_sweep_misses_an_end(large, monkeypatch):
    programs, solve_one = programs_with("cost", "emission_rate"), sweep_module._Sweeper.solve

    def no_time_for_emissions(sweeper, task):
        late = replace(sweeper, stop=sweeper.stop.after(0))
        return solve_one(late if task.weights[1] else sweeper, task)

    monkeypatch.setattr(sweep_module._Sweeper, "solve", no_time_for_emissions)
    outcome = solve(programs.network.case, plans=10, polish=False)
    assert outcome.settings.algorithm == "nsga2"
    cheapest = optimum(programs, question_of([1, 0]))
    assert outcome.values[:, 0].min() == pytest.approx(cheapest[0])
    assert outcome.values[:, 1].min() < scores_of(programs, cheapest[1])[1]
    assert largest_lead(programs, outcome) <= outcome.details["bound"] + 1e-6


def test_a_sweep_is_the_same_for_any_jobs(large):
    case = programs_with("cost", "emission_rate").network.case
    alone, shared = (solve(case, jobs=jobs, plans=10) for jobs in (1, 2))
    assert np.array_equal(alone.values, shared.values)
    assert alone.details == shared.details


@pytest.mark.parametrize("status", ["interrupted", "time_limit"])
def test_a_sweep_that_is_cut_short_has_a_bound_and_can_be_resumed(large, monkeypatch, status):
    programs, settings = programs_with("cost", "emission_rate"), Settings(plans=10)
    case, stop, journal = programs.network.case, Stop(), Journal()
    end = ending(monkeypatch, stop, status)
    cut = solve_case(case, settings, stop, lambda p: p.done >= 2 and end(), journal)
    assert cut.status == status
    assert largest_lead(programs, cut) <= cut.details["bound"] + 1e-6

    whole, searches, begin = solve(case, plans=10), [], sweep_module.Search.begin
    monkeypatch.setattr(sweep_module.Search, "begin", lambda *x: searches.append(x) or begin(*x))
    resumed = solve_case(case, settings, Stop(), unobserved, Journal(journal.arrays()))
    assert np.array_equal(resumed.values, whole.values)
    assert resumed.details == whole.details
    assert len(searches) == whole.details["weightings"] - 2


@pytest.mark.parametrize("failure", [Result("cut_short"), Result("infeasible", bound=np.inf)])
def test_a_solver_that_fails_makes_no_floor_of_a_sweep_false(monkeypatch, failure):
    programs = programs_with("cost", "emission_rate")
    for nth in (1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144):
        failing(monkeypatch, nth, failure, onwards=True)
        found = sweep_module.sweep(job_for(programs.network.case, plans=5), programs)
        monkeypatch.undo()
        for weights, least in found.floors:
            best = optimum(programs, question_of(weights))[0]
            assert least <= best + slack(best)


@pytest.mark.parametrize("algorithm", ["nsga2", "moga"])
@pytest.mark.parametrize("name", ["cost", "service"])
def test_a_search_for_one_objective_has_a_true_gap(any_size, algorithm, name):
    programs = programs_with(name)
    sign, best = programs.network.signs[0], optimum(programs, question_of([1]))[0]
    outcome = solve(programs.network.case, algorithm=algorithm, **WEAK)
    value, limit = outcome.values[0, 0], outcome.details["dual_bound"]
    assert best - 0.5 * abs(best) <= sign * limit <= best + slack(best)
    assert outcome.details["bound"] == pytest.approx(abs(value - limit) / abs(value), abs=1e-9)
    assert outcome.status == "finished"


@pytest.mark.parametrize("algorithm", ["nsga2", "moga"])
@pytest.mark.parametrize("polish", [False, True])
def test_a_search_for_a_front_has_a_true_bound(any_size, algorithm, polish):
    programs = programs_with("service", "cost")
    outcome = solve(programs.network.case, algorithm=algorithm, **WEAK | {"polish": polish})
    assert largest_lead(programs, outcome) <= outcome.details["bound"] + 1e-6 < np.inf
    assert "dual_bound" not in outcome.details


@pytest.mark.parametrize("objectives", [("social",), ("social", "cost"), ("cost", "social")])
def test_no_better_search_refutes_a_bound_with_social(any_size, objectives):
    programs = programs_for(SEED, **SMALL, **UNROUTED, zones=True, objectives=objectives)
    case, signs = programs.network.case, programs.network.signs
    weak = solve(case, algorithm="nsga2", **WEAK)
    rivals = solve(case, algorithm="nsga2", population=12, generations=4, plans=8).values * signs
    if len(objectives) == 1:
        assert weak.details["dual_bound"] * signs[0] <= rivals.min() + 1e-9
    else:
        lead = max(lead_over(weak.values * signs, scores) for scores in rivals)
        assert lead <= weak.details["bound"] + 1e-6
    assert np.isfinite(weak.details["bound"])


def test_a_stated_bound_is_never_rounded_in_its_favour():
    network = programs_with("cost").network
    assert "1.24%" in lead_note(0.012341)
    assert "1.24%" in gap_of(network, 1e6, 1e6 - 12341)[1]


@pytest.mark.parametrize("objectives", ["cost", "cost,service"])
def test_every_view_of_a_search_gives_its_bound_and_claims_no_proof(tmp_path, objectives):
    case, out = programs_with(*objectives.split(",")).network.case, tmp_path / "run"
    run = run_of(case, {"algorithm": "nsga2", **WEAK}, out=out)
    bound, answers = run.record["bound"], answers_of(certainty_of(run, 1))
    assert bound > 0
    view = json.loads(supplychain("show", out, "--json").output)
    assert (view["bound"], view["dual_bound"]) == (bound, run.record.get("dual_bound"))
    text = " ".join(supplychain("show", out).output.split())
    assert str(answers[-1]) in text
    assert "," not in objectives or f"more than {at_most(bound)} of the range" in text
    assert "by more than" in answers[-1].claim
    assert answers[-1].verdict not in ("Proven", "Complete")
    assert read_finished(TrialResult(None, out, "done")).bound == bound
