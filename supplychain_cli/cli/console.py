"""The two output streams: results on one, progress and warnings on the other."""

from collections.abc import Iterable

from rich.console import Console

from supplychain_cli.errors import Fault

# Names come from users' files, so nothing in them may be read as markup. Lines are left whole
# so that a path or a message can be found with grep.
out = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
err = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)


def warn(faults: Iterable[Fault]) -> None:
    for fault in faults:
        err.print(f"warning: {fault}", style="yellow")
