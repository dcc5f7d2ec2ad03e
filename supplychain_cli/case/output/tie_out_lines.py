"""The tie-out as `check` prints it, in a bounded number of lines."""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np
from rich.cells import cell_len

from supplychain_cli.case.output.columns import MOST_ROWS, WIDTH, amount, fitted, table
from supplychain_cli.case.output.tie_out import Facts
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.printable import one_line
from supplychain_cli.tables.findings import listing
from supplychain_cli.tables.source import SourceReport

MOST_FILES = 50
MOST_PRODUCTS = 15
NAME_WIDTH = 18
IN_FULL = "; --json has them all"


def file_lines(sources: Sequence[SourceReport]) -> Iterator[str]:
    if not sources:
        return
    yield "How the files were read"
    for source in sources[:MOST_FILES]:
        count = source.tally.rows_kept if source.tally.spread else source.rows
        rows = f"{count:,} {'row' if count == 1 else 'rows'} of {source.table}"
        yield one_line(f"{source.file}: {rows}")  # a path stays whole, so that it can be copied
        yield from _wrapped("; ".join(source.how), "  ", "  ", MOST_ROWS)
        steps = list(source.tally.phrases())
        for step in steps[: 2 * MOST_ROWS]:
            yield from _wrapped(step, "  - ", "    ", 4)
        if hidden := len(steps[2 * MOST_ROWS :]):
            yield f"  - and {hidden:,} more{IN_FULL}"
    if hidden := len(sources[MOST_FILES:]):
        yield f"and {hidden:,} more{IN_FULL}"
    yield ""


def _wrapped(text: str, first: str, later: str, most: int) -> list[str]:
    return textwrap.wrap(
        one_line(text),
        WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        max_lines=most,
        break_on_hyphens=False,
    )


def figure_lines(case: Case, facts: Facts) -> Iterator[str]:
    yield from _balance(case, facts["demand"])
    if len(case.products) > 1 or len(case.periods) > 1:
        yield ""
        yield from _by_product(case, facts["demand"])
    if facts["rates"]:
        yield ""
        yield from _rates(case, facts["rates"])
    if unreached := facts["unreached"]:
        names = [
            f"{row['customer']} (with {listing(row['products'], 3)})"
            if row["has_lanes"]
            else row["customer"]
            for row in unreached
        ]
        count = f"{len(names):,} customers" if len(names) > 1 else "1 customer"
        yield ""
        yield from _wrapped(f"No lane reaches {count}: {listing(names, MOST_ROWS)}", "", "  ", 6)


def _balance(case: Case, stages: Sequence[Facts]) -> Iterator[str]:
    shown = np.sort(np.argsort([-stage["demand"] for stage in stages], kind="stable")[:MOST_ROWS])
    header = ["Period", "Scenario", "Demand", "Must serve", "Source capacity", "Needed"]
    rows = [
        [
            stage["period"],
            stage["scenario"],
            *(amount(stage[key]) for key in ("demand", "must_serve", "source_capacity")),
            f"{stage['demand'] / supply:.0%}" if (supply := stage["source_capacity"]) else "",
        ]
        for stage in map(stages.__getitem__, shown)
    ]
    if not any(row[-1] for row in rows):
        header = header[:-1]
        rows = [row[:-1] for row in rows]
    quantity = case.units.get("quantity", "units")
    time = case.units.get("time", "unit of time")
    yield fitted(f"Demand against capacity, in {quantity} per {time}")
    yield from table(header, rows, names=2)
    if hidden := len(stages) - len(rows):
        yield f"and {hidden:,} more, none with higher demand"


def _likeliest_path(case: Case) -> list[int]:
    """The stages, period by period, of the likeliest scenario."""
    scenario = int(np.argmax([scenario.probability for scenario in case.scenarios]))
    path = [max(n for n, stage in enumerate(case.stages) if stage.scenario == scenario)]
    while (parent := case.stages[path[-1]].parent) >= 0:
        path.append(parent)
    return path[::-1]


def _by_product(case: Case, stages: Sequence[Facts]) -> Iterator[str]:
    """Amounts, not rates, so that they add up as a pivot table's do."""
    path = [stages[stage] for stage in _likeliest_path(case)]
    amounts = np.array([np.array([*s["by_product"].values()]) * s["duration"] for s in path]).T
    quantity = case.units.get("quantity", "units")
    scenario = f", in scenario {path[-1]['scenario']}" if len(case.scenarios) > 1 else ""
    if len(case.products) == 1:
        yield fitted(f"Demand over the horizon{scenario}: {amount(amounts.sum())} {quantity}")
        return
    names, rows = _largest(case.products, amounts)
    periods = [stage["period"] for stage in path]
    columns = list(rows.T)
    if len(periods) > MOST_ROWS + 1:
        periods[MOST_ROWS:] = [f"{len(periods) - MOST_ROWS:,} more"]
        columns[MOST_ROWS:] = [rows[:, MOST_ROWS:].sum(axis=1)]
    if len(periods) > 1:
        periods = [*periods, "Total"]
        columns = [*columns, rows.sum(axis=1)]
    yield fitted(f"Demand by product and period, in {quantity}{scenario}")
    first = ["Product", *(fitted(name, NAME_WIDTH) for name in names)]
    cells = [
        [fitted(period, NAME_WIDTH), *map(amount, column.tolist())]
        for period, column in zip(periods, columns, strict=True)
    ]
    for number, block in enumerate(_blocks(cells, WIDTH - max(map(cell_len, first)))):
        header, *body = zip(first, *block, strict=True)
        if number:
            yield ""
        yield from table(header, body, names=1)
    if len(names) <= len(case.products) or len(periods) < len(path):
        yield "--json has every product, period and scenario."


def _blocks(columns: Sequence[list[str]], room: int) -> list[list[list[str]]]:
    blocks: list[list[list[str]]] = []
    left = 0
    for column in columns:
        if (width := max(map(cell_len, column)) + 2) > left:
            blocks.append([])
            left = room
        blocks[-1].append(column)
        left -= width
    return blocks


def _largest(products: Sequence[str], amounts: Floats) -> tuple[list[str], Floats]:
    """A row for each of the largest products, one for the others, and the total."""
    names = list(products)
    rows = amounts
    if len(products) > MOST_PRODUCTS + 2:
        order = np.argsort(-amounts.sum(axis=1), kind="stable")
        shown = order[:MOST_PRODUCTS]
        others = order[MOST_PRODUCTS:]
        names = [*(products[product] for product in shown), f"{len(others):,} others"]
        rows = np.vstack([amounts[shown], amounts[others].sum(axis=0)])
    return [*names, "Total"], np.vstack([rows, amounts.sum(axis=0)])


def _rates(case: Case, rates: Sequence[Facts]) -> Iterator[str]:
    rows = [
        [
            f"{rate['from']} -> {rate['to']}",
            rate["field"],
            *(amount(rate[key]) for key in ("lanes", "lowest", "mean", "highest")),
        ]
        for rate in rates[:MOST_ROWS]
    ]
    money = case.units.get("money")
    yield fitted(f"Rates, in {money}" if money else "Rates")
    yield from table(["Between", "Field", "Lanes", "Lowest", "Mean", "Highest"], rows, names=2)
    if hidden := len(rates) - len(rows):
        yield f"and {hidden:,} more{IN_FULL}"
