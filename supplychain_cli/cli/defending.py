"""What `evaluate`, `stress`, `why` and `uncertainty` share: options, time and interruption."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from supplychain_cli.cli.console import err
from supplychain_cli.cli.options import argument, option
from supplychain_cli.cli.signals import catching_signals
from supplychain_cli.errors import Fault, InputError, NoPlanError
from supplychain_cli.settings import resolve_settings

if TYPE_CHECKING:
    from supplychain_cli.decide.defend.effort import Effort
    from supplychain_cli.decide.defend.subject import Subject

SECONDS = 120.0
_NOISE = "Also draw demands with this coefficient of variation, as in 0.2 or 20%."
_MOST_NOISE = 3.0
_MOST_SAMPLES = 100_000

PlanArgument = Annotated[
    str | None, argument("PLAN", "A number, recommended or today. Default: recommended.")
]
TimeLimitOption = Annotated[
    float, option("--time-limit SECONDS", "Deadline for the whole command.")
]
JobsOption = Annotated[int | None, option("--jobs N", "Threads. Default: all usable cores.")]
NoiseOption = Annotated[str | None, option("--demand-noise SHARE", _NOISE)]
SamplesOption = Annotated[int | None, option("--samples N", "Demands to draw. Default: 200.")]
AllOption = Annotated[bool, option("--all", "Show long lists in full.")]


class TimedWork:
    """After Ctrl-C, a command prints what it has and then leaves with the signal's code."""

    def __init__(self, context: typer.Context, time_limit: float, jobs: int | None) -> None:
        self._jobs = resolve_settings({}, {"time_limit": time_limit, "jobs": jobs}).jobs
        self._deadline = (context.obj or time.monotonic()) + time_limit
        self.exit_code = 0

    @contextmanager
    def effort(self) -> Iterator["Effort"]:
        with catching_signals(quiet=False) as interruption:
            from supplychain_cli.cli.progress import showing_progress
            from supplychain_cli.control import Stop
            from supplychain_cli.decide.defend.effort import Effort
            from supplychain_cli.solvers.workers import Workers

            try:
                with (
                    showing_progress(err, self._deadline, quiet=False) as observer,
                    Workers(self._jobs) as workers,
                ):
                    yield Effort(Stop(self._deadline, interruption.event), workers, observer)
            except NoPlanError:
                if not interruption.exit_code:
                    raise
                err.print("Stopped before there was any result.")
                raise typer.Exit(interruption.exit_code) from None
            self.exit_code = interruption.exit_code


def open_subject(folder: Path, word: str | None, effort: "Effort | None" = None) -> "Subject":
    """With an `effort`, today's sites are accepted even if they cannot meet the case."""
    from supplychain_cli.cli.open_run import TODAY, named_plan, open_run
    from supplychain_cli.decide.defend.subject import subject_of, today_of
    from supplychain_cli.decide.proposal.lead import leading_plan

    run = open_run(folder)
    if word is None:
        return subject_of(run, leading_plan(run).plan)
    if effort and word.lower() in TODAY and (today := today_of(run, effort.share(0.2))):
        return today
    holder, number = named_plan(run, word)
    return subject_of(run, number, holder)


def variation_of(text: str | None, samples: int | None) -> float | None:
    from supplychain_cli.tables.values.cells import SHARE

    if samples is not None and text is None:
        fix = "Add --demand-noise, as in --demand-noise 20%."
        raise InputError([Fault("this is for drawing demand", fix, field="--samples")])
    if samples is not None and not 1 <= samples <= _MOST_SAMPLES:
        fix = f"Give a number from 1 to {_MOST_SAMPLES:,}."
        raise InputError([Fault(f"{samples} is not allowed", fix, field="--samples")])
    if text is not None and not 0 <= SHARE.read(text) <= _MOST_NOISE:
        fix = f"Give a share from 0 to {_MOST_NOISE:g}, as in 0.2 or 20%."
        raise InputError([Fault(f"'{text}' is not allowed", fix, field="--demand-noise")])
    return None if text is None else SHARE.read(text)
