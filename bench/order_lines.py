"""The part `orders`: how long a file of order lines takes to be filtered, summed and checked."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np

from bench.contender import Bench, Contender
from bench.process import run_python
from bench.results import Figures

CUSTOMERS = 2000
PRODUCTS = 10
CASE = """\
objectives: [cost]
units: {time: month}
products: from tables
periods: from tables
sites: [{name: Plant}]
customers:
  file: orders.csv
  columns: {Order date: period}
  ignore: [Order]
  where: {Stage: shipped}
  sum: demand
lanes: [{from: Plant, to: customer, cost: 1}]
"""


def orders(bench: Bench) -> Iterator[Contender]:
    def check(lines: int, seed: int) -> Figures:
        case = write_orders(bench.scratch / "orders", lines, seed)
        return run_python("-m", "supplychain_cli", "check", case).figures

    most = 2000 if bench.quick else 1_000_000
    for name, lines in (("tenth", most // 10), ("million", most)):
        yield Contender(f"orders-{name}", f"`check` on {lines:,} lines", partial(check, lines))


def write_orders(folder: Path, lines: int, seed: int) -> Path:
    """A year of made-up orders, one in twenty of them cancelled."""
    random = np.random.default_rng(seed)
    days = [date(2027, 1, 1) + timedelta(day) for day in range(365)]
    draws = (random.integers(most, size=lines).tolist() for most in (365, CUSTOMERS, PRODUCTS, 500))
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "orders.csv").open("w") as file:
        file.write("Order,Order date,Customer,SKU,Quantity,Stage\n")
        for order, (day, customer, product, amount) in enumerate(zip(*draws, strict=True)):
            stage = "shipped" if order % 20 else "cancelled"
            file.write(f"{order},{days[day]},C{customer},P{product},{amount / 4},{stage}\n")
    (folder / "case.yaml").write_text(CASE)
    return folder
