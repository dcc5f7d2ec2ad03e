"""What the plan means for customers: who changes source, and what each costs to serve."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from supplychain_cli.account.amounts import Scale, few, percent, relative, scale_for, sentences
from supplychain_cli.account.brief.proposal import Proposal
from supplychain_cli.account.document import Document, TextTable, table_of
from supplychain_cli.account.style import Style
from supplychain_cli.decide.proposal.cost_to_serve import CostToServe, cost_to_serve
from supplychain_cli.decide.proposal.reading import is_discounted
from supplychain_cli.decide.proposal.sources import SourceChange, source_changes, sources_of
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.runs.formats import counted, labelled

MOST_ROWS = 3_000
ROWS_SHOWN = 10


@dataclass(frozen=True)
class _CostRows:
    title: str
    names: Mapping[str, Sequence[str]]  # the columns that name a row, by their headings
    sides: Sequence[tuple[Floats, Floats]]  # costs and deliveries: today's if any, and the plan's
    note: str = ""


def sources_account(proposal: Proposal) -> Document:
    if not proposal.todays_reading:
        return []
    case = proposal.run.case
    sources = (
        sources_of(side.case, side.plan) for side in (proposal.todays_reading, proposal.reading)
    )
    changes = source_changes(case, *sources)
    if not changes:
        return [["No customer changes source."]]
    count = len({c.customer for c in changes})
    moved = sum(c.quantity for c in changes)
    sent = (proposal.plan.delivered + proposal.plan.to_outlets).sum()
    intro = (
        f"{count:,} of the {counted(len(case.customers.name), 'customer')} get goods from another "
        f"site. That is {percent(moved / sent)} of all deliveries."
    )
    groups: dict[tuple[tuple[str, ...], ...], list[SourceChange]] = defaultdict(list)
    for change in changes:
        groups[change.today[:1], change.plan[:1]].append(change)
    totals = {key: sum(change.quantity for change in own) for key, own in groups.items()}
    unit = case.units.get("quantity", "")
    scale = scale_for(totals.values())
    heading = labelled("Moved", f"{scale.unit(unit)} {proposal.style.horizon}".strip())
    by_site = [
        [
            old[0],
            new[0] if new != old else "the same, with others",
            f"{len({change.customer for change in groups[old, new]}):,}",
            scale.figure(totals[old, new]),
        ]
        for old, new in sorted(totals, key=lambda key: -totals[key])
    ]
    tables = [_each_customer(changes, case, heading, scale)]
    if len(by_site) < min(len(changes), MOST_ROWS):
        columns = ["Main source today", "In the plan", "Customers", heading]
        tables.insert(0, TextTable(columns, by_site, "By site", words=(0, 1), shown=ROWS_SHOWN))
    return [[intro, *tables]]


def _each_customer(
    changes: Sequence[SourceChange], case: Case, moved: str, scale: Scale
) -> TextTable:
    """`moved` heads the quantities."""

    def products(change: SourceChange) -> str:
        everything = len(change.products) == len(case.products)
        return "all" if everything else few(change.products, noun="products", most=4)

    listed = changes[:MOST_ROWS]
    columns = {"Products": [*map(products, listed)]} if len(case.products) > 1 else {}
    columns["Today from"] = [few(change.today) for change in listed]
    columns["In the plan from"] = [few(change.plan) for change in listed]
    columns[moved] = [scale.figure(change.quantity) for change in listed]
    return table_of(
        ("Customer", [change.customer for change in listed]),
        columns,
        title="Each customer",
        note=_left_out(len(changes)),
        words=range(len(columns)),
        shown=ROWS_SHOWN,
    )


def costs_account(proposal: Proposal) -> Document:
    case = proposal.run.case
    sides = [*filter(None, [proposal.todays_reading]), proposal.reading]
    costs = [cost_to_serve(side.case, side.plan) for side in sides]
    if not any(own.cost.any() for own in costs):
        return []
    weight = np.abs(costs[-1].cost - costs[0].cost if proposal.today else costs[0].cost)
    product, customer = np.nonzero(np.any([(c.demand > 0) | (c.cost != 0) for c in costs], axis=0))
    order = np.argsort(-weight[product, customer], kind="stable")
    product = product[order[:MOST_ROWS]]
    customer = customer[order[:MOST_ROWS]]
    whole = [(own.cost.sum(), own.delivered.sum()) for own in costs]
    names = {"Customer": [case.customers.name[row] for row in customer]}
    title = "By customer"
    tables = []
    if len(case.products) > 1:
        tables.append(_costs(_by_product(case, costs), whole, proposal.style))
        names["Product"] = [case.products[row] for row in product]
        title += " and product"
    title += ", the largest change first" if proposal.today else ", the largest first"
    figures = [(own.cost[product, customer], own.delivered[product, customer]) for own in costs]
    rows = _CostRows(title, names, figures, _left_out(len(order)))
    tables.append(_costs(rows, whole, proposal.style))
    intro = (
        "Every cost is traced along the flows to the customer that the goods reach. A site's "
        "shared costs are spread over what passes through it, so the rows add up to the total."
    )
    if is_discounted(case):
        intro += " Nothing here is discounted."
    return [[intro, *tables]]


def _by_product(case: Case, costs: Sequence[CostToServe]) -> _CostRows:
    sums = [(own.cost.sum(axis=1), own.delivered.sum(axis=1)) for own in costs]
    sold = np.flatnonzero(np.any([own != 0 for pair in sums for own in pair], axis=0))
    sold = sold[np.argsort(-sums[-1][0][sold], kind="stable")]
    names = {"Product": [case.products[row] for row in sold]}
    return _CostRows("By product", names, [(cost[sold], sent[sold]) for cost, sent in sums])


def _costs(rows: _CostRows, whole: Sequence[tuple[float, float]], style: Style) -> TextTable:
    """`whole` has each side's total cost and deliveries, which make the last row."""
    sides = list(zip(rows.sides, whole, strict=True))
    amounts = np.array([np.r_[cost, total] for (cost, _), (total, _) in sides])
    sent = np.array([np.r_[delivered, total] for (_, delivered), (_, total) in sides])
    rates = amounts / np.where(sent > 1e-9, sent, np.nan)
    money = scale_for(amounts[:, :-1].ravel())
    units = scale_for(sent[-1, :-1])
    rate = scale_for(rates[np.isfinite(rates)].clip(None, 10 * np.nanmax(rates[:, -1], initial=1)))
    whose = ["Today", "Plan"] if len(sides) > 1 else ["Cost"]

    columns = {
        labelled("Delivered", units.unit(style.unit("quantity"))): [*map(units.figure, sent[-1])]
    }
    for side, own in zip(whose, amounts, strict=True):
        columns[labelled(side, money.unit(style.unit("money")))] = [*map(money.figure, own)]
    if len(sides) > 1:
        cost = style.case.objective("cost")
        columns["Change"] = [
            relative(cost, after, before) if before > 0 else "-" for before, after in amounts.T
        ]
    for side, own in zip(whose, rates, strict=True):
        heading = labelled(f"{side} per unit", rate.unit(style.unit("money")))
        columns[heading] = ["-" if np.isnan(value) else rate.figure(value) for value in own]
    *figures, total = zip(*columns.values(), strict=True)
    names = zip(*rows.names.values(), strict=True)
    return TextTable(
        [*rows.names, *columns],
        [[*name, *cells] for name, cells in zip(names, figures, strict=True)],
        rows.title,
        sentences(f"Amounts are {style.for_horizon}.", rows.note),
        range(len(rows.names)),
        total=["All", *[""] * (len(rows.names) - 1), *total],
        shown=ROWS_SHOWN,
    )


def _left_out(count: int) -> str:
    if count <= MOST_ROWS:
        return ""
    return (
        f"The first {MOST_ROWS:,} of {count:,} rows are here; the exported workbook has the rest."
    )
