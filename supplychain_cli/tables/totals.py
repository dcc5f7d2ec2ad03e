"""Rows of a file that are not data: totals, footnotes and repeated headers."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from supplychain_cli.tables.context import SourceContext
from supplychain_cli.tables.findings import Place
from supplychain_cli.tables.formats.cell_text import Typed
from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.headers.matching import MatchedColumn
from supplychain_cli.tables.headers.words import words_of
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.numerals import Numeral, read_numeral

_WORDS = (
    r"(?:grand |sub[- ]?|sous[- ])?total(?:s|e|es|t)?(?: g[eé]n[eé]ral| geral)?|sum|summe|somme"
    r"|suma|soma|summa|totaal|gesamt(?:summe|ergebnis)?|insgesamt|zwischensumme|ergebnis|razem"
    r"|(?:total|overall) result|tot\.|toplam|итого|всего|合计|总计|合計|المجموع|کل|σ|∑"
    r"|totale complessivo|eindtotaal|totalsumma?|hovedtotal|suma końcowa|celkový součet|végösszeg"
    r"|kaikki yhteensä|genel toplam|общий итог|総計|총합계"
)
TOTAL = re.compile(rf"[\W_]*(?:{_WORDS})[\W_]*", re.IGNORECASE)
AVERAGE = re.compile(r"(?:average|avg|mean|mittelwert|moyenne)\W*", re.IGNORECASE)
MENTIONS_TOTAL = re.compile(rf"\b(?:{_WORDS}|all|overall)(?!\w)", re.IGNORECASE)
NOT_A_COMPANY = re.compile(rf".+\b(?:{_WORDS})\W*|(?:sub[- ]?|grand )total\b.*", re.IGNORECASE)
SUMMED = "of for the rows annual year volume sales"
NOTE = re.compile(
    r"[*†#©]+ |\*|\(?\d+\) |\(?\d+ (rows?|records?)\b|page \d|end of "
    r"|(notes?|sources?|quelle|stand)"
    r"\s*:|(generated|exported|printed|created|prepared|last updated|updated)( on| by| at|:| \d)"
    r"|confidential$|all (figures|prices|values|amounts) ",
    re.IGNORECASE,
)
UNSURE = "Set 'totals: drop' or 'totals: keep' beside this table's 'file'."
MOST_TRIED = 2000  # each doubtful row is summed against the others
Lines = list[tuple[str, list[str]]]  # each cell of a possible total, with those it would sum


def amount(cell: str, mark: str) -> float:
    """0 where the cell holds no number under this decimal mark."""
    numeral = read_numeral(cell) if cell else None
    return float(numeral.under("." if isinstance(cell, Typed) else mark) or 0) if numeral else 0.0


def is_sum(total: float, parts: Sequence[float]) -> bool:
    """Within rounding. A total of 0 says nothing, so is no sum."""
    # Shown figures are rounded, so their sum is a little off.
    return total != 0 and math.isclose(total, sum(parts), rel_tol=2e-3)


def adds_up(lines: Lines) -> bool:
    """Whether each filled total is the sum of its parts, under either decimal mark."""
    filled = [(total, parts) for total, parts in lines if amount(total, ".") or amount(total, ",")]
    return all(
        any(is_sum(amount(total, mark), [amount(part, mark) for part in parts]) for mark in ".,")
        for total, parts in filled
    )


def rows_holding(cells: list[str], texts: Collection[str]) -> list[int]:
    return [row for row, cell in enumerate(cells) if cell in texts] if texts else []


def repeated_headers(grid: Grid, key: int) -> list[int]:
    header = grid.headers[key]
    cells = grid.columns[key]
    rows = rows_holding(cells, {header}) if header in cells else []
    return [row for row in rows if [column[row] for column in grid.columns] == grid.headers]


def footnotes(grid: Grid, in_use: Collection[str]) -> list[int]:
    """Last rows of one cell each, from the first that reads as a note and not as a name."""
    start = end = len(grid.lines)
    texts: dict[int, str] = {}
    while start > 1 and len(grid.columns) > 1:
        filled = [column[start - 1] for column in grid.columns if column[start - 1]]
        if len(filled) != 1 or filled[0] in in_use:
            break
        start -= 1
        texts[start] = filled[0]
    for row in range(start, end):
        words = len(texts[row].split())
        set_apart = grid.lines[row] > grid.lines[row - 1] + 1
        below_total = any(TOTAL.fullmatch(column[row - 1]) for column in grid.columns)
        if NOTE.match(texts[row]) or below_total or words >= (3 if set_apart else 7):
            return list(range(row, end))
    return []


@dataclass
class _Sums:
    """Tests rows against the sums of others, under either decimal mark."""

    columns: list[list[float]]
    skipped: set[int]
    axes: Sequence[list[str]] = ()  # the columns that narrow a row, as to one period

    def _parts(self, column: list[float], rows: Iterable[int]) -> list[float]:
        return [column[row] for row in rows if row not in self.skipped and column[row]]

    def add_up(self, row: int, fewest: int) -> bool:
        """Whether it sums the rows above, those since the last total, or all the others.

        A total that names one period, say, sums only the rows of that period.
        """
        since = max((other for other in self.skipped if other < row), default=-1) + 1
        alike: Iterable[int] = range(row)
        for cells in self.axes:
            alike = [other for other in alike if cells[row] in ("", cells[other])]
        for column in self.columns:
            for rows in (range(since, row), range(row), range(row + 1, len(column)), alike):
                parts = self._parts(column, rows)
                if len(parts) >= fewest and is_sum(column[row], parts):
                    return True
        return False

    def all_add_up(self, row: int) -> bool:
        pairs = (self.columns[at : at + 2] for at in range(0, len(self.columns), 2))
        return all(
            _Sums(pair, self.skipped, self.axes).add_up(row, 2)
            for pair in pairs
            if pair[0][row] or pair[1][row]
        )

    def is_mean(self, row: int) -> bool:
        parts = ((column[row], self._parts(column, range(row))) for column in self.columns)
        return any(is_sum(mean * len(above), above) for mean, above in parts)

    def could_be_total(self, row: int) -> bool:
        return not any(column[row] for column in self.columns) or any(
            column[row] > max(self._parts(column, range(row)), default=math.inf)
            for column in self.columns
        )


def totals_rows(
    grid: Grid,
    columns: Mapping[str, MatchedColumn],
    context: SourceContext,
    across: Iterable[int] = (),
) -> list[int]:
    """The rows that sum others. `across` has the columns that each hold a period, say."""
    table = context.table
    drop = context.source.totals == "drop"  # which settles doubtful rows
    spec = table.spec

    def cells_of(names: Iterable[str]) -> list[list[str]]:
        return [grid.columns[columns[name].number] for name in names if name in columns]

    keys = cells_of(spec.keys)
    doubtful = _doubtful_rows(keys, context.in_use)
    last = len(grid.lines) - 1
    # A total may be called anything, so the last row's sums are tried whatever its name.
    ends_unknown = len(keys) == 1 and last > 2 and keys[0][last] not in context.in_use
    ends_unknown = ends_unknown and keys[0].count(keys[0][last]) == 1
    if len(keys) > 1:
        # These rows lack a real key, so cannot be data, and a long table need not be summed.
        if all(any(TOTAL.fullmatch(cells[row]) for cells in keys) for row in doubtful):
            return doubtful
    elif not (doubtful or ends_unknown):
        return []
    numbers = cells_of(name for name, accepts in spec.ranges.items() if accepts.low >= 0)
    numbers += [grid.columns[number] for number in across]
    amounts = [under_mark for cells in numbers for under_mark in _amounts(cells)]
    sums = _Sums(amounts, set(), cells_of(spec.axes))
    choices = (name for name, field in spec.fields.items() if isinstance(field.accepts, tuple))
    words = cells_of((*spec.labels, *choices))
    latitudes = [amount(c, "," if "," in c else ".") for cells in cells_of(["lat"]) for c in cells]
    tried = MOST_TRIED * 1000 // max(len(grid.lines), 1000)
    for count, row in enumerate(doubtful):
        names = [cells[row] for cells in keys if cells[row]]
        labels = names or [column[row] for column in grid.columns]
        is_labelled = any(TOTAL.fullmatch(label) for label in labels)
        ends_in_total = any(TOTAL.fullmatch(label.split()[-1]) for label in labels if label)
        fewest = 1 if is_labelled or ends_in_total else 2
        is_summed = (count < tried or row == last) and sums.add_up(row, fewest)
        # A total has no label or choice filled in, and no number that is not a sum.
        is_bare = not any(cells[row] for cells in words)
        is_total: bool | None
        if len(keys) > 1 or not names:
            is_named = bool(names) or any(map(MENTIONS_TOTAL.search, labels))
            is_total = is_labelled or (is_summed and (is_named or row == last))
        elif AVERAGE.fullmatch(names[0]):
            is_total = drop or sums.is_mean(row)
        elif latitudes and _has_a_place(latitudes, row):
            is_total = is_labelled and (drop or (is_summed and row == last))
        elif is_labelled:
            is_likely = row == last and is_bare and sums.could_be_total(row)
            is_total = drop or is_summed or is_likely or None
        elif is_summed and (drop or _says_what_is_summed(names[0], grid, row, spec)):
            is_total = True
        else:
            is_total = None if is_summed and is_bare and sums.all_add_up(row) else False
        if is_total is None:
            why = "equals the sum of other rows" if is_summed else "is not the sum of the others"
            message = f"'{names[0]}' may or may not be a totals row: it {why}"
            table.findings.error(grid.place_of(row), spec.name, message, UNSURE)
        if is_total:
            sums.skipped.add(row)
        elif is_total is False and is_summed and len(keys) == 1 and names:
            _warn_of_sum(names[0], grid.place_of(row), table)
    if ends_unknown and last not in doubtful and not any(cells[last] for cells in words):
        is_placed = latitudes and _has_a_place(latitudes, last)
        if not is_placed and sums.add_up(last, 3):
            if drop:
                return [*sorted(sums.skipped), last]
            _warn_of_sum(keys[0][last], grid.place_of(last), table)
    return sorted(sums.skipped)


def _warn_of_sum(name: str, place: Place, table: Table) -> None:
    message = f"'{name}' is read as a {table.spec.thing}, but it equals the sum of other rows"
    table.findings.warn(place, table.spec.name, message, UNSURE)


def _says_what_is_summed(label: str, grid: Grid, row: int, spec: TableSpec) -> bool:
    """True of 'Total demand', and of 'North Total' below rows of North; not of 'Total Energies'."""
    if NOT_A_COMPANY.fullmatch(label):
        return True
    known = {*SUMMED.split(), *spec.total_words.split()}
    for text in (*grid.headers, *(cells[row - 1] for cells in grid.columns)):
        known.update(words_of(text))
    return all(word in known or word.isdigit() for word in words_of(MENTIONS_TOTAL.sub("", label)))


def _amounts(cells: list[str]) -> list[list[float]]:
    """Under each decimal mark."""
    point = {}
    comma = {}
    for cell in set(cells):
        numeral = read_numeral(cell) or Numeral(None, None)
        point[cell] = float(numeral.point or 0)
        comma[cell] = point[cell] if isinstance(cell, Typed) else float(numeral.comma or 0)
    return [list(map(known.__getitem__, cells)) for known in (point, comma)]


def _has_a_place(latitudes: list[float], row: int) -> bool:
    return 0 < abs(latitudes[row]) <= 90 and not (
        row > 1 and is_sum(latitudes[row], latitudes[:row])
    )


def _doubtful_rows(keys: list[list[str]], in_use: Collection[str]) -> list[int]:
    if not keys:
        return []
    if len(keys) == 1:
        unused = {name for name in set(keys[0]) if name not in in_use}
        names = {n for n in unused if MENTIONS_TOTAL.search(n) or AVERAGE.fullmatch(n)}
        return rows_holding(keys[0], names | {""})
    # A row with two real keys is data, whatever they are called.
    blank = [{n for n in set(cells) if not n or TOTAL.fullmatch(n)} for cells in keys]
    rows = {
        row for cells, names in zip(keys, blank, strict=True) for row in rows_holding(cells, names)
    }
    return sorted(
        row
        for row in rows
        if all(cells[row] in names for cells, names in zip(keys, blank, strict=True))
        or any(MENTIONS_TOTAL.search(a[row]) and not b[row] for a, b in (keys, keys[::-1]))
    )
