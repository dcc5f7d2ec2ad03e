"""`show RUN PLAN` as text."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from supplychain_cli.cli.text import parts
from supplychain_cli.cli.text.layout import joined, wrapped
from supplychain_cli.cli.text.parts import left_out, names, table
from supplychain_cli.decide.designs import lane_name
from supplychain_cli.decide.details import Listing, figures
from supplychain_cli.decide.views import View
from supplychain_cli.runs.formats import column, labelled, number, rate_unit, share

ROWS_SHOWN = 12
SITES_SHOWN = 20
DISRUPTIONS_SHOWN = 6


def plan_lines(
    view: View, details: Sequence[Listing], units: Mapping[str, str], everything: bool
) -> list[str]:
    title = "Today" if view["plan"] == "today" else f"Plan {view['plan']}"
    quantity = units.get("quantity", "")
    rate = f"{quantity}/{units.get('time', 'unit of time')}" if quantity else ""
    most = None if everything else ROWS_SHOWN
    disruptions = sorted(view["disruptions"], key=lambda d: -d["probability"] * d["shortfall"])
    shown = disruptions if everything else disruptions[:DISRUPTIONS_SHOWN]
    added = view["added_recovery"]
    return joined(
        wrapped(f"{view['case']}: {title.lower()}"),
        parts.objective_table(view, {title: view} | parts.extremes(view)),
        parts.today_lines(view, everything),
        _sites(view["sites"], rate, everything),
        *(_detail(listing, None if everything else SITES_SHOWN) for listing in details),
        _costs(view, units),
        _cash(view["cash"], units.get("money", ""), most),
        _customers(view, quantity, most),
        _flows(view["flows"], rate, most),
        _stock(view["stock"], quantity, most),
        [f"Added recovery capacity: {number(added)}"] if added else [],
        *(_disruption(disruption, quantity, rate, most) for disruption in shown),
        left_out(len(disruptions) - len(shown), "disruption"),
        parts.price_lines(view, view["plan"]),
    )


def _listing(title: str, labels: Sequence[str], columns: Mapping[str, Sequence[str]]) -> list[str]:
    return table([[title, *columns], *zip(labels, *columns.values(), strict=True)])


def _detail(listing: Listing, most: int | None) -> list[str]:
    shown = listing.rows[:most]
    lines = table([[listing.title, *listing.columns], *shown])
    return lines + left_out(len(listing.rows) - len(shown), listing.noun)


def _figures(rows: Sequence[View], *keys: str) -> dict[str, list[str]]:
    """Columns in one unit, with the same decimals."""
    cells = column([row[key] for key in keys for row in rows])
    return {
        key.capitalize(): cells[k * len(rows) : (k + 1) * len(rows)] for k, key in enumerate(keys)
    }


def _sites(sites: Sequence[View], rate: str, everything: bool) -> list[str]:
    shown = opened = [site for site in sites if site["open"]]
    if not everything and len(opened) > SITES_SHOWN:
        shown = sorted(opened, key=lambda site: -site["throughput"])[:SITES_SHOWN]
    columns = {"Capacity": column([site["capacity"] for site in shown], "unlimited")}
    if any(site["added_capacity"] for site in shown):
        columns["Of it added"] = column([site["added_capacity"] for site in shown])
    columns |= _figures(shown, "throughput")
    columns["Utilisation"] = [share(site["utilisation"]) for site in shown]
    if (peaks := [share(site["peak_utilisation"]) for site in shown]) != columns["Utilisation"]:
        columns["Peak"] = peaks
    lines = _listing(labelled("Sites", rate), [site["site"] for site in shown], columns)
    lines += left_out(len(opened) - len(shown), "open site")
    closed = [site["site"] for site in sites if not site["open"]]
    return lines + (wrapped(names(closed, everything), "Closed: ") if closed else [])


def _costs(view: View, units: Mapping[str, str]) -> list[str]:
    totals, components = view["totals"], view["cost_components"]
    if not components and not totals["revenue"]:
        return []
    rows = [*components.items(), ("Total cost", totals["cost"])]
    shares = [share(value / totals["cost"]) if totals["cost"] else "" for _, value in rows]
    if {"investment", "profit_rate"} & set(view["objectives"]):
        rows += [(f"  of which {part}", totals[part]) for part in ("investment", "operating")]
    if totals["revenue"] or "profit_rate" in view["objectives"]:
        rows.append(("Revenue", totals["revenue"]))
    columns = {"Amount": column([value for _, value in rows])}
    columns["Share"] = shares + [""] * (len(rows) - len(shares))
    is_discounted = view["discount_rate"] and len(view["stock"]) > 1
    title = "Present value by component" if is_discounted else "Cost by component"
    title = labelled(title, units.get("money", ""))
    lines = _listing(title, [name for name, _ in rows], columns)
    if "profit_rate" in view["objectives"]:
        rate = f"{number(totals['profit_rate'])} {rate_unit(units.get('money', ''), units)}".strip()
        lines += wrapped(f"profit_rate = (revenue - operating) / {totals['horizon']:g} = {rate}")
    return lines


def _cash(cash: View | None, money: str, most: int | None) -> list[str]:
    """Only where the payback or the present value rests on it."""
    if not cash or len(cash["periods"]) == 1 or not (cash["one_off"] or cash["discount_rate"]):
        return []
    shown = cash["periods"][:most]
    nets = [period["net"] for period in shown]
    rows = [
        {"running": period["net"] + period["one_off"], "one-off": -period["one_off"]}
        | {"net": period["net"], "cumulative": total}
        for period, total in zip(shown, accumulate(nets), strict=True)
    ]
    title = labelled("Cash against today, undiscounted", money)
    lines = _listing(title, [period["period"] for period in shown], _figures(rows, *rows[0]))
    return lines + left_out(len(cash["periods"]) - len(shown), "period")


def _customers(view: View, quantity: str, most: int | None) -> list[str]:
    customers: Sequence[View] = view["customers"]

    def service(customer: View) -> float:
        return 2.0 if customer["service"] is None else round(float(customer["service"]), 7)

    shown = sorted(customers, key=lambda customer: (service(customer), -customer["demand"]))[:most]
    total = {key: sum(customer[key] for customer in customers) for key in ("demand", "delivered")}
    served = total["delivered"] / total["demand"] if total["demand"] else None
    rows = [*shown, total | {"customer": "All customers", "service": served}]
    columns = _figures(rows, "demand", "delivered")
    columns["Service"] = [share(row["service"]) for row in rows]
    title = labelled("Customers, worst served first", quantity)
    lines = _listing(title, [row["customer"] for row in rows], columns)
    lines += left_out(len(customers) - len(shown), "customer")
    if served is not None and "service" in view and share(view["service"]) != share(served):
        lines += wrapped(
            f"The service objective, {share(view['service'])}, averages each period's own share, "
            "so a period of high demand weighs no more in it."
        )
    return lines


def _flows(flows: Sequence[View], rate: str, most: int | None) -> list[str]:
    if not (shown := flows[:most]):
        return ["Nothing is shipped."]
    lanes = [lane_name(flow["from"], flow["to_label"], flow["mode"], "->") for flow in shown]
    lines = _listing(labelled("Main flows", rate), lanes, figures(shown, "flow", "trips"))
    return lines + left_out(len(flows) - len(shown), "flow")


def _stock(periods: Sequence[View], quantity: str, most: int | None) -> list[str]:
    if not periods[0]["sites"]:
        return ["No stock is held at the close of any period."]
    shown = periods[:most]
    sites = sorted(periods[0]["sites"], key=lambda site: -sum(p["sites"][site] for p in periods))
    listed = sites if most is None else sites[:4]
    rows = [[labelled("Closing stock", quantity), "All sites"]]
    rows[0] += [site if len(site) <= 40 else f"{site[:20]}...{site[-17:]}" for site in listed]
    cells = iter(column([v for p in shown for v in (p["stock"], *map(p["sites"].get, listed))]))
    rows += [[period["period"], *(next(cells) for _ in rows[0][1:])] for period in shown]
    lines = table(rows) + left_out(len(periods) - len(shown), "period")
    return lines + left_out(len(sites) - len(listed), "site")


def _disruption(view: View, quantity: str, rate: str, most: int | None) -> list[str]:
    chance = f"probability {100 * view['probability']:.3g}%"
    lines = wrapped(f"Disruption {view['disruption']}: {chance}, from period {view['starts']}")
    hit = [
        site if amount is None else f"{site} {number(amount)} {rate}".strip()
        for site, amount in view["lost_capacity"].items()
    ]
    hit += [f"{lane} {share(impact)}" for lane, impact in view["lanes_hit"].items()]
    lines += wrapped(names(hit, most is None), "  Capacity lost: ")
    if short := [period for period in view["periods"] if period["lost"]]:
        amount = f"{number(view['shortfall'])} {quantity}".strip()
        promised = f"{share(view['share_lost'])} of all that is promised"
        lines += wrapped(f"{amount}, {promised}", "  Service lost: ")
        shown = short[:most]
        columns = _figures(shown, "promised", "delivered", "lost")
        rows = zip([period["period"] for period in shown], *columns.values(), strict=True)
        lines += table([[labelled("Period", rate), *columns], *rows], indent=2)
        lines += left_out(len(short) - len(shown), "period", indent=2)
    else:
        lines.append("  Service lost: none")
    if not (repairs := view["repairs"][:most]):
        return [*lines, "  Repairs: none"]
    places = [f"period {repair['period']}: {repair['site']}" for repair in repairs]
    restored = zip(places, column([repair["restored"] for repair in repairs]), strict=True)
    lines += table([[labelled("Repairs", rate), "Restored"], *restored], indent=2)
    return lines + left_out(len(view["repairs"]) - len(repairs), "repair", indent=2)
