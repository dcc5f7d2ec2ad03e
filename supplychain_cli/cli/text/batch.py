"""What `batch` and `reproduce` print about their runs."""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from supplychain_cli.cli.console import err
from supplychain_cli.cli.text.compare import rank_test_lines
from supplychain_cli.cli.text.layout import aligned, joined, wrapped
from supplychain_cli.cli.text.parts import command, table
from supplychain_cli.printable import cut, one_line
from supplychain_cli.report.regret import regret_findings, regret_grid
from supplychain_cli.runs.formats import counted, number
from supplychain_cli.studies.plan import StudyPlan
from supplychain_cli.studies.regret import TABLE, Regrets
from supplychain_cli.studies.run import RUNS, case_hash, why_unfinished
from supplychain_cli.studies.summary import Group, data_labels
from supplychain_cli.studies.tables import Tested
from supplychain_cli.studies.trial import TrialResult

MOST_GROUPS = 30
MOST_WHAT_IFS = 8  # for a table of regrets
MOST_FAILURES = 4
LABEL_WIDTH = 46


@dataclass(frozen=True)
class Summary:
    groups: Sequence[Group]
    tests: Tested
    regrets: Sequence[Regrets]


def dry_run_lines(plan: StudyPlan, out: Path) -> list[str]:
    hash_of = cache(case_hash)
    reasons = [why_unfinished(trial, out / RUNS / trial.name, hash_of) for trial in plan.trials]
    lines = [f"{t.name}  {why or 'finished'}" for t, why in zip(plan.trials, reasons, strict=True)]
    total = f"{plan.name} is valid: {counted(len(lines), 'run')}, {sum(map(bool, reasons)):,}"
    return joined(lines, wrapped(f"{total} to solve. Nothing was written."))


def trial_reporter(
    total: int, quiet: bool, failed: Callable[[TrialResult], str], before: int = 0
) -> Callable[[TrialResult], None]:
    """Prints a line as each run ends. `failed` names a run that has failed."""
    ended = itertools.count(before + 1)

    def report(result: TrialResult) -> None:
        count = f"[{next(ended)}/{total}]"
        if result.state == "failed":
            err.print(one_line(f"error: {failed(result)}: {result.error}"), style="red")
        elif result.state == "done" and not quiet:
            err.print(f"{count} {result.trial.name}")

    return report


def summary_lines(
    plan: StudyPlan, results: Sequence[TrialResult], summary: Summary, out: Path
) -> list[str]:
    count, groups = Counter(result.state for result in results), summary.groups
    states = f"{count['done']:,} solved, {count['skipped']:,} skipped, {count['failed']:,} failed"
    varied = [key for key in groups[0].labels if len({g.labels[key] for g in groups}) > 1]
    single = [group for group in groups if len(group.objectives) == 1]
    several = [group for group in groups if len(group.objectives) > 1]
    files = ["front.csv", "front.parquet", "summary.csv", "sites.csv", "runs.csv"]
    files += ["rank_tests.csv"] if summary.tests else []
    files += [TABLE] if summary.regrets else []
    closing = [one_line(f"In {out}: {', '.join(files)}")]
    if data_labels(groups[0].labels).keys() & varied:
        closing.append(f"Side by side on one page: {command('report', str(out))}")
    # With one objective the indicators only restate its value, under names that mean nothing.
    fronts = [data_labels(group.labels) for group in several]
    return joined(
        wrapped(f"{plan.name}: {counted(len(results), 'run')}; {states}."),
        _value_lines(single, varied or ["case"]) if single else [],
        _front_lines(several, varied) if several else [],
        _test_lines([test for test in summary.tests if test[0] in fronts]),
        _value_test_lines([test for test in summary.tests if test[0] not in fronts]),
        *(_regret_lines(own, len(summary.regrets) > 1) for own in summary.regrets),
        closing,
    )


def _value_lines(groups: Sequence[Group], keys: Sequence[str]) -> list[str]:
    rows = [[_label(keys, LABEL_WIDTH), "Seeds", "Objective", "Value"]]
    for group in groups[:MOST_GROUPS]:
        (name,) = group.objectives
        label = _label([group.labels[key] for key in keys], LABEL_WIDTH)
        rows.append([label, _seeds(group), name, number(group.best[name]) if group.best else "-"])
    note = ["Medians across seeds."] if any(group.runs > 1 for group in groups) else []
    return [*table(rows), *_more(groups), *note]


def _front_lines(groups: Sequence[Group], varied: Sequence[str]) -> list[str]:
    keys = varied or ["case"]
    # Distances say little unless several searches ran on the same data.
    distances = ["IGD+", "Epsilon"] * bool(set(varied) - data_labels(groups[0].labels).keys())
    width = LABEL_WIDTH - 9 * len(distances)
    rows = [[_label(keys, width), "Seeds", "Hypervolume", "IQR", *distances, "Plans"]]
    for group in groups[:MOST_GROUPS]:
        figures = ["-"] * (3 + len(distances))
        if group.hypervolume and group.igd_plus and group.epsilon:
            spread = [group.hypervolume.median, group.hypervolume.iqr]
            spread += [group.igd_plus.median, group.epsilon.median] * bool(distances)
            figures = [*(f"{figure:z.4f}" for figure in spread), f"{group.plans:g}"]
        rows.append([_label([group.labels[key] for key in keys], width), _seeds(group), *figures])
    note = "Medians across seeds. Hypervolumes share a scale for each case and objectives."
    if distances:
        note += " IGD+ and epsilon are shortfalls from the best plans found on the same data."
    return [*aligned(rows), *_more(groups), *wrapped(note)]


def _seeds(group: Group) -> str:
    return f"{group.finished}/{group.runs}" if group.finished < group.runs else f"{group.runs}"


def _more(groups: Sequence[Group]) -> list[str]:
    return [f"and {len(groups) - MOST_GROUPS:,} more"] if len(groups) > MOST_GROUPS else []


def _regret_lines(regrets: Regrets, named: bool) -> list[str]:
    lines = wrapped(f"{regrets.case}:") if named else []
    for finding in regret_findings(regrets, MOST_FAILURES):
        lines += wrapped(finding)
    if any(pair.tried is None for own in regrets.what_ifs for pair in own.designs):
        lines += wrapped("Run it again to go on, with more --regret-seconds if need be.")
    if not 0 < len(regrets.what_ifs) <= MOST_WHAT_IFS:
        return lines
    grid = regret_grid(regrets)
    return joined(lines, [grid.title, *table([grid.columns, *grid.rows]), *wrapped(grid.note)])


def _value_test_lines(tests: Tested) -> list[str]:
    """With one objective every indicator ranks the runs as that does, so one speaks for all."""
    own = [(data, test) for data, test in tests if test.indicator == "epsilon"]
    if not own:
        return []
    wins = [(data, test) for data, test in own if test.better]
    pairs = counted(len(own), "pair")
    lines = wrapped(f"Of {pairs} of searches, a rank test finds a winner in {len(wins):,}.")
    for data, test in wins[:MOST_GROUPS]:
        loser = test.second if test.better == test.first else test.first
        where = ", ".join(data.values())
        lines += wrapped(f"{where}: {test.better} beats {loser} (p = {test.p_adjusted:.2g})", "  ")
    return lines


def _test_lines(tests: Tested) -> list[str]:
    if any(data != tests[0][0] for data, _ in tests):
        clear = sum(test.better is not None for _, test in tests)
        return wrapped(f"{clear:,} of the {len(tests):,} tests in rank_tests.csv find a winner.")
    return rank_test_lines([test for _, test in tests]) if tests else []


def _label(parts: Sequence[str], width: int) -> str:
    return cut(one_line(", ".join(parts)), width)
