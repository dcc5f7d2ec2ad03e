"""From a case to a verified run folder, with no printing and no signal handling."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Any

import numpy as np

from supplychain_cli.case.advice.feasibility import plain_conflicts
from supplychain_cli.case.inputs import Inputs
from supplychain_cli.control import Observer, Progress, Stop, unobserved, working_on
from supplychain_cli.errors import Fault, InfeasibleError, InputError, NoPlanError
from supplychain_cli.model.case import Case
from supplychain_cli.runs.baseline import BaselineResult
from supplychain_cli.runs.claim import claimed
from supplychain_cli.runs.folder import Destination, WriteError, checkpoint_of
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.record import plain
from supplychain_cli.runs.save import pack_case, save_run
from supplychain_cli.runs.solving.checkpoint import Checkpoint, Saver
from supplychain_cli.runs.solving.resume import (
    earlier_work,
    folder_to_resume,
    old_checkpoint,
    resumed_from,
    set_aside,
)
from supplychain_cli.runs.solving.today import solve_baseline
from supplychain_cli.settings import Settings
from supplychain_cli.solvers.job import Found
from supplychain_cli.solvers.journal import Journal, part_of
from supplychain_cli.solvers.outcome import Outcome
from supplychain_cli.solvers.printed.shapes import require_shape


def execute(
    case: Case,
    settings: Settings,
    *,
    out: Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    origin: Mapping[str, Any] | None = None,
    inputs: Inputs | None = None,
    started: float | None = None,
    interrupt: Event | None = None,
    observer: Observer = unobserved,
    on_warning: Callable[[Fault], None] | None = None,
    found: Found | None = None,
) -> Run:
    """Solve, verify and write.

    The time limit counts from `started`, on `time.monotonic`. `origin` says in run.json where
    the case came from, and `inputs` are kept for `evaluate`. `found` is the result of someone
    else's search, in place of ours.
    """
    started = time.monotonic() if started is None else started
    stop = Stop(started + (settings.time_limit or math.inf), interrupt or Event())
    if settings.genes == "flows":  # before any work on a baseline
        require_shape(case, settings.algorithm)
    packed = pack_case(case, inputs)
    identity = {"case_hash": packed.hash, "requested": plain(settings.requested)}
    warnings: list[str] = []

    def warn(fault: Fault) -> None:
        warnings.append(str(fault))
        if on_warning:
            on_warning(fault)

    if resume and out is None:
        out = folder_to_resume(case.name, identity)
    with claimed(out, case.name, overwrite or (resume and out is not None)) as destination:
        folder = destination.path
        earlier = earlier_work(folder, identity, overwrite) if resume else None
        if isinstance(earlier, Run):
            observer(Progress("already finished"))
            return earlier
        require_no_conflict(case)
        if stop.interrupt.is_set():
            raise NoPlanError("stopped before any plan was found")
        if earlier:
            observer(Progress("resuming"))
        else:
            set_aside(folder, warn)

        arrays = earlier.arrays if earlier else {}
        parts = ("baseline", "rerouted", "search")
        journals = {name: Journal(part_of(arrays, name)) for name in parts}
        with _saving(Saver(folder, identity, journals, stop, warn), folder, stop) as saver:
            outcome, baseline = _solve(case, settings, stop, observer, journals, destination, found)
            interrupted = outcome.status == "interrupted"
            if interrupted:
                saver.keep()  # first, as SIGKILL often follows SIGTERM
            saver.pause()
            observer(Progress("verifying", front_size=len(outcome.plans)))
            outcome = _annotated(outcome, identity["requested"], earlier, warnings)
            run = save_run(case, outcome, destination, started, origin, baseline, packed)
            if not interrupted:
                saver.discard()
                with suppress(OSError):
                    old_checkpoint(folder).unlink()
            return run


def require_no_conflict(case: Case) -> None:
    if conflicts := plain_conflicts(case):
        raise InfeasibleError("\n  ".join(["the case has no feasible plan:", *conflicts]))


@contextmanager
def _saving(saver: Saver, folder: Path, stop: Stop) -> Iterator[Saver]:
    """After a failure, keep the checkpoint unless going on would only fail in the same way."""
    try:
        yield saver
    except BaseException as error:
        final = isinstance(error, InfeasibleError | NoPlanError | InputError)
        if final and not stop.interrupt.is_set():
            saver.discard()
        else:
            saver.keep()
        if isinstance(error, WriteError):
            again = "with --resume" if checkpoint_of(folder).exists() else "again"
            advice = f"Earlier results are untouched. Make room, and run the command {again}."
            raise WriteError(f"{error}. {advice}") from None
        raise


def _solve(
    case: Case,
    settings: Settings,
    stop: Stop,
    observer: Observer,
    journals: Mapping[str, Journal],
    destination: Destination,
    found: Found | None,
) -> tuple[Outcome, BaselineResult | None]:
    from supplychain_cli.solvers.solve import solve_case

    baseline, today, timings = None, None, {}
    if case.baseline:  # first, since the search may take all the time that is left
        began = time.monotonic()
        baseline = solve_baseline(case, settings, stop, observer, journals, destination)
        timings["baseline"] = time.monotonic() - began
        if "values" in baseline.entry:
            today = np.array([*baseline.entry["values"].values()])
        observer = working_on("the design", observer)
    outcome = solve_case(case, settings, stop, observer, journals["search"], found, today)
    return replace(outcome, timings={**timings, **outcome.timings}), baseline


def _annotated(
    outcome: Outcome, requested: Mapping[str, Any], earlier: Checkpoint | None, warnings: list[str]
) -> Outcome:
    details, notes = {"requested": requested, **outcome.details}, outcome.notes
    if earlier:
        details["resumed"], sentence = resumed_from(earlier)
        notes = (*notes, sentence)
    if warnings:
        details["warnings"] = tuple(warnings)
    return replace(outcome, details=details, notes=notes)
