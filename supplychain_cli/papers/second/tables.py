"""The second paper's tables."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from supplychain_cli.decide.choose import weighted_row
from supplychain_cli.decide.facts import DisruptionFacts, Inspector, PlanFacts
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.senses import SENSES
from supplychain_cli.papers.comparison import NAMES, READ, SEEDS, Caption, compared, course_table
from supplychain_cli.papers.exhibits import CAVEAT, Cell, PaperTable
from supplychain_cli.papers.experiments import OWN, POLISHED, PRINTED, RISKS, SECOND, SETTINGS
from supplychain_cli.papers.published import published
from supplychain_cli.papers.results import PaperRuns, best_of
from supplychain_cli.papers.second.quantities import LABELS, statistics_of
from supplychain_cli.runs.front import balanced_row, varying
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.runs.read import Run

SOURCES = NAMES[SECOND] | {PRINTED: READ[PRINTED]}
UNPROVEN = "Social is not linear, and has no proven optimum."


def second_tables(results: PaperRuns) -> list[PaperTable]:
    single = _statistics(
        results,
        6,
        "repeated runs for one objective at a time",
        f"Over seeds 0 to {results.effort.repeats - 1} for each objective.",
    )
    front = _statistics(results, 7, "the front of all five objectives", SEEDS)
    course = course_table(results, SECOND, "paper2")
    variants = map(_without_the_polish, (_settings(results), _risks(results)))
    return [_clients(results), single, front, course, *variants, _trends(results)]


def by_rising_impact(run: Run) -> tuple[list[int], Floats]:
    """The plans' numbers, and their objectives by the paper's equation 15."""
    values = run.values
    order = np.argsort(run.front["systemic_impact"].to_numpy().round(6), kind="stable")
    spread = np.where(varying(values), np.ptp(values, axis=0), np.inf)
    return (order + 1).tolist(), ((values - values.min(axis=0)) / spread)[order]


def worst_disruption(run: Run) -> tuple[int, DisruptionFacts]:
    """The number of the best plan that falls short and recovers, and its worst such event."""
    inspector = Inspector(run.case)
    worst = [
        max(inspector.facts(plan).disruptions, key=lambda d: (_recovers(d), d.shortfall))
        for plan in plans_of(run)
    ]
    recovers, short = np.array([(_recovers(d), d.shortfall > 1) for d in worst]).T
    allowed = next((choice for choice in (recovers, short) if choice.any()), None)
    row = weighted_row(run.values, run.case.signs, allowed=allowed)
    return row + 1, worst[row]


def cheapest_at_risk(results: PaperRuns) -> dict[float, PlanFacts]:
    """The proven least-cost plan that promises all demand, by the factor on the probabilities."""
    runs = {factor: results.second("risk", factor, "exact") for factor in RISKS}
    return {f: Inspector(r.case).facts(plans_of(r)[0]) for f, r in runs.items()}


def printed_investments(results: PaperRuns, factor: float) -> list[float]:
    """By seed, in the cheapest such plan that the search as printed finds."""
    runs = results.found(results.effort.printed_at_risk(factor))
    return [sum(Inspector(r.case).facts(plans_of(r)[0]).investment.values()) for r in runs]


def mean_investment(run: Run) -> float:
    return float(run.front["investment"].to_numpy().mean())


def _recovers(disruption: DisruptionFacts) -> bool:
    missing = disruption.promised - disruption.delivered
    return bool(missing.max() - missing[-1] > 0.05 * disruption.promised.max())


def _clients(results: PaperRuns) -> PaperTable:
    case = results.second("mixed", OWN).case
    clients = case.customers
    rows = list[list[Cell]]()
    for c, theirs in enumerate(published()["second"]["clients"]):
        fields = (clients.demand, clients.price, clients.penalty)
        ours = [float(case.spread(field)[0, 0, c]) for field in fields]
        rows.append([c + 1, "published", *theirs])
        rows.append([c + 1, "ours", *ours, case.zones[clients.zone[c]].name])
    columns = ("Client", "Source", "Demand", "Unit revenue, $", "Penalty, $", "Province")
    note = "These are inputs, and the only ones that the paper prints."
    return PaperTable("paper2_table5", "Table 5: the clients", columns, rows, note)


def _statistics(results: PaperRuns, number: int, title: str, note: str) -> PaperTable:
    rows = [quantity.row(results) for quantity in statistics_of(results, number)]
    note = f"{note} The paper's “medium” is read as the mean. {UNPROVEN} {CAVEAT}"
    title = f"Table {number}: {title}"
    heads = ("Objective", "Statistic")
    return compared(SECOND, Caption(f"paper2_table{number}", title, note), heads, rows)


def _without_the_polish(table: PaperTable) -> PaperTable:
    """A table with a row for each source, in the words of those with a column for each."""
    rows = [
        [measure, READ[OWN] if source == SOURCES[OWN] else source, *figures]
        for measure, source, *figures in table.rows
        if source != SOURCES[POLISHED]
    ]
    return replace(table, rows=rows, data=table)


def _settings(results: PaperRuns) -> PaperTable:
    rows: list[list[Cell]] = []
    for objective, label in LABELS.items():
        theirs = published()["second"]["front"][objective][0 if SENSES[objective] == "min" else 2]
        rows.append([label, "Published", *(theirs if s == "mixed" else None for s in SETTINGS)])
        for kind, source in SOURCES.items():
            runs = [results.runs.get((SECOND, setting, kind)) for setting in SETTINGS]
            best = [best_of(r.front[objective].to_pylist(), objective) if r else None for r in runs]
            rows.append([label, source, *best])
        proven = [results.optimum(SECOND, objective, setting) for setting in SETTINGS]
        if any(value is not None for value in proven):
            rows.append([label, "Proven optimum", *proven])
    columns = ("Best on the front", "Source", *map(str.capitalize, SETTINGS))
    note = (
        "In design nothing exists yet. In redesign no plant or warehouse may open. Mixed allows "
        f"both, and is the only one that the paper reports. Seed 0. {UNPROVEN} {CAVEAT}"
    )
    return PaperTable("paper2_design_redesign", "Design, redesign and mixed", columns, rows, note)


def _risks(results: PaperRuns) -> PaperTable:
    cheapest = cheapest_at_risk(results)
    cases = [results.second("risk", factor, "exact").case for factor in RISKS]
    chances = [sum(d.probability for d in case.disruptions) for case in cases]
    rows: list[list[Cell]] = [["Probability of any disruption", "Input", *chances]]
    proven: dict[str, Callable[[PlanFacts], float]] = {
        "Investment, $": lambda facts: sum(facts.investment.values()),
        "Optional sites open": lambda f: int((f.sites.opened & cases[0].sites.optional).sum()),
        "Added capacity, pairs a period": lambda facts: float(facts.sites.added.sum()),
        "Added recovery, units": lambda facts: facts.added_recovery,
        "Shortfall if a disruption comes, pairs": _conditional_shortfall,
    }
    for label, measure in proven.items():
        figures = [measure(facts) for facts in cheapest.values()]
        rows.append([label, "Proven optimum", *figures])
    for label, read in (
        ("Mean investment on the front, $", mean_investment),
        ("Investment with equal weights, $", _balanced_investment),
    ):
        for kind, source in NAMES[SECOND].items():
            runs = [results.at_risk(factor, kind) for factor in RISKS]
            rows.append([label, source, *(read(run) if run else None for run in runs)])
    printed = [printed_investments(results, factor) for factor in RISKS]
    medians = [float(np.median(sums)) if sums else None for sums in printed]
    rows.append(["Investment, $", SOURCES[PRINTED], *medians])
    columns = ("Measure", "Source", *(f"Risk × {factor:g}" for factor in RISKS))
    note = (
        "The proven plan promises all demand, at the least sum of investment and expected "
        "operating cost, penalties included. The search as printed seeks the same plan; its row "
        "is the median of its seeds. The other rows are of the five-objective front, from seed "
        "0. The paper's abstract announces this experiment, but its text gives no figures."
    )
    title = "Investment as disruptions grow more likely"
    return PaperTable("paper2_disruption_probability", title, columns, rows, note)


def _conditional_shortfall(facts: PlanFacts) -> float:
    events = facts.disruptions
    return float(np.average([d.shortfall for d in events], weights=[d.probability for d in events]))


def _balanced_investment(run: Run) -> float:
    return float(run.front["investment"][balanced_row(run.values, run.case.signs)].as_py())


def _trends(results: PaperRuns) -> PaperTable:
    rows: list[list[Cell]] = [
        [source, rank, plan, *values.tolist()]
        for kind, source in SOURCES.items()
        for run in results.found([(SECOND, "mixed", kind)])
        for rank, (plan, values) in enumerate(zip(*by_rising_impact(run), strict=True), 1)
    ]
    columns = ("Source", "Rank", "Plan", *LABELS.values())
    note = "Each objective runs from 0 at its least to 1 at its greatest on that front."
    return PaperTable("paper2_figure3_data", "The data of Figure 3", columns, rows, note)
