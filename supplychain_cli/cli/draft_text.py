"""What `new --from WORKBOOK` took each sheet for."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

from supplychain_cli.draft.drafting import Draft
from supplychain_cli.draft.takes import BLANK, GUESS, QUESTION, Take
from supplychain_cli.printable import one_line


def draft_lines(draft: Draft, text: str, case: Path) -> Iterator[str]:
    for table in draft.tables:
        for take in (take for take in draft.takes if take.table == table):
            yield one_line(f"{table.capitalize()} from {take.sheet.label}")
            fields = dict(_fields(take))
            width = max(map(len, fields))
            yield from (one_line(f"  {name:{width}}  {held}") for name, held in fields.items())
    if draft.unused:
        yield one_line(f"Not used: {', '.join(sheet.label for sheet in draft.unused)}")
    lines = text.splitlines()
    asked = [str(n) for n, line in enumerate(lines, 1) if line.lstrip().startswith(f"# {QUESTION}")]
    guesses = sum(line.lstrip().startswith(f"# {GUESS}") for line in lines)
    blanks = sum(line.count(BLANK) for line in lines if not line.lstrip().startswith("#"))
    said = f"It marks {guesses} {'guess' if guesses == 1 else 'guesses'}"
    if len(asked) > 1:
        said += f" and {len(asked)} open questions, on lines {', '.join(asked)}"
    elif asked:
        said += f" and 1 open question, on line {asked[0]}"
    if blanks:
        said += f". It will not load until each {BLANK} has its value; there "
        said += f"are {blanks}" if blanks > 1 else "is one"
    elif not draft.loads:
        said += ". It does not load yet; its last lines say why"
    yield from ("", f"Drafted {case}", *textwrap.wrap(f"{said}.", 80))


def _fields(take: Take) -> Iterator[tuple[str, str]]:
    for name, column in (take.fields | take.borrowed).items():
        yield name, column.title
    if wide := take.wide:
        first = wide.columns[0].title
        last = wide.columns[-1].title
        span = first if first == last else f"{first} to {last}"
        yield wide.holds, f"{span}, {'as a matrix' if wide.is_matrix else f'by {wide.axis}'}"
