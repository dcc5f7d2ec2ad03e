"""The two output streams: results on one, progress and warnings on the other."""

from collections.abc import Iterable
from typing import Any

from rich.console import Console
from rich.text import Text

from supplychain_cli.errors import Fault
from supplychain_cli.printable import one_line, printable


class PlainConsole(Console):
    """Spells out control characters, with which a name could rewrite the screen."""

    def render_str(self, text: str, **options: Any) -> Text:
        return super().render_str(printable(text), **options)


# Names come from users' files, so nothing in them may be read as markup. Lines are left whole
# so that a path or a message can be found with grep.
out = PlainConsole(markup=False, emoji=False, highlight=False, soft_wrap=True)
err = PlainConsole(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)


def warn(faults: Iterable[Fault]) -> None:
    for fault in faults:
        err.print(f"warning: {one_line(str(fault))}", style="yellow")
