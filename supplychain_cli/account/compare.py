"""A comparison of runs."""

from collections.abc import Sequence

from supplychain_cli.account.amounts import relative, signed
from supplychain_cli.account.document import Document, Item, Part, TextTable, Verbatim
from supplychain_cli.account.front import beyond, shared_by
from supplychain_cli.account.style import Style
from supplychain_cli.decide.compare import DesignCount, FrontComparison, RunComparison
from supplychain_cli.decide.rank_test import LEVEL, RankTest
from supplychain_cli.printable import cut, one_line
from supplychain_cli.runs.formats import counted, decimals_for, number

DESIGNS_SHOWN = 4
PAIRS_SHOWN = 6
INDICATORS = {"hypervolume": "hypervolume", "igd_plus": "IGD+", "epsilon": "epsilon"}


def comparison_account(comparison: FrontComparison, style: Style) -> Document:
    first, *others = comparison.runs
    sections = [_runs(comparison), _ranges(comparison, style), _measures(comparison)]
    if comparison.rank_tests:
        sections.append(rank_test_part(comparison.rank_tests))
    if any(design.choices for run in comparison.runs for design in run.designs):
        sections += [_changes(n, run, first, style) for n, run in enumerate(others, 2)]
    return sections


def _runs(comparison: FrontComparison) -> Part:
    lines: Part = []
    for n, run in enumerate(comparison.runs, 1):
        lead = f"Run {n}  "
        case = f"{run.case} with {', '.join(run.changes)}" if run.changes else run.case
        lines += [Verbatim(lead + run.run), Item(" " * len(lead), f"{case}; {run.algorithm}")]
    if comparison.left_out:
        lines.append(
            f"Compared on {', '.join(comparison.objectives)} only, since not every run has "
            f"{', '.join(comparison.left_out)}. A plan that looks dominated may be good at those."
        )
    return lines


def _ranges(comparison: FrontComparison, style: Style) -> Part:
    rows = []
    for name in comparison.objectives:
        objective = style.case.objective(name)
        spans = [run.ranges[name] for run in comparison.runs]
        decimals = decimals_for(end for span in spans for end in (span.best, span.worst))
        for n, span in enumerate(spans):
            first = spans[0].best
            change = relative(objective, span.best, first) or signed(span.best - first, decimals)
            ends = (number(span.best, decimals), number(span.worst, decimals))
            unit = span.unit if not n or span.unit != spans[0].unit else ""
            rows.append(["" if n else name, str(n + 1), *ends, change if n else "", unit])
    columns = ["Objective", "Run", "Best", "Worst", "Best vs 1"]
    return [
        TextTable([*columns, "Unit" if any(row[-1] for row in rows) else ""], rows, words=(0, 5))
    ]


def _measures(comparison: FrontComparison) -> Part:
    columns = ["Run", "Plans", "Designs", "Hypervolume", "Of all together"]
    rows = []
    for n, run in enumerate(comparison.runs, 1):
        counts = (f"{run.plans:,}", f"{len(run.designs):,}")
        volume = (f"{run.hypervolume:.4f}", f"{run.hypervolume_share:.1%}")
        distances = (f"{run.igd_plus:.4f}", f"{run.epsilon:z.4f}")
        rows.append([str(n), *counts, *volume, *distances, f"{run.dominated_share:.1%}"])
    how = "" if comparison.hypervolume_exact else "estimated "
    note = (
        f"Hypervolume is {how}on one scale for all runs, and more is better. IGD+ and epsilon "
        "are the mean and the largest shortfall from the best plans of all runs. Dominated is the "
        "share of a run's plans that a plan of another run beats outright."
    )
    return [TextTable([*columns, "IGD+", "Epsilon", "Dominated"], rows, note=note)]


def rank_test_part(tests: Sequence[RankTest]) -> Part:
    """A row for each pair of searches, with a p-value for each indicator."""
    by_pair: dict[tuple[str, str], list[RankTest]] = {}
    for test in tests:
        by_pair.setdefault((test.first, test.second), []).append(test)
    rows = [["Across seeds", "Runs", "Better", "p", "Wins"]]
    for (first, second), own in list(by_pair.items())[:PAIRS_SHOWN]:
        runs = f"{own[0].first_runs} + {own[0].second_runs}"
        rows.append([cut(one_line(f"{first} / {second}"), 46), runs, "", "", ""])
        for test in own:
            better = {None: "-", first: "first", second: "second"}[test.better]
            chance = f"{test.p_adjusted:.2g}"
            wins = f"{test.first_wins:.0%}"
            rows.append([f"  {INDICATORS[test.indicator]}", "", better, chance, wins])
    rest = len(by_pair) - PAIRS_SHOWN
    more = f"and {rest:,} more pairs" if rest > 0 else ""
    note = (
        "p is from the Mann-Whitney U test, with Holm's correction, and one is better where it is "
        f"under {LEVEL}. Wins is how often a run of the first beats a run of the second."
    )
    if min(min(test.first_runs, test.second_runs) for test in tests) < 5:
        note += " With under five seeds each, even a clear difference may not show."
    return [TextTable(rows[0], rows[1:]), more, note]


def _changes(n: int, run: RunComparison, first: RunComparison, style: Style) -> Part:
    kept = len(run.designs) - len(run.designs_gained)
    if kept == len(run.designs) == len(first.designs):
        return [f"Run {n} has the same {'design' if kept == 1 else 'designs'} as run 1."]
    lines: Part = [
        f"Designs of run {n} against run 1: {kept:,} kept, {len(run.designs_gained):,} gained, "
        f"{len(run.designs_lost):,} lost"
    ]
    lines += _designs("gained", run.designs_gained, style)
    lines += _designs("lost", run.designs_lost, style)
    for owner, sites in ((n, run.sites_gained), (1, run.sites_lost)):
        if sites:
            lines.append(Item(f"  Sites that only run {owner} opens: ", style.short_names(sites)))
    return lines


def _designs(label: str, designs: Sequence[DesignCount], style: Style) -> Part:
    shared = shared_by([design.choices for design in designs])
    rows = [("all with", style.short_names(shared))] if shared else []
    shown = designs if style.everything else designs[:DESIGNS_SHOWN]
    rows += [(counted(own.plans, "plan"), beyond(shared, own.choices, style)) for own in shown]
    if rest := designs[len(shown) :]:
        plans = counted(sum(design.plans for design in rest), "plan")
        rows.append((plans, f"in {len(rest):,} more, which --all lists"))
    return [Item(f"  {label:<6}{count:>12}  ", text) for count, text in rows]
