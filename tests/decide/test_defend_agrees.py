"""On random cases, each figure agrees with solving the changed case from nothing."""

import os
from dataclasses import replace

import numpy as np
import pytest
import yaml
from cold_milp import Cold
from networks import DUMPER
from real_networks import real_case

from supplychain_cli import load_case, solve
from supplychain_cli.case.inputs import Changes
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.evaluate import changed_case, evaluate
from supplychain_cli.decide.defend.samples import Noise, demand_factors
from supplychain_cli.decide.defend.stress import stress
from supplychain_cli.decide.defend.subject import subject_of
from supplychain_cli.decide.defend.why import why
from supplychain_cli.errors import InfeasibleError
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.plan import layout_of
from supplychain_cli.runs.folder import Destination
from supplychain_cli.runs.verify import verify_run

SEEDS = range(*map(int, os.environ.get("SEEDS", "0 8").split()))
OBJECTIVES = (["cost"], ["emission_rate", "cost"], ["profit_rate"])


def near(value, size=0.0):
    return pytest.approx(value, rel=2e-6, abs=1e-4 + 2e-6 * abs(size))


class Solved:
    def __init__(self, seed, folder):
        objectives = OBJECTIVES[seed % 3]
        self.objective, self.path = objectives[-1], folder / "case.yaml"
        case = real_case(seed, objectives=objectives, trips=seed % 10 == 9)
        self.path.write_text(yaml.dump(case, Dumper=DUMPER, sort_keys=False))
        self.run = solve(self.path, folder / "run", algorithm="exact", plans=3, jobs=1)
        self.subject = subject_of(self.run, (self.run.front.num_rows + 1) // 2)

    def cold(self, *sets, case=None):
        case = case or load_case(self.path, sets=sets).case
        return Cold(case, self.subject.plan, layout_of(self.run.case))


@pytest.fixture(scope="module", params=SEEDS)
def solved(request, tmp_path_factory):
    try:
        return Solved(request.param, tmp_path_factory.mktemp("case"))
    except InfeasibleError:
        pytest.skip("this case has no plan")


@pytest.mark.parametrize("change", ["customers.demand=x0.7", "customers.demand=x2.5"])
def test_evaluate(solved, change, tmp_path):
    changes, name = Changes(sets=(change,)), solved.objective
    loaded, out = changed_case(solved.run, changes), Destination(tmp_path / "out", False)
    found = evaluate(solved.subject, loaded, changes, Effort(), out)
    assert found.proven
    assert found.before == solved.subject.values | {"unmet": 0}
    sign, rerouted = solved.run.case.signs[-1], solved.cold().rerouted(name)[1]
    assert found.before[name] - sign * found.rerouting_gain == near(rerouted)
    if (expected := solved.cold(change).rerouted(name)) is None:
        assert found.lifted
    else:
        assert (found.values["unmet"], found.values[name]) == near(expected)
        assert not found.lifted
    assert bool(found.out) == (not found.lifted and not found.values["unmet"])
    assert not found.out or verify_run(out.path) == []


def test_stress(solved):
    found, case = stress(solved.subject, Effort(), noise := Noise(0.4, 3, 5)), solved.run.case
    name, sign = solved.objective, case.signs[-1]
    base = solved.subject.values[name]
    assert found.proven
    assert len(found.sites) == solved.subject.built.choices.opened.sum()
    freed = case.customers.single_source | np.isfinite(case.customers.max_sources)
    for row in found.sites:
        sets = [
            f"sites.{row.site}.{field}=0" for field in ("initial_stock", "min_rate", "max_rate")
        ]
        sets += ["customers.single_source=false", "customers.max_sources=unlimited"]
        lost = load_case(solved.path, sets=sets).case
        site, lanes = case.sites.name.index(row.site), lost.lanes
        gone = (lanes.origin == site) | (lanes.destination == site)
        owed = ~gone & ~np.isin(lanes.destination - len(case.sites.name), np.flatnonzero(freed))
        least = {field: getattr(lanes, field) * owed for field in ("min_flow", "min_weight")}
        lanes = replace(lanes, max_flow=np.where(gone, 0.0, lanes.max_flow), **least)
        cold = solved.cold(case=replace(lost, lanes=lanes))
        if (expected := cold.rerouted(name)) is None:
            assert row.lifted
            continue
        assert not row.lifted
        assert row.unmet == near(expected[0])
        assert row.extra == near(sign * (expected[1] - base), base)
        assert row.time_to_survive == cold.periods_survived()

    draws = []
    for factors in demand_factors(noise, len(case.customers.name)):
        customers = replace(case.customers, demand=case.customers.demand * factors)
        draws.append(solved.cold(case=replace(case, customers=customers)).rerouted(name))
    if None not in draws:
        assert found.samples.unmet["mean"] == near(np.mean(draws, axis=0)[0])
        assert name != "cost" or found.samples.cost["p50"] == near(np.median(draws, axis=0)[1])


@pytest.mark.parametrize("decomposed", [False, True])
def test_why(solved, decomposed, monkeypatch):
    if decomposed:
        monkeypatch.setattr("supplychain_cli.solvers.programs.SMALL", 0)
        monkeypatch.setattr("supplychain_cli.solvers.oracle._MIDDLING", 0)
    found, case, name = why(solved.subject, Effort()), solved.run.case, solved.objective
    others, sign = dict(solved.subject.values), case.signs[-1]
    own = others.pop(name)
    assert found.proven
    assert len(found.sites) == case.sites.optional.sum()
    for row in found.sites:
        cold = Cold(case)
        site = cold.network.model[OPEN].at["site"] == case.sites.name.index(row.site)
        cold.fix(OPEN, not row.open, site)
        best = cold.best(name, others)
        assert bool(row.worse_in) == (best is None and row.extra is not None)
        best = cold.best(name) if best is None else best
        assert row.extra == (None if best is None else near(sign * (best - own), own))

    base = solved.cold().rerouted(name)[1]
    worths = {row.site: row.worth for row in found.bottlenecks if row.field == "capacity"}
    for site in np.flatnonzero(
        np.isfinite(case.sites.capacity) & solved.subject.built.choices.opened
    ):
        sized = case.sizes is not None and site in case.sizes.site
        if not sized and np.isnan(case.sites.capacity_by_stage[..., site]).all():
            called = case.sites.name[site]
            raised = solved.cold(f"sites.{called}.capacity={case.sites.capacity[site] + 1}")
            assert worths.get(called, 0) == near(sign * (base - raised.rerouted(name)[1]), base)
