"""The first paper's tables."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from supplychain_cli.decide.indicators import hypervolumes
from supplychain_cli.model.plan import layout_of
from supplychain_cli.model.senses import signs_of
from supplychain_cli.papers.comparison import (
    NAMES,
    SEEDS,
    Caption,
    ComparisonRow,
    compared,
    course_table,
)
from supplychain_cli.papers.exhibits import CAVEAT, Cell, PaperTable
from supplychain_cli.papers.experiments import FIRST, FIRST_OBJECTIVES, OWN, POLISHED, PRINTED
from supplychain_cli.papers.first.quantities import LABELS, PAPERS_DIVISOR, plan_of, ranges_of
from supplychain_cli.papers.published import published
from supplychain_cli.papers.results import PaperRuns
from supplychain_cli.runs.front import balanced_row
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.runs.read import Run

RANGE_NOTES = {
    "service": "Our f3 is the paper's equation 3, which cannot pass 12, and our average is f3 / 12."
    " The published f3 is on another scale, so only the averages can be compared. ",
    "flexibility": f"The average is f4 / {PAPERS_DIVISOR}, which is the paper's divisor. ",
}


def first_tables(results: PaperRuns) -> list[PaperTable]:
    case = results.first(OWN).case
    plants = np.flatnonzero(case.sites.source)
    costs = case.spread(case.sites.unit_cost)
    demands = case.spread(case.customers.demand)
    inputs = [
        (1, "production_cost", "production costs, rmu a ton", "Plant", costs[:, :, plants]),
        (2, "demand", "demand, tons a week", "Zone", demands),
    ]
    tables = []
    for number, key, title, node, ours in inputs:
        rows: list[list[Cell]] = []
        for n, m, v in np.ndindex(ours.shape):
            period = case.stages[n].period + 1
            scenario = case.stages[n].scenario + 1
            theirs = published()["first"][key][f"{period} {scenario}"][m][v]
            rows.append([period, scenario, m + 1, v + 1, theirs, float(ours[n, m, v])])
        columns = ("Period", "Scenario", "Product", node, "Published", "Ours")
        note = "These are inputs, and the only ones that the paper prints."
        tables.append(
            PaperTable(f"paper1_table{number}", f"Table {number}: {title}", columns, rows, note)
        )
    ranges = [_range(results, name, number) for number, name in enumerate(FIRST_OBJECTIVES, 3)]
    courses = [course_table(results, FIRST, "paper1"), _generations(results)]
    return [*tables, *ranges, *courses, _plan(results), _variables(results)]


def _volumes_by_generation(results: PaperRuns) -> tuple[dict[int, float], float]:
    """Each generation's hypervolume and the polished front's, on one scale."""
    runs = results.generations()
    signs = signs_of(FIRST_OBJECTIVES)
    fronts = [run.values * signs for run in (*runs.values(), results.first(POLISHED))]
    *each, polished = hypervolumes(fronts).each
    return dict(zip(runs, each, strict=True)), polished


def _range(results: PaperRuns, objective: str, number: int) -> PaperTable:
    rows = [quantity.row(results) for quantity in ranges_of(results, objective)]
    title = f"Table {number}: the range of {objective.replace('_', ' ')} on the front"
    note = f"{RANGE_NOTES.get(objective, '')}{SEEDS} {CAVEAT}"
    return compared(FIRST, Caption(f"paper1_table{number}", title, note), ("Measure", "End"), rows)


def _generations(results: PaperRuns) -> PaperTable:
    volumes, polished = _volumes_by_generation(results)
    fronts = [(str(n), run, volumes[n]) for n, run in results.generations().items()]
    fronts.append((f"{max(volumes)}, polished", results.first(POLISHED), polished))
    signs = signs_of(FIRST_OBJECTIVES)
    rows: list[list[Cell]] = [
        [label, len(run.values), volume, *((run.values * signs).min(axis=0) * signs).tolist()]
        for label, run, volume in fronts
    ]
    rows.append(["Proven optimum", None, None, *(results.optimum(FIRST, o) for o in LABELS)])
    columns = (
        "Generation",
        "Plans",
        "Hypervolume",
        *(f"Best {name.replace('_', ' ')}" for name in LABELS),
    )
    note = (
        "Seed 0. Each front holds the best plans met up to that generation, thinned to the size of "
        "the population. Hypervolumes are on one scale. Generation 0 is good already, since every "
        "individual is routed by a network simplex and some are aimed at one objective."
    )
    return PaperTable(
        "paper1_generations", "Our front at successive generations", columns, rows, note
    )


def _plan(results: PaperRuns) -> PaperTable:
    rows = [quantity.row(results) for quantity in plan_of(results)]
    chosen = {
        kind: run.front.slice(balanced_row(run.values, run.case.signs), 1).to_pylist()[0]
        for kind in (PRINTED, OWN, POLISHED)
        if (run := results.runs.get((FIRST, kind)))
    }
    for label, column in (("Warehouses", "open_sites"), ("Plan in its run", "plan")):
        rows.append(
            ComparisonRow((label,), None, {kind: [plan[column]] for kind, plan in chosen.items()})
        )
    note = (
        "Each objective is scaled to its range on the front, and the least sum wins. Each proven "
        f"optimum is of that objective alone. The published f3 is on another scale. {SEEDS} The "
        f"last two rows are of seed 0. {CAVEAT}"
    )
    title = "Table 7: the plan with equal weights"
    return compared(FIRST, Caption("paper1_table7", title, note), ("Objective",), rows)


def _variables(results: PaperRuns) -> PaperTable:
    names = NAMES[FIRST] | {PRINTED: "As printed"}
    runs = {name: run for kind, name in names.items() if (run := results.runs.get((FIRST, kind)))}
    rows = [
        [f"X{number}", *each[0][:-1], *(decision[-1] for decision in each)]
        for number, each in enumerate(zip(*map(_decisions, runs.values()), strict=True), 1)
    ]
    columns = ("Variable", "Decision", "Product", "Site", "To", "Period", "Scenario")
    note = (
        "Seed 0. Numbered in the paper's blocks: warehouses, production, the three tiers' flows, "
        "and their stocks. Rates are in tons a week and stocks in tons. The published values "
        "are in an appendix that the available copy lacks."
    )
    title = f"The {len(rows)} variables of Table 7's plan"
    return PaperTable("paper1_variables", title, (*columns, *runs), rows, note)


def _decisions(run: Run) -> Iterator[list[Cell]]:
    """Within a block, by product, then site or lane, then state."""
    case = run.case
    (plan,) = plans_of(run, [balanced_row(run.values, run.case.signs) + 1])
    layout = layout_of(case)
    names = case.node_names
    lanes = case.lanes
    for site in np.flatnonzero(case.sites.optional):
        opened = round(plan.block(layout.open)[site])
        yield ["open", None, names[site], None, None, None, opened]
    kinds = np.array(case.sites.kind)
    tiers = list(dict.fromkeys(case.sites.kind))
    blocks = [("production", layout.intake, case.sites.source)]
    blocks += [("flow", layout.flow, kinds[lanes.origin] == tier) for tier in tiers]
    blocks += [("stock", layout.stock, kinds == tier) for tier in tiers]
    for decision, block, members in blocks:
        values = plan.block(block)
        for (m, good), v, (n, stage) in product(
            enumerate(case.products), np.flatnonzero(members), enumerate(case.stages)
        ):
            ends: tuple[str, str | None] = (
                (names[v], None)
                if decision != "flow"
                else (names[lanes.origin[v]], names[lanes.destination[v]])
            )
            state = (stage.period + 1, stage.scenario + 1)
            yield [decision, good, *ends, *state, float(values[n, m, v])]
