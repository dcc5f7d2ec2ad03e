"""The line that `batch` and `reproduce` print as each of their runs ends."""

import itertools
from collections.abc import Callable

from supplychain_cli.cli.console import err
from supplychain_cli.printable import one_line
from supplychain_cli.studies.trial import TrialResult


def trial_reporter(
    total: int, quiet: bool, failed: Callable[[TrialResult], str], before: int = 0
) -> Callable[[TrialResult], None]:
    """`failed` names a run that has failed."""
    ended = itertools.count(before + 1)

    def report(result: TrialResult) -> None:
        count = f"[{next(ended)}/{total}]"
        if result.state == "failed":
            err.print(one_line(f"error: {failed(result)}: {result.error}"), style="red")
        elif result.state == "done" and not quiet:
            err.print(f"{count} {result.trial.name}")

    return report
