"""What a batch found, by its groups of runs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from supplychain_cli.account.amounts import command
from supplychain_cli.account.compare import rank_test_part
from supplychain_cli.account.document import Document, Item, Part, TextTable, Verbatim
from supplychain_cli.account.regret import regret_account
from supplychain_cli.printable import cut, one_line
from supplychain_cli.runs.formats import counted, number
from supplychain_cli.studies.finished import case_hash, why_unfinished
from supplychain_cli.studies.plan import StudyPlan
from supplychain_cli.studies.regret import TABLE, Regrets
from supplychain_cli.studies.run import RUNS
from supplychain_cli.studies.summary import SeedGroup, data_labels
from supplychain_cli.studies.tables import Tested
from supplychain_cli.studies.trial import TrialResult

MOST_GROUPS = 30
MOST_WHAT_IFS = 8  # for a table of regrets
MOST_FAILURES = 4
LABEL_WIDTH = 46


@dataclass(frozen=True)
class Summary:
    groups: Sequence[SeedGroup]
    tests: Tested
    regrets: Sequence[Regrets]


def dry_run_account(plan: StudyPlan, out: Path) -> Document:
    hash_of = cache(case_hash)
    reasons = [why_unfinished(trial, out / RUNS / trial.name, hash_of) for trial in plan.trials]
    lines = [f"{t.name}  {why or 'finished'}" for t, why in zip(plan.trials, reasons, strict=True)]
    total = f"{plan.name} is valid: {counted(len(lines), 'run')}, {sum(map(bool, reasons)):,}"
    return [[*map(Verbatim, lines)], [f"{total} to solve. Nothing was written."]]


def batch_account(
    plan: StudyPlan, results: Sequence[TrialResult], summary: Summary, out: Path
) -> Document:
    count = Counter(result.state for result in results)
    groups = summary.groups
    states = f"{count['done']:,} solved, {count['skipped']:,} skipped, {count['failed']:,} failed"
    varied = [key for key in groups[0].labels if len({g.labels[key] for g in groups}) > 1]
    single = [group for group in groups if len(group.objectives) == 1]
    several = [group for group in groups if len(group.objectives) > 1]
    files = ["front.csv", "front.parquet", "summary.csv", "sites.csv", "runs.csv"]
    files += ["rank_tests.csv"] if summary.tests else []
    files += [TABLE] if summary.regrets else []
    closing: Part = [Verbatim(f"In {out}: {', '.join(files)}")]
    if data_labels(groups[0].labels).keys() & varied:
        closing.append(Verbatim(f"Side by side on one page: {command('report', out)}"))
    # With one objective the indicators only restate its value, under names that mean nothing.
    fronts = [data_labels(group.labels) for group in several]
    return [
        [f"{plan.name}: {counted(len(results), 'run')}; {states}."],
        _values(single, varied or ["case"]) if single else [],
        _fronts(several, varied) if several else [],
        _front_tests([test for test in summary.tests if test[0] in fronts]),
        _value_tests([test for test in summary.tests if test[0] not in fronts]),
        *(part for own in summary.regrets for part in _regrets(own, len(summary.regrets) > 1)),
        closing,
    ]


def _values(groups: Sequence[SeedGroup], keys: Sequence[str]) -> Part:
    rows = [[_label(keys, LABEL_WIDTH), "Seeds", "Objective", "Value"]]
    for group in groups:
        (name,) = group.objectives
        label = _label([group.labels[key] for key in keys], LABEL_WIDTH)
        rows.append([label, _seeds(group), name, number(group.best[name]) if group.best else "-"])
    note = "Medians across seeds." if any(group.runs > 1 for group in groups) else ""
    return [TextTable(rows[0], rows[1:], note=note, shown=MOST_GROUPS)]


def _fronts(groups: Sequence[SeedGroup], varied: Sequence[str]) -> Part:
    keys = varied or ["case"]
    # Distances say little unless several searches ran on the same data.
    several_searches = set(varied) - data_labels(groups[0].labels).keys()
    distances = ["IGD+", "Epsilon"] if several_searches else []
    width = LABEL_WIDTH - 9 * len(distances)
    rows = [[_label(keys, width), "Seeds", "Hypervolume", "IQR", *distances, "Plans"]]
    for group in groups:
        figures = ["-"] * (3 + len(distances))
        if group.hypervolume and group.igd_plus and group.epsilon:
            spread = [group.hypervolume.median, group.hypervolume.iqr]
            if distances:
                spread += [group.igd_plus.median, group.epsilon.median]
            figures = [*(f"{figure:z.4f}" for figure in spread), f"{group.plans:g}"]
        rows.append([_label([group.labels[key] for key in keys], width), _seeds(group), *figures])
    note = "Medians across seeds. Hypervolumes share a scale for each case and objectives."
    if distances:
        note += " IGD+ and epsilon are shortfalls from the best plans found on the same data."
    return [TextTable(rows[0], rows[1:], note=note, shown=MOST_GROUPS)]


def _seeds(group: SeedGroup) -> str:
    return f"{group.finished}/{group.runs}" if group.finished < group.runs else f"{group.runs}"


def _regrets(regrets: Regrets, named: bool) -> Document:
    findings, *tables = regret_account(regrets, MOST_FAILURES, MOST_WHAT_IFS)
    if named:
        findings.insert(0, f"{regrets.case}:")
    if any(pair.tried is None for own in regrets.what_ifs for pair in own.designs):
        findings.append("Run it again to go on, with more --regret-seconds if need be.")
    return [findings, *tables]


def _value_tests(tests: Tested) -> Part:
    """With one objective every indicator ranks the runs as that does, so one speaks for all."""
    own = [(data, test) for data, test in tests if test.indicator == "epsilon"]
    if not own:
        return []
    wins = [(data, test) for data, test in own if test.better]
    pairs = counted(len(own), "pair")
    part: Part = [f"Of {pairs} of searches, a rank test finds a winner in {len(wins):,}."]
    for data, test in wins[:MOST_GROUPS]:
        loser = test.second if test.better == test.first else test.first
        where = ", ".join(data.values())
        part.append(Item("  ", f"{where}: {test.better} beats {loser} (p = {test.p_adjusted:.2g})"))
    return part


def _front_tests(tests: Tested) -> Part:
    if any(data != tests[0][0] for data, _ in tests):
        clear = sum(test.better is not None for _, test in tests)
        return [f"{clear:,} of the {len(tests):,} tests in rank_tests.csv find a winner."]
    return rank_test_part([test for _, test in tests]) if tests else []


def _label(parts: Sequence[str], width: int) -> str:
    return cut(one_line(", ".join(parts)), width)
