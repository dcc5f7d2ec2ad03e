"""From a case to a verified run folder, with no printing and no signal handling."""

import math
import time
from collections import defaultdict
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
from supplychain_cli.runs.folder import WriteError, checkpoint_of
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.record import plain
from supplychain_cli.runs.save import Attachments, pack_case, save_run
from supplychain_cli.runs.solving.checkpoint import Checkpoint, Saver
from supplychain_cli.runs.solving.greenfield import MOST_ROUNDS, Solved, solve_greenfield
from supplychain_cli.runs.solving.resume import (
    earlier_work,
    folder_to_resume,
    old_checkpoint,
    resumed_from,
    set_aside,
)
from supplychain_cli.runs.solving.today import TIME_SHARE, SolveContext, solve_baseline
from supplychain_cli.settings import Settings
from supplychain_cli.solvers.job import Found
from supplychain_cli.solvers.journal import Journal, part_of
from supplychain_cli.solvers.outcome import Outcome
from supplychain_cli.solvers.printed.shapes import require_shape

SEARCHES = ("search", *(f"search{number}" for number in range(1, MOST_ROUNDS)))  # their journals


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
    given = {"case_hash": packed.hash, "fingerprint": packed.stored.fingerprint()}
    identity = {**given, "requested": plain(settings.requested)}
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
        parts = ("baseline", "rerouted", *SEARCHES)
        journals = {name: Journal(part_of(arrays, name)) for name in parts}
        with _saving(Saver(folder, identity, journals, stop, warn), folder, stop) as saver:
            work = _Work(settings, observer, journals, destination)
            solved, baseline = work.solve(case, inputs, stop, found)
            outcome = solved.outcome
            if solved.case is not case:
                outcome = replace(outcome, details={**outcome.details, "before_medians": given})
                packed = pack_case(solved.case, solved.inputs)
            interrupted = outcome.status == "interrupted"
            if interrupted:
                saver.keep()  # first, as SIGKILL often follows SIGTERM
            saver.pause()
            observer(Progress("verifying", front_size=len(outcome.plans)))
            outcome = _annotated(outcome, identity["requested"], earlier, warnings)
            attached = Attachments(origin, baseline, packed)
            run = save_run(solved.case, outcome, destination, started, attached)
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


class _Work(SolveContext):
    """The solves of one run: today's network, and then the design."""

    def solve(
        self, case: Case, inputs: Inputs | None, stop: Stop, found: Found | None
    ) -> tuple[Solved, BaselineResult | None]:
        from supplychain_cli.solvers.solve import solve_case

        baseline = None
        today = None
        timings = {}
        if case.baseline:  # first, since the search may take all the time that is left
            began = time.monotonic()
            baseline = solve_baseline(case, stop, self)
            timings["baseline"] = time.monotonic() - began
            if "values" in baseline.entry:
                today = np.array([*baseline.entry["values"].values()])

        observer = working_on("the design", self.observer) if case.baseline else self.observer

        def search(own: Case, until: Stop, number: int) -> Outcome:
            journal = self.journals[SEARCHES[number]]
            outcome = solve_case(
                own, self.settings, until, observer, journal, found=found, today=today
            )
            for step, took in outcome.timings.items():
                timings[step] = timings.get(step, 0.0) + took
            return outcome

        if inputs and not found and case.drawing and case.drawing.generated:
            took = timings.get("baseline", 0.0)
            solved = solve_greenfield(case, inputs, stop.sooner(took), search)
            if baseline and solved.case is not case:
                baseline = self._baseline_again(solved.case, took)
        else:
            solved = Solved(case, inputs, search(case, stop, 0))
        return replace(solved, outcome=replace(solved.outcome, timings=timings)), baseline

    def _baseline_again(self, case: Case, took: float) -> BaselineResult:
        """Today's plan is stored with the run's own sites, even after an interrupt."""
        seconds = (1.5 * took + 1) / TIME_SHARE if self.settings.time_limit else math.inf
        afresh = replace(self, journals=defaultdict(Journal))
        return solve_baseline(case, Stop().after(seconds), afresh)


def _annotated(
    outcome: Outcome, requested: Mapping[str, Any], earlier: Checkpoint | None, warnings: list[str]
) -> Outcome:
    details = {"requested": requested, **outcome.details}
    notes = outcome.notes
    if earlier:
        details["resumed"], sentence = resumed_from(earlier)
        notes = (*notes, sentence)
    if warnings:
        details["warnings"] = tuple(warnings)
    return replace(outcome, details=details, notes=notes)
