"""One plan in full."""

from collections.abc import Sequence
from itertools import accumulate

from supplychain_cli.account.amounts import left_out
from supplychain_cli.account.details import detail_tables, figures, with_same_decimals
from supplychain_cli.account.document import Document, Heading, Item, Part, TextTable, table_of
from supplychain_cli.account.objectives import extremes, objective_table, plan_prices, today_part
from supplychain_cli.account.proof import sure_part
from supplychain_cli.account.style import Style
from supplychain_cli.decide.certainty import certainty_of
from supplychain_cli.decide.designs import lane_name
from supplychain_cli.decide.facts import PlanFacts
from supplychain_cli.decide.proposal.lead import leading_plan
from supplychain_cli.decide.proposal.reading import is_discounted
from supplychain_cli.decide.run_facts import RunFacts
from supplychain_cli.decide.views import View, plan_view
from supplychain_cli.model.case import Case
from supplychain_cli.runs.formats import column, labelled, number, rate_unit, share
from supplychain_cli.runs.read import Run

ROWS_SHOWN = 12
SITES_SHOWN = 20
DISRUPTIONS_SHOWN = 6
STOCKS_SHOWN = 4


def plan_account(view: View, facts: PlanFacts, style: Style) -> Document:
    title = "Today" if view["plan"] == "today" else f"Plan {view['plan']}"
    disruptions = sorted(view["disruptions"], key=lambda d: -d["probability"] * d["shortfall"])
    shown = disruptions if style.everything else disruptions[:DISRUPTIONS_SHOWN]
    added = view["added_recovery"]
    details: Document = [[table] for table in detail_tables(facts)]
    return [
        [Heading(f"{view['case']}: {title.lower()}")],
        [objective_table(view, {title: view} | extremes(view))],
        today_part(view, style),
        _sites(view["sites"], style),
        *details,
        _costs(view, style),
        _cash(view["cash"], style),
        _customers(view, style),
        _flows(view["flows"], style),
        _stock(view["stock"], style),
        [f"Added recovery capacity: {number(added)}"] if added else [],
        *(_disruption(disruption, style) for disruption in shown),
        [left_out(len(disruptions) - len(shown), "disruption")],
        plan_prices(view, view["plan"]),
    ]


def full_account(run: Run, plan: int | str) -> Document:
    """Of a plan by its number, or of "today", with whether it is recommended and how sure."""
    view, facts = plan_view(RunFacts(run), plan)
    heading, *rest = plan_account(view, facts, Style(run.case))
    if isinstance(plan, str):
        return [heading, *rest]
    if run.front.num_rows > 1:
        lead = leading_plan(run)
        others = "" if lead.plan == plan else ", and not this one"
        heading.append(f"Plan {lead.plan} is recommended{others}. {lead.reason}")
    return [heading, *rest, sure_part(certainty_of(run, plan))]


def costs_title(case: Case) -> str:
    return "Present value by component" if is_discounted(case) else "Cost by component"


def _rate(style: Style) -> str:
    return rate_unit(style.unit("quantity"), style.case.units)


def _figures(rows: Sequence[View], *keys: str) -> dict[str, list[str]]:
    return with_same_decimals({key.capitalize(): [row[key] for row in rows] for key in keys})


def _by(noun: str, title: str, rows: Sequence[View], *keys: str, indent: int = 0) -> TextTable:
    """Rows that are named under the key `noun`."""
    names = [row[noun] for row in rows]
    return table_of(
        (title, names), _figures(rows, *keys), shown=ROWS_SHOWN, noun=noun, indent=indent
    )


def _sites(sites: Sequence[View], style: Style) -> Part:
    opened = [site for site in sites if site["open"]]
    if not style.everything and len(opened) > SITES_SHOWN:
        opened.sort(key=lambda site: -site["throughput"])
    columns = {"Capacity": column([site["capacity"] for site in opened], "unlimited")}
    if any(site["added_capacity"] for site in opened):
        columns["Of it added"] = column([site["added_capacity"] for site in opened])
    columns |= _figures(opened, "throughput")
    columns["Utilisation"] = [share(site["utilisation"]) for site in opened]
    if (peaks := [share(site["peak_utilisation"]) for site in opened]) != columns["Utilisation"]:
        columns["Peak"] = peaks
    names = labelled("Sites", _rate(style)), [site["site"] for site in opened]
    closed = [site["site"] for site in sites if not site["open"]]
    table = table_of(names, columns, shown=SITES_SHOWN, noun="open site")
    return [table, Item("Closed: ", style.names(closed)) if closed else ""]


def _costs(view: View, style: Style) -> Part:
    totals = view["totals"]
    if not view["cost_components"] and not totals["revenue"]:
        return []
    amounts = view["cost_components"] | {"Total cost": totals["cost"]}
    shares = {name: share(x / totals["cost"]) for name, x in amounts.items() if totals["cost"]}
    if {"investment", "profit_rate"} & set(view["objectives"]):
        amounts |= {f"  of which {part}": totals[part] for part in ("investment", "operating")}
    if totals["revenue"] or "profit_rate" in view["objectives"]:
        amounts["Revenue"] = totals["revenue"]
    note = ""
    if "profit_rate" in view["objectives"]:
        rate = f"{number(totals['profit_rate'])} {view['units']['profit_rate']}".strip()
        note = f"profit_rate = (revenue - operating) / {totals['horizon']:g} = {rate}"
    title = labelled(costs_title(style.case), style.unit("money"))
    columns = {"Amount": column([*amounts.values()]), "Share": [shares.get(n, "") for n in amounts]}
    return [table_of((title, [*amounts]), columns, note=note)]


def _cash(cash: View | None, style: Style) -> Part:
    """Only where the payback or the present value rests on it."""
    if not cash or len(cash["periods"]) == 1 or not (cash["one_off"] or cash["discount_rate"]):
        return []
    totals = accumulate(period["net"] for period in cash["periods"])
    rows = [
        own
        | {"running": own["net"] + own["one_off"], "one-off": -own["one_off"], "cumulative": total}
        for own, total in zip(cash["periods"], totals, strict=True)
    ]
    title = labelled("Cash against today, undiscounted", style.unit("money"))
    return [_by("period", title, rows, "running", "one-off", "net", "cumulative")]


def _customers(view: View, style: Style) -> Part:
    def service(customer: View) -> float:
        return 2.0 if customer["service"] is None else round(float(customer["service"]), 7)

    customers = sorted(view["customers"], key=lambda own: (service(own), -own["demand"]))
    total = {key: sum(customer[key] for customer in customers) for key in ("demand", "delivered")}
    served = total["delivered"] / total["demand"] if total["demand"] else None
    customers.append(total | {"customer": "All customers", "service": served})
    cells = zip(customers, *_figures(customers, "demand", "delivered").values(), strict=True)
    *rows, last = ([own["customer"], *amounts, share(own["service"])] for own, *amounts in cells)
    note = ""
    if served is not None and "service" in view and share(view["service"]) != share(served):
        note = (
            f"The service objective, {share(view['service'])}, averages each period's own share, "
            "so a period of high demand weighs no more in it."
        )
    title = labelled("Customers, worst served first", style.unit("quantity"))
    columns = [title, "Demand", "Delivered", "Service"]
    return [TextTable(columns, rows, note=note, total=last, shown=ROWS_SHOWN, noun="customer")]


def _flows(flows: Sequence[View], style: Style) -> Part:
    if not flows:
        return ["Nothing is shipped."]
    lanes = [lane_name(flow["from"], flow["to_label"], flow["mode"], "->") for flow in flows]
    title = labelled("Main flows", _rate(style))
    return [
        table_of((title, lanes), figures(flows, "flow", "trips"), shown=ROWS_SHOWN, noun="flow")
    ]


def _stock(periods: Sequence[View], style: Style) -> Part:
    if not periods[0]["sites"]:
        return ["No stock is held at the close of any period."]
    sites = sorted(periods[0]["sites"], key=lambda site: -sum(p["sites"][site] for p in periods))
    listed = sites if style.everything else sites[:STOCKS_SHOWN]
    columns = [labelled("Closing stock", style.unit("quantity")), "All sites"]
    columns += [site if len(site) <= 40 else f"{site[:20]}...{site[-17:]}" for site in listed]
    cells = iter(column([v for p in periods for v in (p["stock"], *map(p["sites"].get, listed))]))
    rows = [[period["period"], *(next(cells) for _ in columns[1:])] for period in periods]
    note = left_out(len(sites) - len(listed), "site")
    return [TextTable(columns, rows, note=note, shown=ROWS_SHOWN, noun="period")]


def _disruption(view: View, style: Style) -> Part:
    rate = _rate(style)
    chance = f"probability {100 * view['probability']:.3g}%"
    hit = [
        site if amount is None else f"{site} {number(amount)} {rate}".strip()
        for site, amount in view["lost_capacity"].items()
    ]
    hit += [f"{lane} {share(impact)}" for lane, impact in view["lanes_hit"].items()]
    part: Part = [
        Heading(f"Disruption {view['disruption']}: {chance}, from period {view['starts']}"),
        Item("  Capacity lost: ", style.names(hit)),
    ]
    if short := [period for period in view["periods"] if period["lost"]]:
        amount = style.amount(view["shortfall"], "quantity")
        part.append(
            Item(
                "  Service lost: ", f"{amount}, {share(view['share_lost'])} of all that is promised"
            )
        )
        part.append(
            _by(
                "period", labelled("Period", rate), short, "promised", "delivered", "lost", indent=2
            )
        )
    else:
        part.append(Item("  Service lost: ", "none"))
    repairs = [
        own | {"repair": f"period {own['period']}: {own['site']}"} for own in view["repairs"]
    ]
    if not repairs:
        return [*part, Item("  Repairs: ", "none")]
    return [*part, _by("repair", labelled("Repairs", rate), repairs, "restored", indent=2)]
