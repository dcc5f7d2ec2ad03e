"""Opening a run for `show`, `pick`, `compare` and `export`, and finding the plan named."""

from pathlib import Path

from supplychain_cli.cli.console import warn
from supplychain_cli.decide.proposal.lead import leading_plan
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.runs.baseline import baseline_finding, read_baseline
from supplychain_cli.runs.read import Run, plan_number, read_run

TODAY = ("today", "baseline")


def open_run(folder: Path) -> Run:
    run = read_run(folder)
    if run.record["status"] == "interrupted":
        message = "the search was interrupted, so a whole one may find better plans"
        warn([Fault(message, "Repeat `solve` with --resume to finish it.", str(folder))])
    return run


def named_plan(run: Run, word: str) -> tuple[Run, int]:
    """The run that holds the plan which a user named, and the plan's number there."""
    if word.lower() == "recommended":
        return run, leading_plan(run).plan
    if word.lower() not in TODAY:
        return run, plan_number(run, word)
    if (today := read_baseline(run)) is None:
        fix = baseline_finding(run) or "Name today's sites under `baseline`, and solve again."
        raise InputError([Fault("this run has no baseline plan", fix, str(run.folder))])
    return today.run, today.row + 1
