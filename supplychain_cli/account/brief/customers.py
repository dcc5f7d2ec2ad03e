"""What the plan means for customers: who changes source, and what each costs to serve."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from supplychain_cli.account.amounts import few, percent, relative, scale_for
from supplychain_cli.account.brief.proposal import Proposal
from supplychain_cli.account.document import Document, Table
from supplychain_cli.decide.proposal.cost_to_serve import CostToServe, cost_to_serve
from supplychain_cli.decide.proposal.reading import is_discounted
from supplychain_cli.decide.proposal.sources import SourceChange, source_changes, sources_of
from supplychain_cli.model.arrays import Floats
from supplychain_cli.runs.formats import counted, labelled

MOST_ROWS = 3_000
ROWS_SHOWN = 10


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
    intro = (
        f"{count:,} of the {counted(len(case.customers.name), 'customer')} get goods from another "
        f"site. That is {percent(moved / proposal.plan.delivered.sum())} of all deliveries."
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
    several = len(case.products) > 1

    def products(change: SourceChange) -> str:
        everything = len(change.products) == len(case.products)
        return "all" if everything else few(change.products, noun="products", most=4)

    each = [
        [c.customer, *[products(c)] * several, few(c.today), few(c.plan), scale.figure(c.quantity)]
        for c in changes[:MOST_ROWS]
    ]
    columns = ["Customer", *["Products"] * several, "Today from", "In the plan from", heading]
    tables = [
        Table(
            columns,
            each,
            "Each customer",
            _left_out(len(changes)),
            range(3 + several),
            shown=ROWS_SHOWN,
        )
    ]
    if len(by_site) < len(each):
        columns = ["Main source today", "In the plan", "Customers", heading]
        tables.insert(
            0, Table(columns, by_site[:MOST_ROWS], "By site", words=(0, 1), shown=ROWS_SHOWN)
        )
    return [[intro, *tables]]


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
    several = len(case.products) > 1
    tables = []
    if several:
        sums = [(own.cost.sum(axis=1), own.delivered.sum(axis=1)) for own in costs]
        sold = np.flatnonzero(np.any([own != 0 for pair in sums for own in pair], axis=0))
        sold = sold[np.argsort(-sums[-1][0][sold], kind="stable")]
        names = [[case.products[row]] for row in sold]
        own = [(cost[sold], delivered[sold]) for cost, delivered in sums]
        tables.append(_costs(proposal, "By product", ["Product"], names, own, costs))
    names = [
        [case.customers.name[c], *[case.products[p]] * several]
        for p, c in zip(product, customer, strict=True)
    ]
    own = [(each.cost[product, customer], each.delivered[product, customer]) for each in costs]
    first = "the largest change first" if proposal.today else "the largest first"
    title = f"By customer{' and product' * several}, {first}"
    heads = ["Customer", "Product"]
    note = _left_out(len(order))
    tables.append(_costs(proposal, title, heads[: 1 + several], names, own, costs, note))
    intro = (
        "Every cost is traced along the flows to the customer that the goods reach. A site's "
        "shared costs are spread over what passes through it, so the rows add up to the total."
    )
    if is_discounted(case):
        intro += " Nothing here is discounted."
    return [[intro, *tables]]


def _costs(
    proposal: Proposal,
    title: str,
    heads: Sequence[str],
    names: Sequence[Sequence[str]],
    sides: Sequence[tuple[Floats, Floats]],
    whole: Sequence[CostToServe],
    note: str = "",
) -> Table:
    """`sides` has the rows' costs and deliveries, for today if there is one and for the plan."""
    case = proposal.run.case
    totals = [(own.cost.sum(), own.delivered.sum()) for own in whole]
    amounts = np.array([np.r_[c, total] for (c, _), (total, _) in zip(sides, totals, strict=True)])
    sent = np.array([np.r_[d, total] for (_, d), (_, total) in zip(sides, totals, strict=True)])
    rates = amounts / np.where(sent > 1e-9, sent, np.nan)
    money = scale_for(amounts[:, :-1].ravel())
    units = scale_for(sent[-1, :-1])
    rate = scale_for(rates[np.isfinite(rates)].clip(None, 10 * np.nanmax(rates[:, -1], initial=1)))

    def cells(row: int) -> list[str]:
        before = amounts[0, row]
        after = amounts[-1, row]
        change = [relative(case.objective("cost"), after, before) if before > 0 else "-"] * (
            len(sides) > 1
        )
        each = ["-" if np.isnan(value) else rate.figure(value) for value in rates[:, row]]
        return [units.figure(sent[-1, row]), *map(money.figure, amounts[:, row]), *change, *each]

    whose = ["Today", "Plan"] if len(sides) > 1 else ["Cost"]
    quantity = case.units.get("quantity", "")
    total = money.unit(proposal.style.unit("money"))
    columns = [*heads, labelled("Delivered", units.unit(quantity))]
    columns += [labelled(side, total) for side in whose] + ["Change"] * (len(sides) > 1)
    columns += [
        labelled(f"{side} per unit", rate.unit(proposal.style.unit("money"))) for side in whose
    ]
    return Table(
        columns,
        [[*name, *cells(row)] for row, name in enumerate(names)],
        title,
        f"Amounts are {proposal.style.for_horizon}. {note}".strip(),
        range(len(heads)),
        total=["All", *[""] * (len(heads) - 1), *cells(-1)],
        shown=ROWS_SHOWN,
    )


def _left_out(count: int) -> str:
    text = (
        f"The first {MOST_ROWS:,} of {count:,} rows are here; the exported workbook has the rest."
    )
    return text * (count > MOST_ROWS)
