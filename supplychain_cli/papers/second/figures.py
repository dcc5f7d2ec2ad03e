"""The second paper's figures."""

from dataclasses import replace
from functools import partial

import numpy as np

from supplychain_cli.papers.comparison import READ
from supplychain_cli.papers.drawing import COLOURS, MARKS
from supplychain_cli.papers.exhibits import PaperFigure, shown
from supplychain_cli.papers.experiments import OWN, PRINTED, RISKS, SECOND, SETTINGS
from supplychain_cli.papers.plots.chart import BLACK, BLUE, SKY, Band, Chart, Curve, Panel
from supplychain_cli.papers.results import PaperRuns
from supplychain_cli.papers.second import tables
from supplychain_cli.papers.second.quantities import LABELS
from supplychain_cli.runs.read import Run


def second_figures(results: PaperRuns) -> list[PaperFigure]:
    return [
        PaperFigure(
            "paper2_figure1",
            "Figure 1: systemic impact in a real plan",
            partial(_disruption, results),
            "Of the plans that fall short and recover, the best by equal weights, in its worst "
            "such disruption. Its area, times the probability, is that event's part of F5.",
        ),
        PaperFigure(
            "paper2_figure3",
            "Figure 3: the objectives in order of rising systemic impact",
            partial(_trends, results),
            "Each objective runs from 0 at its least to 1 at its greatest. Marks are plans, and "
            "the coloured lines are their running means. Plans of equal impact are in order of "
            "investment.",
            6.4,
        ),
        PaperFigure(
            "paper2_design_redesign",
            "Design, redesign and mixed",
            partial(_settings, results),
            "Each front of five objectives, seen in two of them.",
        ),
        PaperFigure(
            "paper2_disruption_probability",
            "Investment as disruptions grow more likely",
            partial(_risks, results),
            "The proven plan promises all demand, at the least total cost. Plans on the front "
            "choose how much to promise.",
        ),
    ]


def _fronts(results: PaperRuns) -> dict[str, Run]:
    runs = {name: results.runs.get((SECOND, "mixed", kind)) for kind, name in READ.items()}
    return {name: run for name, run in runs.items() if run}


def _disruption(results: PaperRuns) -> Chart:
    panels = []
    for label, run in _fronts(results).items():
        plan, event = tables.worst_disruption(run)
        # The step before the first period shows the calm level that the event breaks.
        promised, delivered = (
            np.r_[event.promised[0], rates].repeat(2) for rates in (event.promised, event.delivered)
        )
        edges = np.arange(-1, len(event.promised) + 1).repeat(2)[1:-1]
        layers: list[Curve | Band] = [
            Band(edges, delivered, promised, SKY, "Shortfall", opacity=0.4),
            Curve(edges, promised, BLACK, "Promised", width=1, dotted=True),
            Curve(edges, delivered, BLUE, "Delivered", width=2),
        ]
        title = f"{label}, plan {plan}: {event.name}\nArea: {shown(event.shortfall)} pairs"
        panels.append(Panel(layers, title, "Periods since the disruption", "Pairs a period"))
    return Chart([panels], counts_x=True, starts_at_zero=True)


def _trends(results: PaperRuns) -> Chart:
    *labels, impact = LABELS.values()
    panels = []
    for source, run in _fronts(results).items():
        _, values = tables.by_rising_impact(run)
        rank = np.arange(1, len(values) + 1)
        near = np.abs(rank[:, None] - rank) <= len(rank) // 16
        means = near @ values / near.sum(axis=1, keepdims=True)
        curves = []
        for n, (label, (colour, mark)) in enumerate(zip(labels, MARKS, strict=True)):
            plans = Curve(rank, values[:, n], colour, width=0, mark=mark, size=3.5, opacity=0.35)
            curves += [plans, Curve(rank, means[:, n], colour, label, mark=mark, most_marks=12)]
        curves.append(Curve(rank, values[:, -1], BLACK, impact, width=2))
        panels.append(Panel(curves, source, y_label="Normalised value"))
    panels[-1] = replace(panels[-1], x_label="Plans in order of rising systemic impact")
    return Chart([[panel] for panel in panels], counts_x=True)


def _settings(results: PaperRuns) -> Chart:
    panels = []
    for kind, source in READ.items():
        fronts = []
        for setting, (colour, mark) in zip(SETTINGS, MARKS, strict=False):
            if run := results.runs.get((SECOND, setting, kind)):
                investment, profit = run.values.T[:2]
                front = Curve(investment / 1e6, profit, colour, setting.capitalize())
                fronts.append(replace(front, width=0, mark=mark, size=4, opacity=0.7))
        panels.append(Panel(fronts, source, "Investment, million $", "Profit rate, $ a period"))
    return Chart([panels], shares_x=True)


def _risks(results: PaperRuns) -> Chart:
    cheapest = tables.cheapest_at_risk(results)
    proven = [sum(facts.investment.values()) / 1e6 for facts in cheapest.values()]
    runs = {factor: run for factor in RISKS if (run := results.at_risk(factor, OWN))}
    means = [tables.mean_investment(run) / 1e6 for run in runs.values()]
    printed = [(f, one / 1e6) for f in RISKS for one in tables.printed_investments(results, f)]
    factors, investments = np.reshape(printed, (-1, 2)).T
    each_seed = "As printed: each seed's least-cost plan"
    curves = [
        Curve(
            np.log([*cheapest]), proven, BLACK, "Proven least-cost plan", dotted=True, mark="square"
        ),
        Curve(np.log([*runs]), means, COLOURS[OWN], "Ours: mean of the front", mark="circle"),
        Curve(np.log(factors), investments, COLOURS[PRINTED], each_seed, width=0, mark="triangle"),
    ]
    panel = Panel(
        curves,
        x_label="Factor on every disruption's probability",
        y_label="Investment, million $",
        x_ticks={np.log(factor): f"× {factor:g}" for factor in RISKS},
    )
    return Chart([[panel]], starts_at_zero=True)
