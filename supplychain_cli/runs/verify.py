"""Handing plans to the verifier, and checking that a run folder's files agree."""

import statistics
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.plan import Plan, layout_of
from supplychain_cli.model.today import todays_case, todays_sites
from supplychain_cli.runs import folder as files
from supplychain_cli.runs.baseline import read_rerouted, read_today, solved
from supplychain_cli.runs.front_csv import csv_rows, front_differences, number_in
from supplychain_cli.runs.read import DamagedRunError, Run, read_as_found, reading
from supplychain_cli.runs.record import checksum_of, text_hash
from supplychain_cli.runs.stored_case import store_case
from supplychain_cli.runs.stored_inputs import read_inputs
from supplychain_cli.runs.tables import COLUMNS, PlanTables, dense_block, plan_tables
from supplychain_cli.verify.objectives import CANCELLED_SHARE
from supplychain_cli.verify.plans import verify_tables
from supplychain_cli.verify.violations import Violation, differs, examples


def verify_plans(
    case: Case, plans: Sequence[Plan], values: Floats, tables: PlanTables | None = None
) -> list[Violation]:
    """Check plans and their (plans, objectives) values in natural signs. Empty if all is well.

    `tables` are the plans' tables, where the caller has made them already.
    """
    layout = layout_of(case)
    opened = dense_block(plans, layout.open)
    # The tables hold `open` as true or false, which would hide a fraction.
    violations = [
        Violation("status", f"{case.sites.name[v]} is {opened[p, v]:.10g} open", p + 1)
        for p, v in examples(differs(opened, (opened > 0.5).astype(float)))
    ]
    added_recovery = dense_block(plans, layout.added_recovery)[:, 0]
    front = pa.table({"plan": np.arange(len(plans)) + 1, "added_recovery": added_recovery})
    return violations + _verify(case, tables or plan_tables(case, plans), front, values)


def _verify(case: Case, tables: PlanTables, front: pa.Table, values: Floats) -> list[Violation]:
    by_name = {name: getattr(tables, name) for name in COLUMNS}
    return verify_tables(case, {**by_name, "front": front}, values)


def verify_run(folder: Path) -> list[Violation]:
    """All that is wrong with a run. Raises `InputError` if the path is no run folder."""
    try:
        return run_violations(read_as_found(folder))
    except DamagedRunError as error:
        return [Violation("file", str(error))]


def run_violations(run: Run) -> list[Violation]:
    front = run.front
    values = run.values
    if front["plan"].to_pylist() != list(range(1, front.num_rows + 1)):
        return [Violation(files.FRONT_PARQUET, "the plans are not numbered 1, 2, 3 and so on")]
    violations = _verify(run.case, run.tables, front.select(["plan", "added_recovery"]), values)
    violations += front_violations(values, run.case.signs)
    for check in (_open_sites, _gaps, _front_csv, _summary_csv, _summary_md, _record, _baseline):
        try:
            violations += check(run)
        except DamagedRunError as error:
            violations.append(Violation("file", str(error)))
    return violations


def front_violations(values: Floats, signs: Floats) -> Iterator[Violation]:
    """Plans that another plan dominates or repeats, compared exactly."""
    losses = np.ascontiguousarray((values * signs).T)
    for plan, own in enumerate(losses.T):
        for rival in np.flatnonzero((losses <= own[:, None]).all(axis=0)):
            if (losses[:, rival] < own).any():
                message = f"plan {rival + 1} is better in one objective and worse in none"
                yield Violation("dominated", message, plan + 1)
                break
            if rival < plan:
                yield Violation("duplicate", f"plan {rival + 1} has the same values", plan + 1)
                break


def _open_sites(run: Run) -> Iterator[Violation]:
    sites = run.case.sites
    table = run.tables.sites
    optional = [name for name, free in zip(sites.name, sites.optional, strict=True) if free]
    rows = table.filter(table["open"].to_numpy() > 0.5)
    opened = set(zip(rows["plan"].to_pylist(), rows["site"].to_pylist(), strict=True))
    for plan, stated in enumerate(run.front["open_sites"].to_pylist(), 1):
        actual = "; ".join(name for name in optional if (plan, name) in opened)
        if stated != actual:
            message = f"the front lists '{stated}' but the plan opens '{actual}'"
            yield Violation("open_sites", message, plan)


def _gaps(run: Run) -> Iterator[Violation]:
    gaps = np.array([0.0 if gap is None else gap for gap in run.front["gap"].to_pylist()])
    for (row,) in examples(~(gaps >= 0)):
        yield Violation("gap", f"{gaps[row]} is not a number of at least 0", row + 1)


def _front_csv(run: Run) -> Iterator[Violation]:
    with reading(run.folder / files.FRONT_CSV) as path:
        differences = list(front_differences(path, run.front))
    return (Violation(files.FRONT_CSV, message, plan) for plan, message in differences)


def _summary_csv(run: Run) -> Iterator[Violation]:
    measures: dict[str, Callable[[list[float]], float]] = {
        "minimum": min,
        "mean": statistics.mean,
        "median": statistics.median,
        "maximum": max,
        "standard_deviation": lambda column: statistics.stdev(column) if column[1:] else 0.0,
    }
    with reading(run.folder / files.SUMMARY_CSV) as path:
        rows = csv_rows(path, ["objective", *measures, "best_plan"])
    if tuple(row["objective"] for row in rows) != run.case.objectives:
        message = f"its rows are not the objectives {', '.join(run.case.objectives)}"
        yield Violation(files.SUMMARY_CSV, message)
        return
    if not np.isfinite(run.values).all():
        return  # reported with the plans, and there are no statistics to compare
    for row, sign, column in zip(rows, run.case.signs, run.values.T.tolist(), strict=True):
        name = row["objective"]
        size = CANCELLED_SHARE * max(map(abs, column))
        best = min(column) if sign > 0 else max(column)
        actual = {title: measure(column) for title, measure in measures.items()}
        for title, value in actual.items():
            if differs(number_in(row[title]), value, size):
                message = f"the {title} of {name} is '{row[title]}' but comes to {value:.12g}"
                yield Violation(files.SUMMARY_CSV, message)
        if number_in(row["best_plan"]) != (plan := column.index(best) + 1):
            message = f"the best plan for {name} is {plan}, not '{row['best_plan']}'"
            yield Violation(files.SUMMARY_CSV, message)


def _summary_md(run: Run) -> Iterator[Violation]:
    with reading(run.folder / files.SUMMARY_MD) as path:
        text = path.read_text(encoding="utf-8-sig")
    if text_hash(text) != run.record.get("summary_hash"):
        yield Violation(files.SUMMARY_MD, "it has changed since the run was written")


def _record(run: Run) -> Iterator[Violation]:
    actual = {
        "case": run.case.name,
        "objectives": list(run.case.objectives),
        "plans": run.front.num_rows,
    }
    for key, value in actual.items():
        if run.record.get(key) != value:
            yield Violation(files.RECORD, f"{key} is {run.record.get(key)} but should be {value}")
    if checksum_of(run.record) != run.record.get("checksum"):
        yield Violation(files.RECORD, "it has changed since the run was written")
    read_inputs(run)


def _baseline(run: Run) -> Iterator[Violation]:
    if (today := read_today(run, read_as_found)) is None:
        return
    rerouted = read_rerouted(run, read_as_found)
    parts = [(files.BASELINE, today, todays_case)]
    if rerouted:
        parts.append((f"{files.BASELINE}/{files.REROUTED}", rerouted, todays_sites))
    violations = []
    for place, part, case_of in parts:
        violations += [Violation(place, str(violation)) for violation in run_violations(part)]
        if part.record["case_hash"] != store_case(case_of(run.case)).hash():
            violations.append(
                Violation(place, "its case is not this run's with today's sites fixed")
            )
    yield from violations
    if not violations and solved(today, rerouted).entry != run.record["baseline"]:
        yield Violation(files.BASELINE, f"today's plan is not the one in {files.RECORD}")
