"""From a solver's outcome to a verified run on disk."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from supplychain_cli.case.inputs import Inputs
from supplychain_cli.model.case import Case
from supplychain_cli.printable import markdown_text
from supplychain_cli.runs import folder as files
from supplychain_cli.runs.baseline import BaselineResult
from supplychain_cli.runs.folder import Destination, publish, staging
from supplychain_cli.runs.formats import counted, decimals_for, number, unit_of
from supplychain_cli.runs.front import Statistics, front_statistics, front_table, front_values
from supplychain_cli.runs.generations import generations_table
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.record import record_text, run_record, text_hash
from supplychain_cli.runs.stored_case import StoredCase, store_case
from supplychain_cli.runs.stored_inputs import write_inputs
from supplychain_cli.runs.tables import COLUMNS, PlanTables, plan_tables
from supplychain_cli.runs.verify import front_violations, verify_plans
from supplychain_cli.sheets import write_csv
from supplychain_cli.solvers.outcome import Outcome
from supplychain_cli.verify.violations import VerificationError


class PackedCase(NamedTuple):
    """A case ready to be written, with its hash and its input files."""

    stored: StoredCase
    hash: str
    inputs: Inputs | None


def pack_case(case: Case, inputs: Inputs | None = None) -> PackedCase:
    stored = store_case(case)
    return PackedCase(stored, stored.hash(), inputs)


@dataclass(frozen=True)
class Attachments:
    """What a run folder holds beside the case and its plans."""

    origin: Mapping[str, Any] | None = None  # where the case came from, for run.json
    baseline: BaselineResult | None = None
    packed: PackedCase | None = None  # the case as stored, with its input files


NO_ATTACHMENTS = Attachments()


def save_run(
    case: Case,
    outcome: Outcome,
    destination: Destination,
    started: float,
    attached: Attachments = NO_ATTACHMENTS,
) -> Run:
    """Verify an outcome and publish it. Nothing is written if a plan fails."""
    with staging(destination) as scratch:
        run = write_run(scratch, case, outcome, started, attached)
        return replace(run, folder=publish(scratch, destination))


def write_run(
    folder: Path,
    case: Case,
    outcome: Outcome,
    started: float,
    attached: Attachments = NO_ATTACHMENTS,
) -> Run:
    """Verify an outcome and write it into an empty folder."""
    baseline = attached.baseline
    found = time.monotonic()
    tables = plan_tables(case, outcome.plans)
    violations = verify_plans(case, outcome.plans, outcome.values, tables)
    violations += front_violations(outcome.values, case.signs)
    if violations:
        headline = "the solver's plans failed verification, so nothing was written. This is a bug:"
        raise VerificationError(headline, violations)
    verified = time.monotonic()

    front = front_table(case, outcome)
    hashes = write_results(folder, case, front, tables, attached.packed)
    if outcome.fronts:
        history = generations_table(case.objectives, outcome.fronts)
        _write_parquet(folder / files.GENERATIONS, history)
    if outcome.populations:
        history = generations_table((*case.objectives, "violation"), outcome.populations)
        _write_parquet(folder / files.POPULATIONS, history)
    further: dict[str, Any] = {"origin": attached.origin, **hashes}
    if baseline is not None:
        further["baseline"] = baseline.entry
        if "finding" in baseline.entry:
            further["notes"] = (*outcome.notes, baseline.entry["finding"])
        for name, content in baseline.files.items():
            (folder / files.BASELINE / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / files.BASELINE / name).write_bytes(content)
    now = time.monotonic()
    steps = {"verifying": verified - found, "writing": now - verified, "total": now - started}
    timings = {step: round(took, 3) for step, took in {**outcome.timings, **steps}.items()}
    record = run_record(case, outcome, {"timings": timings, **further})
    (folder / files.RECORD).write_text(record_text(record), encoding="utf-8", newline="\n")
    return Run(folder, case, front, tables, record)


def write_results(
    folder: Path, case: Case, front: pa.Table, tables: PlanTables, packed: PackedCase | None = None
) -> dict[str, str]:
    """Write all but run.json, and return the hashes that belong in it."""
    stored, case_hash, inputs = packed or pack_case(case)
    stored.save(folder / files.CASE)

    _write_parquet(folder / files.FRONT_PARQUET, front)
    rows = (row.values() for row in front.to_pylist())
    write_csv(folder / files.FRONT_CSV, front.column_names, rows)

    (folder / files.PLANS).mkdir()
    for name in COLUMNS:
        _write_parquet(folder / files.PLANS / f"{name}.parquet", getattr(tables, name))

    statistics = front_statistics(front_values(front, case.objectives), case)
    header = [field.name for field in fields(Statistics)]
    write_csv(folder / files.SUMMARY_CSV, header, map(astuple, statistics))
    markdown = _markdown(case, front.num_rows, statistics)
    (folder / files.SUMMARY_MD).write_text(markdown, encoding="utf-8", newline="\n")
    hashes = {"case_hash": case_hash, "summary_hash": text_hash(markdown)}
    return hashes | (write_inputs(folder, inputs) if inputs else {})


def _write_parquet(path: Path, table: pa.Table) -> None:
    repeating = [field.name for field in table.schema if not pa.types.is_floating(field.type)]
    with path.open("wb") as file:
        # Without Arrow's own schema, dictionary columns read back as plain strings.
        pq.write_table(
            table, file, store_schema=False, use_dictionary=repeating, write_page_checksum=True
        )


def _markdown(case: Case, plans: int, statistics: Sequence[Statistics]) -> str:
    lines = [
        f"# {markdown_text(case.name)}",
        "",
        f"A front of {counted(plans, 'plan')}.",
        "",
        "| Objective | Sense | Unit | Minimum | Mean | Median | Maximum "
        "| Standard deviation | Best plan |",
        "|---|---|---|--:|--:|--:|--:|--:|--:|",
    ]
    for row, sign in zip(statistics, case.signs, strict=True):
        figures = (row.minimum, row.mean, row.median, row.maximum, row.standard_deviation)
        decimals = decimals_for(figures[:4])
        unit = markdown_text(unit_of(row.objective, case))
        numbers = [number(figure, decimals) for figure in figures]
        cells = [row.objective, "min" if sign > 0 else "max", unit, *numbers, str(row.best_plan)]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"
