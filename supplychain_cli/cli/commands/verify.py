"""`supplychain verify`."""

from supplychain_cli.cli.console import out
from supplychain_cli.cli.options import (
    RunArgument,
)


def verify(
    folder: RunArgument,
) -> None:
    """Recompute every constraint and objective of a run from its stored plans."""
    from supplychain_cli.runs.formats import counted
    from supplychain_cli.runs.read import read_as_found
    from supplychain_cli.runs.verify import run_violations
    from supplychain_cli.verify.violations import VerificationError

    run = read_as_found(folder)
    if violations := run_violations(run):
        raise VerificationError(f"{folder} failed verification:", violations)
    out.print(f"{folder}: {counted(run.front.num_rows, 'plan')} verified.")
    out.print("Every constraint holds and every objective value is as stated.")
    out.print("No plan dominates or repeats another, and the run's files agree.")
    if "plan" in run.record.get("baseline", {}):
        out.print("So it is with the baseline, which is this case with today's sites.")
