"""Whole trucks, contracts and single sources under the decomposition, against the whole MILP."""

from functools import cache

import numpy as np
import pytest
from networks import load
from whole_milp import checked, optimum, question_of, scores_of, slack

from bench.national import Shape, national_case
from supplychain_cli.control import Stop
from supplychain_cli.model.network import network_of
from supplychain_cli.runs.verify import verify_plans
from supplychain_cli.solvers.decomposition import posing
from supplychain_cli.solvers.decomposition.operation import Aim
from supplychain_cli.solvers.decomposition.optimum import decomposed
from supplychain_cli.solvers.decomposition.reversing import Reverser
from supplychain_cli.solvers.decomposition.search import Search
from supplychain_cli.solvers.decomposition.site_losses import with_losses
from supplychain_cli.solvers.programs import Programs

ONE = question_of([1])
TINY, SMALL = Shape(3, 6, 2, 2), Shape(6, 25, 3, 1, seed=2)
FEATURES = [
    "single",
    "trucks",
    "minloads",
    "discounts",
    "single+discounts+sizes",
    "minloads+timing",
]


def programs_of(features, shape=TINY):
    """Few depots, each with room for its share, and minima that bind."""
    data = national_case(features, shape)
    for site in data["sites"]:
        if site["name"].startswith("D"):
            site["capacity"] *= 15 // shape.depots
    for lane in data["lanes"]:
        if "min_weight" in lane:
            lane["min_weight"] *= 4
    return Programs(network_of(load(data)))


@cache
def solved(features):
    programs = programs_of(features)
    return programs, *optimum(programs, ONE)


def search_of(programs):
    return Search(programs.posed, programs.posed.costs(np.ones(1)), programs.workers)


def with_design(features, columns, values, shape=TINY):
    """The optimum with these columns of the program held."""
    programs = programs_of(features, shape)
    programs.columns.lower[columns] = programs.columns.upper[columns] = values
    return optimum(programs, ONE)[0]


@pytest.mark.parametrize("features", FEATURES)
def test_there_is_a_plan_before_any_search(features):
    programs = solved(features)[0]
    search = search_of(programs)
    search.begin(Stop())
    plan = programs.posed.plan_of(search.values)
    assert not verify_plans(programs.network.case, [plan], scores_of(programs, plan)[None])
    assert search.costs.value(search.value) == pytest.approx(scores_of(programs, plan)[0])


@pytest.mark.parametrize("features", FEATURES)
def test_the_plan_and_the_bound_close_in_on_the_optimum(features):
    programs, best, _ = solved(features)
    bound, value = checked(programs, ONE, best)
    assert value <= 1.002 * best
    assert bound >= 0.97 * best


def test_a_single_source_customer_is_one_demand():
    programs = solved("single")[0]
    assert [len(block.need) for block in programs.posed.split.blocks] == [6]


@pytest.mark.parametrize("features", ["trucks", "discounts", "minloads+timing", "discounts+sizes"])
def test_the_sites_losses_raise_a_cut_and_keep_it_below_each_design(features):
    shape = TINY if features == "trucks" else SMALL
    programs = programs_of(features, shape)
    search, split = search_of(programs), programs.posed.split
    search.begin(Stop())
    benders, costing = search.benders, search.benders.costing
    random, rises = np.random.default_rng(0), []
    designs = [benders.master.made_whole(benders.master.roomiest(Stop()))]
    for _ in range(2):
        benders.master._lp.set_costs(random.normal(size=len(split.design)))
        designs.append(benders.master.made_whole(benders.master.rounded(Stop())))
    columns = split.compact.column[split.design]
    truths = [with_design(features, columns, design, shape) for design in designs]
    for design in designs:
        point = 0.98 * design + 0.001 * split.upper
        costed = costing.solve(point, costing.estimate(point, benders.known), Aim(0.0), Stop())
        cut = with_losses(programs.posed.sites, search.by_column, costing, costed, Stop())[0]
        rises.append(cut.cost / sum(own.cost for own in costed.cuts) - 1)
        for other, truth in zip(designs, truths, strict=True):
            least = search.costs.value(cut.level + (cut.slope + benders.master.costs) @ other)
            assert least <= truth + slack(truth)
    assert max(rises) > 1e-5


class Counting(Stop):
    """It falls due once it has been asked so many times."""

    def __init__(self, deadline=np.inf, left=None, **flags):
        super().__init__(deadline, **flags)

    def due(self):
        Counting.left -= 1
        return Counting.left < 0


@pytest.mark.parametrize("features", ["single+discounts+sizes", "trucks"])
def test_stopped_at_any_point_the_plan_is_kept_and_the_bound_is_true(features):
    programs, best, _ = solved(features)
    values = []
    for asked in [0, *np.unique(np.geomspace(1, 400, 10).astype(int))]:
        Counting.left = asked
        values.append(checked(programs, ONE, best, stop=Counting())[1])
    assert values[0] == np.inf > values[-1]
    assert np.isfinite(values).tolist() == sorted(np.isfinite(values))


def test_with_no_budget_there_is_still_a_plan():
    programs = solved("discounts")[0]
    assert decomposed(programs, ONE, Stop(), None, 0, lambda *_: None).plan is not None


@pytest.mark.parametrize("features", ["base", "single"])
def test_each_choice_reversed_has_the_whole_milps_answer(features):
    programs, _, plan = solved(features)
    reverser = Reverser(programs, ONE, plan, Stop())
    split = programs.posed.split
    for column in split.compact.column[split.design].tolist():
        value = 1.0 - programs.fixed.values(plan)[column]
        truth = with_design(features, [column], value)
        for hasty in (True, False):
            found = reverser.ask(column, value, None, Stop(), hasty=hasty)
            reverser.pool()
            if found is None:
                assert truth == np.inf or (features == "single" and not hasty)
                continue
            assert programs.fixed.values(found.plan)[column] == value
            assert found.bound <= truth + slack(truth)
        assert found is None or scores_of(programs, found.plan)[0] == pytest.approx(truth)


def test_a_large_case_with_a_speck_of_demand_needs_no_lp_to_settle_its_plan(monkeypatch):
    data = national_case("base", Shape(10, 12, 2, 2))
    data["customers"][-1]["demand"] = 1e-5
    programs = Programs(network_of(load(data)))
    assert programs.fixed.negligible is not None
    assert decomposed(programs, ONE, Stop(), None, 0, lambda *_: None).plan is None
    monkeypatch.setattr(posing, "_MOST_SETTLED", 0)
    plan = decomposed(programs, ONE, Stop(), None, np.inf, lambda *_: None).plan
    assert scores_of(programs, plan)[0] == pytest.approx(optimum(programs, ONE)[0])
    assert not verify_plans(programs.network.case, [plan], scores_of(programs, plan)[None])
