"""The second paper's MOGA on flows: whole numbers, and no offspring that is infeasible."""

import networks
import numpy as np
import pytest
from solving import job_for, known_case, share, solve

from supplychain_cli.errors import InfeasibleError, NoPlanError
from supplychain_cli.runs.verify import verify_plans
from supplychain_cli.solvers.front import Front
from supplychain_cli.solvers.genetic.archive import Archive
from supplychain_cli.solvers.printed.coding import coding_of
from supplychain_cli.solvers.printed.moga import PrintedMogaGeneration, select
from supplychain_cli.solvers.printed.operators import PrintedOperators

FLOWS = {"algorithm": "moga", "genes": "flows", "polish": False}
OBJECTIVES = ["investment", "profit_rate", "emission_rate", "social", "systemic_impact"]


def shaped_case(seed):
    """Sparse or skipping lanes, limits, tight or no capacities, and fractions everywhere."""
    switches = {"disruptions": True, "scenarios": False, "storage": False, "minimums": False}
    case = networks.random_case(seed, products=1, objectives=OBJECTIVES, **switches)
    for table in ("sites", "customers", "lanes"):
        case[table] = [row for row in case[table] if "period" not in row]
    for row in case["customers"]:
        if row.get("min_service") == 1 or ("demand" in row and "product" in row and row["demand"]):
            row["demand"] = round(row["demand"])
    return networks.load(case)


@pytest.mark.parametrize("seed", range(60))
def test_no_offspring_is_infeasible(seed):
    case, rng = shaped_case(seed), np.random.default_rng(seed)
    job = job_for(case)
    coding = coding_of(job.network)
    operators = PrintedOperators(job, coding)
    broods = [operators.start(9, rng)]
    if not len(broods[0]):
        with pytest.raises(InfeasibleError, match="no feasible plan"):
            solve(case, algorithm="moga", population=4, generations=0, polish=False)
        return
    for _ in range(8):  # With no selection, nothing could weed out a faulty child.
        broods.append(operators.offspring(rng.permutation(broods[-1]), 0.9, 1.0, rng))
    genomes = np.concatenate(broods)
    plans, values = coding.scorer.plans(genomes), coding.scorer.score(genomes)[0] * case.signs
    assert verify_plans(case, plans, values) == []
    assert (genomes == np.round(genomes)).all()


def test_the_operators_vary_all_seven_blocks_and_nothing_at_a_chance_of_0():
    job, rng = job_for(known_case("disrupted")[0]), np.random.default_rng(0)
    coding = coding_of(job.network)
    operators = PrintedOperators(job, coding)
    parents = operators.start(40, rng)
    assert len(np.unique(parents, axis=0)) == 40
    assert (operators.offspring(parents, 0.0, 0.0, rng) == parents).all()
    for chances in ((1.0, 0.0), (0.0, 1.0)):
        changed = (operators.offspring(parents, *chances, rng) != parents).any(axis=0)
        assert [block.any() for block in np.split(changed, coding.at[1:])] == [True] * 7


def test_written_plans_are_whole_and_better_than_the_start():
    case, answers = known_case("disrupted")
    outcome = solve(case, population=60, generations=30, **FLOWS)
    layout = job_for(case).network.layout
    for plan in outcome.plans:
        promised = plan.block(layout.level) * case.customers.demand[0]
        assert promised == pytest.approx(np.round(promised), abs=1e-9)
        for name in ("open", "added", "added_recovery", "flow", "restored"):
            assert (plan.block(layout[name]) % 1 == 0).all()
    assert share(outcome.values, answers) > 1.2 * share(outcome.fronts[0], answers)


def test_only_dominated_members_give_way_and_only_to_the_archive():
    archive = Archive(Front((None, None), np.array([[1.0, 3], [3, 1]])), np.array([[7.0], [8]]), 9)
    scores = np.array([[1.0, 3], [2, 2], [1, 4], [4, 4]])
    parents = select(
        PrintedMogaGeneration(np.arange(4.0)[:, None], scores, archive), np.random.default_rng(0)
    )
    kept, others = np.split(np.sort(parents[:, 0]), 2)
    assert kept.tolist() == [0, 1]
    assert set(others) <= {7, 8}


def crossing(capacity):
    """Only A reaches X, so whatever A sends to Y may have to make way."""
    return networks.load(f"""
        objectives: [cost]
        sites: [{{name: A, capacity: {capacity}}}, {{name: B, capacity: 10}}]
        customers: [{{name: X, demand: 10, penalty: 9}}, {{name: Y, demand: 10, penalty: 9}}]
        lanes: [{{from: A, to: X, cost: 1}}, {{from: A, to: Y, cost: 1}},
          {{from: B, to: Y, cost: 2}}]
        disruptions: [{{name: fire, site: B, impact: 0.5, probability: 0.1}}]
    """)


def test_the_only_feasible_flows_are_found_from_any_start():
    job = job_for(crossing(10))
    coding = coding_of(job.network)
    genomes = PrintedOperators(job, coding).start(30, np.random.default_rng(0))
    assert genomes[:, coding.at.normal : coding.at.disrupted].tolist() == [[10, 0, 10]] * 30


def test_a_run_with_no_feasible_start_says_so():
    with pytest.raises(NoPlanError, match="no random design"):
        solve(crossing(9.5), population=4, generations=1, **FLOWS)
