"""From a solver's outcome to a verified run on disk."""

import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from supplychain_cli.model.case import Case
from supplychain_cli.runs.baseline import BaselineResult
from supplychain_cli.runs.folder import BASELINE, RECORD, Destination, publish, staging
from supplychain_cli.runs.front import front_table
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.record import record_text, run_record
from supplychain_cli.runs.tables import plan_tables
from supplychain_cli.runs.verify import VerificationError, front_violations, verify_plans
from supplychain_cli.runs.write import write_results
from supplychain_cli.solvers.outcome import Outcome


def save_run(
    case: Case,
    outcome: Outcome,
    destination: Destination,
    started: float,
    origin: Mapping[str, Any] | None = None,
    baseline: BaselineResult | None = None,
) -> Run:
    """Verify an outcome and publish it. Nothing is written if a plan fails."""
    with staging(destination) as scratch:
        run = write_run(scratch, case, outcome, started, origin, baseline)
        return replace(run, folder=publish(scratch, destination))


def write_run(
    folder: Path,
    case: Case,
    outcome: Outcome,
    started: float,
    origin: Mapping[str, Any] | None = None,
    baseline: BaselineResult | None = None,
) -> Run:
    """Verify an outcome and write it into an empty folder."""
    found = time.monotonic()
    tables = plan_tables(case, outcome.plans)
    violations = verify_plans(case, outcome.plans, outcome.values, tables)
    violations += front_violations(outcome.values, case.objectives)
    if violations:
        headline = "the solver's plans failed verification, so nothing was written. This is a bug:"
        raise VerificationError(headline, violations)
    verified = time.monotonic()

    front = front_table(case, outcome)
    further: dict[str, Any] = {"origin": origin, **write_results(folder, case, front, tables)}
    if baseline is not None:
        further["baseline"] = baseline.entry
        if "finding" in baseline.entry:
            further["notes"] = (*outcome.notes, baseline.entry["finding"])
        for name, content in baseline.files.items():
            (folder / BASELINE / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / BASELINE / name).write_bytes(content)
    now = time.monotonic()
    steps = {"verifying": verified - found, "writing": now - verified, "total": now - started}
    timings = {step: round(took, 3) for step, took in {**outcome.timings, **steps}.items()}
    record = run_record(case, outcome, {"timings": timings, **further})
    (folder / RECORD).write_text(record_text(record), encoding="utf-8", newline="\n")
    return Run(folder, case, front, tables, record)
