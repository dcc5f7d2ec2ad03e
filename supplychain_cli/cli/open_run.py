"""A run, read for someone who is about to decide by it."""

from pathlib import Path

from supplychain_cli.cli.console import warn
from supplychain_cli.errors import Fault
from supplychain_cli.runs.read import Run, read_run


def open_run(folder: Path) -> Run:
    run = read_run(folder)
    if run.record["status"] == "interrupted":
        message = "the search was interrupted, so a whole one may find better plans"
        warn([Fault(message, "Repeat `solve` with --resume to finish it.", str(folder))])
    return run
