"""The case's `fiscal` key, and its listed periods, ahead of the rest of the top level."""

from collections.abc import Iterable, Mapping
from datetime import date
from itertools import pairwise

from supplychain_cli.case.calendar.fiscal import EXAMPLE, WEEKS, Fiscal, read_fiscal
from supplychain_cli.case.calendar.spans import read_span
from supplychain_cli.case.calendar.stretches import months_on
from supplychain_cli.case.schema import read_document
from supplychain_cli.tables.findings import Findings, Place, refusal
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.yaml_tree import Block


def listed_periods(tree: Block) -> list[str]:
    document = read_document(_only(tree, "periods"), Findings())
    is_listed = "periods" in tree and not document.broken
    return [row.name for row in document.given.periods] if is_listed else []


def read_fiscal_block(tree: Block, tables: Mapping[str, Table]) -> Fiscal:
    findings = Findings()
    given = read_document(_only(tree, "fiscal"), findings).given.fiscal
    if findings.errors:
        raise findings.failure()
    if given.starts or given.weeks:
        place = tree.place_of("fiscal")
        starts = dict(_start(name, text, place) for name, text in given.starts.items())
        fiscal = Fiscal(starts, WEEKS.get(given.weeks or "", ()))
        _require_whole_years(fiscal, place)
        return fiscal
    cells = {cell for table in tables.values() for cell in table.columns.get("period", ())}
    return Fiscal(weeks=WEEKS["4"] if _has_thirteen([*cells, *listed_periods(tree)]) else ())


def _only(tree: Block, key: str) -> Block:
    return Block({name: part for name, part in tree.items() if name == key}, tree.place)


def _has_thirteen(names: Iterable[str]) -> bool:
    return any(s and (s.unit, s.number) == ("period", 13) for s in map(read_fiscal, names))


def _start(name: str, text: str, place: Place) -> tuple[int, date]:
    year = read_fiscal(name) or read_span(name)
    if year is None or year.unit != "year":
        raise refusal(place, f"'{name}' names no fiscal year", f"Write {EXAMPLE}.", "fiscal.starts")
    day = read_span(text)
    if not (day and day.unit in ("day", "month") and day.year and day == read_span(text, False)):
        message = f"'{text}' is not clearly a date"
        raise refusal(place, message, "Write year-month-day.", "fiscal.starts")
    if abs(day.first_day.year - year.year) > 1:
        raise refusal(place, f"{name} cannot start on {text}", "Correct one.", "fiscal.starts")
    return year.year, day.first_day


def _require_whole_years(fiscal: Fiscal, place: Place) -> None:
    for before, year in pairwise(sorted(fiscal.starts)):
        first = fiscal.start(year - 1) if fiscal.weeks else fiscal.starts[before]
        start = fiscal.starts[year]
        if fiscal.weeks and (start - first).days not in (364, 371):
            message = f"the year from {first} to {start} has neither 52 weeks nor 53"
            raise refusal(place, message, "Give the first day of each year.", "fiscal.starts")
        if not fiscal.weeks and start != months_on(first, 12 * (year - before)):
            message = f"{first} and {start} are not whole years apart"
            raise refusal(place, message, "Correct one, or set fiscal.weeks.", "fiscal.starts")
