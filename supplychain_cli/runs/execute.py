"""From a case to a verified run folder, with no printing: for the command line and for Python."""

import math
import shutil
import tempfile
import time
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import fields, replace
from numbers import Integral, Real
from pathlib import Path
from threading import Event
from typing import Any

from supplychain_cli.case.feasibility import plain_conflicts
from supplychain_cli.errors import Fault, InfeasibleError, InputError, NoPlanError
from supplychain_cli.model.case import Case
from supplychain_cli.model.today import todays_case
from supplychain_cli.runs.baseline import BaselineResult, solve_today, solved, unsolved
from supplychain_cli.runs.cores import usable_cores
from supplychain_cli.runs.folder import (
    BASELINE,
    RECORD,
    Destination,
    choose_destination,
    publish,
    staging,
)
from supplychain_cli.runs.front import front_table
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.record import record_text, run_record
from supplychain_cli.runs.tables import plan_tables
from supplychain_cli.runs.verify import VerificationError, front_violations, verify_plans
from supplychain_cli.runs.write import write_results
from supplychain_cli.solvers.control import Observer, Progress, Stop, unobserved
from supplychain_cli.solvers.outcome import Outcome
from supplychain_cli.solvers.settings import ALGORITHMS, SELECTIONS, Settings

LEAST_COUNT = {"population": 1, "generations": 0, "plans": 1, "seed": 0, "jobs": 1}


def execute(
    case: Case,
    options: Mapping[str, Any] | None = None,
    *,
    out: Path | None = None,
    overwrite: bool = False,
    origin: Mapping[str, Any] | None = None,
    started: float | None = None,
    interrupt: Event | None = None,
    observer: Observer = unobserved,
) -> Run:
    """Solve, verify and write. `options` are fields of `Settings`; None means not given.

    The time limit counts from `started`, on `time.monotonic`. `origin` says in run.json where
    the case came from.
    """
    started = time.monotonic() if started is None else started
    settings = merge_settings(case, options or {})
    destination = choose_destination(out, case.name, overwrite)
    if conflicts := plain_conflicts(case):
        raise InfeasibleError("\n  ".join(["the case has no feasible plan:", *conflicts]))
    stop = Stop(started + (settings.time_limit or math.inf), interrupt or Event())
    if stop.interrupt.is_set():
        raise NoPlanError("stopped before any plan was found")

    from supplychain_cli.solvers.solve import solve_case

    with ExitStack() as stack:
        baseline, timings = None, {}
        if case.baseline:  # first, since the search may take all the time that is left
            began = time.monotonic()
            scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="supplychain-"))
            baseline = _run_baseline(case, settings, stop, observer, Path(scratch))
            timings["baseline"] = time.monotonic() - began
        outcome = solve_case(case, settings, stop, observer)
        observer(Progress("verifying", front_size=len(outcome.plans)))
        outcome = replace(outcome, timings={**timings, **outcome.timings})
        return save_run(case, outcome, destination, started, origin, baseline)


def _run_baseline(
    case: Case, settings: Settings, stop: Stop, observer: Observer, scratch: Path
) -> BaselineResult:
    started, today = time.monotonic(), todays_case(case)
    try:
        outcome = solve_today(today, settings, stop, observer)
    except (InfeasibleError, NoPlanError) as error:
        return unsolved(today, error)
    return solved(save_run(today, outcome, choose_destination(scratch / BASELINE, ""), started))


def merge_settings(case: Case, options: Mapping[str, Any]) -> Settings:
    """The options, over the case's solver block, over the defaults."""
    given = {name: value for name, value in options.items() if value is not None}
    faults = [
        Fault(f"{value!r} is not allowed", fix, field=f"--{name.replace('_', '-')}")
        for name, value in given.items()
        if (fix := _fix_for(name, value))
    ]
    if faults:
        raise InputError(faults)
    inherited = {"jobs": usable_cores(), **case.solver}
    if "time_limit" in given:
        inherited.pop("generations", None)
    return Settings(**(inherited | given))


def save_run(
    case: Case,
    outcome: Outcome,
    destination: Destination,
    started: float,
    origin: Mapping[str, Any] | None = None,
    baseline: BaselineResult | None = None,
) -> Run:
    """Verify an outcome and write it. Nothing is written if a plan fails."""
    found = time.monotonic()
    tables = plan_tables(case, outcome.plans)
    violations = verify_plans(case, outcome.plans, outcome.values, tables)
    violations += front_violations(outcome.values, case.objectives)
    if violations:
        headline = "the solver's plans failed verification, so nothing was written. This is a bug:"
        raise VerificationError(headline, violations)
    verified = time.monotonic()

    front = front_table(case, outcome)
    with staging(destination) as scratch:
        further: dict[str, Any] = {"origin": origin, **write_results(scratch, case, front, tables)}
        if baseline is not None:
            further["baseline"] = baseline.entry
            if baseline.folder is None:
                further["notes"] = (*outcome.notes, baseline.entry["finding"])
            else:
                shutil.copytree(baseline.folder, scratch / BASELINE)
        now = time.monotonic()
        steps = {"verifying": verified - found, "writing": now - verified, "total": now - started}
        timings = {step: round(took, 3) for step, took in {**outcome.timings, **steps}.items()}
        record = run_record(case, outcome, {"timings": timings, **further})
        (scratch / RECORD).write_text(record_text(record), encoding="utf-8", newline="\n")
        folder = publish(scratch, destination)
    return Run(folder, case, front, tables, record)


def _fix_for(name: str, value: Any) -> str:
    """What to give instead, or nothing if the value is allowed."""
    known = [field.name for field in fields(Settings)]
    if name in LEAST_COUNT:
        allowed = isinstance(value, Integral) and int(value) >= LEAST_COUNT[name]
        fix = f"Give a whole number of at least {LEAST_COUNT[name]}."
    elif name in ("crossover", "mutation"):
        allowed = isinstance(value, Real) and 0 <= float(value) <= 1
        fix = "Give a probability from 0 to 1."
    elif name == "time_limit":
        allowed = isinstance(value, Real) and 0 < float(value) < math.inf
        fix = "Give a number of seconds above 0."
    elif name == "algorithm":
        allowed, fix = value in ALGORITHMS, f"Choose one of {', '.join(ALGORITHMS)}."
    elif name == "selection":
        allowed, fix = value in SELECTIONS, f"Choose one of {', '.join(SELECTIONS)}."
    elif name in known:
        allowed, fix = isinstance(value, bool), "Give true or false."
    else:
        allowed, fix = False, f"The options are {', '.join(known)}."
    return "" if allowed else fix
