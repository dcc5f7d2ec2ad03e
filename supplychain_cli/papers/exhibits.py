"""A table or a figure, and a table's text in each format."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from supplychain_cli.papers.plots.chart import Chart
from supplychain_cli.runs.formats import number


@dataclass(frozen=True)
class SeedRange:
    """A figure over several seeds."""

    median: float
    least: float
    most: float


Cell = str | int | float | Decimal | SeedRange | None  # a Decimal is published; None does not exist

CAVEAT = (
    "Most inputs were never published and are assumed here, "
    "so the results are not expected to match the published ones."
)
NOTHING = "–"
PAGE_ROWS = 40  # more than this do not fit a page
PROSE = 45  # characters in a cell, from which its table is wrapped to the page
LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\ it would be read as a length
    "×": r"$\times$",
    "–": "--",
    "“": "``",
    "”": "''",
}


@dataclass(frozen=True)
class PaperTable:
    name: str  # of its files
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str
    data: "PaperTable | None" = None  # what the CSV holds, where that is more than people read

    @property
    def is_long(self) -> bool:
        return len(self.rows) > PAGE_ROWS

    @property
    def numeric(self) -> list[bool]:
        return [any(not isinstance(c, str | None) for c in cells) for cells in self.by_column]

    @property
    def by_column(self) -> list[tuple[Cell, ...]]:
        return list(zip(*self.rows, strict=True)) or [(None,)] * len(self.columns)

    @property
    def texts(self) -> list[list[str]]:
        return [[shown(cell) for cell in row] for row in self.rows]


@dataclass(frozen=True)
class PaperFigure:
    name: str
    title: str
    chart: Callable[[], Chart]
    note: str
    height: float = 3.6  # inches


def shown(cell: Cell) -> str:
    """A cell as a reader sees it."""
    if cell is None:
        return NOTHING
    if isinstance(cell, str):
        return cell
    if isinstance(cell, int | Decimal):
        return f"{cell:,}"
    if isinstance(cell, SeedRange):
        least = shown(cell.least)
        most = shown(cell.most)
        return least if least == most else f"{shown(cell.median)} ({least} to {most})"
    return number(_rounded(cell))


def as_csv(table: PaperTable) -> str:
    table = table.data or table
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.columns)
    for row in table.rows:
        writer.writerow(f"{_rounded(c):z.10g}" if isinstance(c, float) else c for c in row)
    return text.getvalue()


def as_markdown(table: PaperTable, level: int = 1) -> str:
    rule = ["--:" if numeric else "---" for numeric in table.numeric]
    lines = [
        f"| {' | '.join(map(_markdown, row))} |" for row in (table.columns, rule, *table.texts)
    ]
    return "\n".join([f"{'#' * level} {table.title}", "", *lines, "", _markdown(table.note), ""])


def as_latex(table: PaperTable) -> str:
    header, *body = (
        " & ".join(re.sub(r"(?<![\w-])-(?=\d)", "$-$", latex(cell)) for cell in row) + r" \\"
        for row in (table.columns, *table.texts)
    )
    lines = [
        r"% Needs \usepackage{array,booktabs,longtable}",
        r"{\small",
        rf"\begin{{longtable}}{{{_latex_columns(table)}}}",
        rf"\caption{{{latex(table.title)}}}\label{{tab:{table.name}}} \\",
        *(r"\toprule", header, r"\midrule", r"\endfirsthead"),
        *(r"\toprule", header, r"\midrule", r"\endhead"),
        *body,
        r"\bottomrule",
        r"\end{longtable}",
        rf"\noindent {latex(table.note)}\par}}",
    ]
    return "\n".join(lines) + "\n"


def _latex_columns(table: PaperTable) -> str:
    widths = [max(len(shown(cell)) for cell in cells) for cells in table.by_column]
    if max(widths) <= PROSE:
        return "".join("r" if numeric else "l" for numeric in table.numeric)
    shares = [width**0.5 for width in widths]
    return "".join(
        rf">{{\raggedright\arraybackslash}}p{{\dimexpr{share / sum(shares):.3f}\linewidth-13pt}}"
        for share in shares
    )


def latex(text: str) -> str:
    return "".join(LATEX.get(character, character) for character in text)


def _markdown(text: str) -> str:
    return re.sub(r"([\\|*<$])", r"\\\1", text)


def _rounded(value: float) -> float:
    """Digits beyond a solver's tolerance mean nothing."""
    return round(value, 7)
