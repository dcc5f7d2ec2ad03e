"""Rewrites a file's columns of numbers in plain form.

The decimal mark is the one that the case sets, or that the column proves, or that the file's other
columns prove. A cell that is no number is left as it is, for its field to refuse.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from supplychain_cli.tables.findings import figure
from supplychain_cli.tables.formats.cell_text import Typed
from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.headers.matching import PERCENT, MatchedColumn
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.cells import SHARE, Range, hundredth
from supplychain_cli.tables.values.currencies import CURRENCY, one_currency
from supplychain_cli.tables.values.numerals import Numeral, read_numeral

MARKS = {".": "point", ",": "comma"}
NOT_PLAIN = re.compile(r"[^0-9.\n-]")
PROVES_POINT = re.compile(r"^(?!-?[1-9]\d{0,2}\.\d{3}$)-?\d*\.\d+$", re.MULTILINE)
TWO_POINTS = re.compile(r"\.\d*[.-]|\d-")
HEADER_CURRENCY = re.compile(rf"(?<![a-z]){CURRENCY}(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Survey:
    """The numbers in a column's text cells, and the evidence for each decimal mark."""

    numerals: dict[str, Numeral]  # by text
    proofs: dict[str, str]  # for each decimal mark, the first cell that proves it
    only_commas: bool = False  # plain but for decimal commas, so no cell was parsed


def make_plain(
    table: Table,
    columns: Mapping[str, MatchedColumn],
    grid: Grid,
    decimal: str | None,
    scaled: Collection[str] = (),
) -> tuple[list[str], list[str]]:
    """Rewrites one file's table. Gives phrases on how it was read, and the currencies seen."""
    ranges = {name: accepts for name, accepts in table.spec.ranges.items() if name in columns}
    surveys = {
        name: Survey({}, {})
        if columns[name].number in grid.typed
        else _survey(table.columns[name], accepts, decimal)
        for name, accepts in ranges.items()
    }
    # Coordinates are often pasted in from a map, with points whatever the rest of the file uses.
    pasted = {name for name in surveys if ranges[name].low < 0 and "." in surveys[name].proofs}
    witnesses = surveys.keys() - pasted if grid.delimiter == ";" else surveys
    in_file = {mark for name in witnesses for mark in surveys[name].proofs}
    how: list[str] = []
    currencies: list[str] = []
    for name, survey in surveys.items():
        proven = list(survey.proofs) or list(in_file)
        mark = proven[0] if survey.proofs or len(proven) == 1 else None
        if decimal and name not in pasted:
            mark = decimal
        is_clean = grid.delimiter == "," and not in_file
        if mark is None and is_clean and not NOT_PLAIN.search("\n".join(survey.numerals)):
            mark = "."
        signs = _check_currencies(table, name, survey, columns[name])
        currencies += [] if name in scaled else signs  # the factor may be a rate of exchange
        in_percent = ranges[name] == SHARE and bool(PERCENT.search(columns[name].unit))
        bare = ["%" not in cell for cell in table.columns[name]] if in_percent else []
        how += _rewrite(table, name, survey, mark)
        if in_percent:
            how += _from_percent(table, name, bare, columns[name])
    return list(dict.fromkeys(how)), list(dict.fromkeys(currencies))


def _survey(cells: list[str], accepts: Range, decimal: str | None) -> Survey:
    texts = [cell for cell in cells if not isinstance(cell, Typed)]
    joined = "\n".join(texts)
    if not NOT_PLAIN.search(joined) and not TWO_POINTS.search(joined):
        if "." not in joined:
            return Survey({}, {})
        if decimal != "," and (proof := PROVES_POINT.search(joined)):
            return Survey({}, {".": proof[0]})
    if decimal != "." and "." not in joined:
        pointed = joined.replace(",", ".")
        is_plain = not NOT_PLAIN.search(pointed) and not TWO_POINTS.search(pointed)
        if is_plain and (proof := PROVES_POINT.search(pointed)):
            return Survey({}, {",": proof[0].replace(".", ",")}, only_commas=True)
    survey = Survey({}, {})
    is_small = accepts.high < 1000
    for cell in dict.fromkeys(texts):
        numeral = read_numeral(cell)
        if (
            numeral is None
            or (numeral.percent and accepts != SHARE)
            or (numeral.degrees and accepts.low >= 0)
            or (numeral.currency and is_small)
        ):
            continue
        if is_small and not numeral.proves and numeral.point != numeral.comma:
            # A share or a coordinate has no thousands.
            numeral = numeral._replace(comma=None) if "." in cell else numeral._replace(point=None)
        survey.numerals[cell] = numeral
        if mark := numeral.proves:
            survey.proofs.setdefault(mark, cell)
    return survey


def _rewrite(table: Table, name: str, survey: Survey, mark: str | None) -> list[str]:
    cells = table.columns[name]
    if survey.only_commas:
        table.columns[name] = [cell.replace(",", ".") for cell in cells]
        return ["decimal commas"]
    plain: dict[str, str] = {}
    how: list[str] = []
    for cell, numeral in survey.numerals.items():
        text = numeral.under(mark or ".")
        if text is not None and (mark or numeral.point == numeral.comma):
            plain[cell] = repr(hundredth(float(text))) if numeral.percent else text
            if not how and numeral.point and numeral.comma and numeral.point != numeral.comma:
                how = [f"'{cell}' is {float(text):.15g}"] if cell != text else []

    def why(row: int) -> tuple[str, str]:
        numeral = survey.numerals[cell := cells[row]]
        if mark is None:
            low, high = sorted(float(text or 0) for text in (numeral.point, numeral.comma))
            setting = f"{{file: {table.files[0][1].rsplit('/', 1)[-1]}, decimal: '.'}}"
            fix = f"Say which mark is the decimal one, as in {setting}, or decimal: ','."
            return f"'{cell}' could be {low:g} or {high:g}", fix
        other = f"'{survey.proofs[mark]}' has" if mark in survey.proofs else "'decimal' sets"
        message = f"'{cell}' does not fit the decimal {MARKS[mark]} that {other}"
        return message, "Write the column's numbers one way, and let 'decimal' agree."

    if refused := survey.numerals.keys() - plain.keys():
        bad = [cell in refused and not isinstance(cell, Typed) for cell in cells]
        table.reject(np.array(bad), name, why)
        plain |= dict.fromkeys(refused, "1")  # a stand-in, so that it is reported only once
    if plain:
        table.columns[name] = [c if isinstance(c, Typed) else plain.get(c, c) for c in cells]
    return ["decimal commas", *how] if mark == "," and plain else how


def _check_currencies(table: Table, name: str, survey: Survey, column: MatchedColumn) -> list[str]:
    signs: dict[str, str] = {}
    is_money = table.spec.fields[name].measures == "money"
    if is_money:
        signs = dict.fromkeys(HEADER_CURRENCY.findall(column.unit), column.header)
    for cell, numeral in survey.numerals.items():
        if numeral.currency and numeral.currency not in signs:
            if not one_currency([*signs, numeral.currency]):
                message = f"'{cell}' is in another currency than '{next(iter(signs.values()))}'"
                place = table.place_of(table.columns[name].index(cell))
                fix = "Convert the column to one currency."
                table.error(place, name, message, fix)
                return []
            signs[numeral.currency] = cell
    if signs and not is_money:
        message = f"'{next(iter(signs.values()))}' is money, but {name} is not"
        table.findings.warn(table.place, f"{table.spec.name}.{name}", message, "Check the column.")
    return [sign.upper() for sign in signs]


def _from_percent(table: Table, name: str, bare: list[bool], column: MatchedColumn) -> list[str]:
    """Under a header in %, 95 is 0.95. But a workbook also stores a shown 95% as 0.95."""
    cells = table.columns[name]
    values = {row: SHARE.read(cell) for row, cell in enumerate(cells) if bare[row]}
    values = {row: value for row, value in values.items() if value > 0}
    if any(value > 1 for value in values.values()):
        for row, value in values.items():
            cells[row] = repr(hundredth(value))
        return [f"'{column.header}' is in percent"]
    if values and not column.mapped:
        row, value = next(iter(values.items()))
        message = (
            f"under '{column.header}', {value:g} could be {value:g}% or {figure(value * 100)}%"
        )
        fix = "Write % in the cells; or, if they are shares of 1, map the header under 'columns'."
        table.error(table.place_of(row), name, message, fix)
    return []
