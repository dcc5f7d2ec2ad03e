"""`supplychain compare`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from supplychain_cli.cli.console import emit, warn
from supplychain_cli.cli.options import (
    JsonOption,
    argument,
    option,
)
from supplychain_cli.errors import Fault, InputError


def compare(
    folders: Annotated[
        list[Path], argument("RUN", "Two or more runs. Changes count from the first.")
    ],
    everything: Annotated[bool, option("--all", "List every design gained or lost.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Compare fronts: ranges, hypervolume, dominance, and the designs gained and lost."""
    if len(folders) < 2:
        fix = "Name two or more, or use `supplychain show` for one."
        raise InputError([Fault("one run is nothing to compare", fix)])
    from supplychain_cli.account.compare import comparison_account
    from supplychain_cli.account.style import Style
    from supplychain_cli.cli.open_run import open_run
    from supplychain_cli.cli.text import tell
    from supplychain_cli.decide.compare import compare_runs

    runs = [open_run(folder) for folder in folders]
    comparison = compare_runs(runs)
    warn(map(Fault, comparison.warnings))
    if as_json:
        emit(asdict(comparison))
    else:
        tell(comparison_account(comparison, Style(runs[0].case, everything=everything)))
