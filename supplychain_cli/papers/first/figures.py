"""The first paper's figures."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.plan import layout_of
from supplychain_cli.papers.comparison import READ
from supplychain_cli.papers.drawing import COLOURS
from supplychain_cli.papers.exhibits import CAVEAT, PaperFigure
from supplychain_cli.papers.experiments import FIRST, FIRST_OBJECTIVES, OWN, POLISHED, PRINTED
from supplychain_cli.papers.first.quantities import LABELS
from supplychain_cli.papers.plots.chart import (
    ACROSS,
    BLACK,
    BLUE,
    GREEN,
    GREY,
    PALE,
    SKY,
    VERMILION,
    Band,
    Chart,
    Curve,
    Panel,
    TextBox,
)
from supplychain_cli.papers.published import published
from supplychain_cli.papers.results import PaperRuns, columns_of
from supplychain_cli.runs.front import balanced_row
from supplychain_cli.runs.generations import read_populations
from supplychain_cli.runs.plans import plans_of

AGAINST_COST = (
    ("Flow time, Mt × h", 1e6),
    ("Share of demand met", 1),
    ("Flexibility, 1,000 t", 1e3),
)
Cloud = tuple[Floats, str, str]  # plans' values, their colour and their label


def first_figures(results: PaperRuns) -> list[PaperFigure]:
    ranges = [
        PaperFigure(
            f"paper1_figure{number}",
            f"Figure {number}: the range of {name.replace('_', ' ')}",
            partial(_range, results, name),
            "On the left, the whole population of the search as printed, feasible or not. On the "
            f"right, each seed's last front. {CAVEAT}",
        )
        for number, name in enumerate(FIRST_OBJECTIVES, 4)
    ]
    return [
        PaperFigure(
            "paper1_figure1",
            "Figure 1: the tiers, with the flows of Table 7's plan",
            partial(_network, results),
            "A lane's width is its mean flow of both products, on one scale.",
        ),
        PaperFigure(
            "paper1_figure2",
            "Figure 2: periods and scenarios",
            partial(_tree, results),
            "The paper does not say which state leads to which. Here a scenario continues itself.",
            2.4,
        ),
        *ranges,
        PaperFigure(
            "paper1_figures10_14",
            "Figures 10 to 14: the search as printed at successive generations",
            partial(_printed_generations, results),
            "The whole population, over our last front. An individual that breaks a constraint can "
            "deliver more than the demand. The paper inverts the last two objectives.",
            5.4,
        ),
        PaperFigure(
            "paper1_generations",
            "Our fronts at successive generations",
            partial(_generations, results),
            "Our search, and in the last column polished. Each row shares its axes.",
            5.4,
        ),
    ]


def _populations(results: PaperRuns) -> dict[int, Floats]:
    return next(map(read_populations, results.fronts(FIRST, PRINTED)), {})


def _network(results: PaperRuns) -> Chart:
    case = results.first(OWN).case
    kinds = [*case.sites.kind, *["zone"] * len(case.customers.name)]
    tiers = list(dict.fromkeys(kinds))
    x = np.array([tiers.index(kind) for kind in kinds])
    y = np.array([(kinds.count(k) - 1) / 2 - kinds[:n].count(k) for n, k in enumerate(kinds)])
    boxes = [TextBox(*node) for node in zip(x, y, case.node_names, strict=True)]
    weights = [stage.probability * case.periods[stage.period].duration for stage in case.stages]
    panels = []
    for kind, title in READ.items():
        lanes = []
        for run in results.fronts(FIRST, kind)[:1]:
            (plan,) = plans_of(run, [balanced_row(run.values, case.signs) + 1])
            flows = np.average(plan.block(layout_of(case).flow).sum(axis=1), 0, weights)
            for *ends, flow in zip(case.lanes.origin, case.lanes.destination, flows, strict=True):
                lanes.append(Curve(x[ends], y[ends], COLOURS[kind], width=flow / 80, opacity=0.7))
        panels.append(Panel(lanes, title, boxes=boxes))
    return Chart([panels], diagram_margins=(0.3, 0.3))


def _tree(results: PaperRuns) -> Chart:
    case = results.first(OWN).case
    demands = case.spread(case.customers.demand).sum(axis=(1, 2))
    places = [(s.period, 0.5 - s.scenario if s.parent >= 0 else 0) for s in case.stages]
    branches = []
    boxes = []
    for stage, (x, y), demand in zip(case.stages, places, demands, strict=True):
        if stage.parent >= 0:
            from_x, from_y = places[stage.parent]
            branches.append(Curve([from_x, x], [from_y, y], BLUE))
        text = (
            f"Period {stage.period + 1}, scenario {stage.scenario + 1}\n"
            f"probability {stage.probability:g}\ndemand {demand:,.0f} t a week"
        )
        boxes.append(TextBox(x, y, text))
    return Chart([[Panel(branches, boxes=boxes)]], diagram_margins=(0.4, 0.5))


def _range(results: PaperRuns, objective: str) -> Chart:
    is_share = objective == "service"
    low, high = map(float, published()["first"]["averages" if is_share else "ranges"][objective])
    left: list[Curve | Band] = [Band(ACROSS, low, high, PALE, "Published range")]
    if (optimum := results.optimum(FIRST, objective)) is not None:
        left.append(Curve(ACROSS, optimum, BLACK, "Proven optimum", dotted=True))
    right = left.copy()
    if populations := _populations(results):
        columns = [
            members[:, FIRST_OBJECTIVES.index(objective)] for members in populations.values()
        ]
        least, median, most = np.quantile(columns, (0, 0.5, 1), axis=1)
        left.append(Band(list(populations), least, most, GREEN, opacity=0.3))
        left.append(Curve(list(populations), median, GREEN))
    for kind, name in READ.items():
        for run in results.fronts(FIRST, kind):
            values = np.sort(columns_of(run)[objective])
            right.append(Curve(np.arange(1, len(values) + 1), values, COLOURS[kind], name))
    label = "Average share of demand met" if is_share else LABELS[objective]
    panels = [
        Panel(left, x_label="Generation", y_label=label),
        Panel(right, x_label="Plans in rising order"),
    ]
    return Chart([panels], counts_x=True)


def _dots(x: Floats, y: Floats, colour: str, label: str) -> Curve:
    return Curve(x, y, colour, label, width=0, mark="circle", size=2)


def _against_cost(columns: Mapping[str, Sequence[Cloud]]) -> Chart:
    """A column of panels for each title, and a row for each other objective."""
    rows: list[list[Panel]] = []
    for objective, (y_label, unit) in enumerate(AGAINST_COST, 1):
        row = []
        for column, (title, clouds) in enumerate(columns.items()):
            dots = [
                _dots(values[:, 0] / 1e6, values[:, objective] / unit, colour, label)
                for values, colour, label in clouds
            ]
            is_foot = (objective, column) == (len(AGAINST_COST), len(columns) // 2)
            x_label = "Total cost, million rmu" if is_foot else ""
            row.append(Panel(dots, "" if rows else title, x_label, y_label))
        rows.append(row)
    return Chart(rows, shares_x=True)


def _generations(results: PaperRuns) -> Chart:
    fronts = {f"Generation {n}": (run, OWN) for n, run in results.generations().items()}
    fronts["Polished"] = (results.first(POLISHED), POLISHED)
    return _against_cost(
        {title: [(run.values, COLOURS[kind], "")] for title, (run, kind) in fronts.items()}
    )


def _printed_generations(results: PaperRuns) -> Chart:
    populations = _populations(results)
    if not populations:
        note = TextBox(0, 0, "The search as printed found no feasible plan.")
        return Chart([[Panel([], boxes=[note])]], diagram_margins=(1, 1))
    last = max(populations)
    marks = [
        min(populations, key=lambda n: abs(n - share * last)) for share in (0, 0.05, 0.25, 0.5, 1)
    ]
    columns = {}
    for generation in marks:
        values = populations[generation][:, :-1]
        feasible = populations[generation][:, -1] == 0
        columns[f"Generation {generation}"] = [
            (results.first(OWN).values, SKY, "Our last front"),
            (values[~feasible], GREY, "Breaks a constraint"),
            (values[feasible], VERMILION, "Feasible"),
        ]
    return _against_cost(columns)
