"""A plan's objectives: beside the front's, against today's, and as prices of one another."""

from collections.abc import Mapping
from itertools import groupby

from supplychain_cli.account.amounts import relative, signed
from supplychain_cli.account.cautions import cautions_part
from supplychain_cli.account.document import Item, Part, TextTable, headed
from supplychain_cli.account.lead import moves_text
from supplychain_cli.account.saving import saving_texts
from supplychain_cli.account.style import Style
from supplychain_cli.decide.prices import caveat
from supplychain_cli.decide.views import View
from supplychain_cli.model.declared import Objective
from supplychain_cli.runs.formats import decimals_for, labelled, number


def decimals_of(view: View, name: str) -> int:
    """Those that tell the front's values of this objective apart."""
    span = view["ranges"][name]
    # The ends may be whole numbers where the plans between them are not.
    return decimals_for([span["min"], span["max"], *(p[name] for p in view.get("front", [view]))])


def against_today(view: View, objective: Objective, value: float) -> str:
    """As a share of today's value, or the difference itself where that is 0."""
    name = objective.name
    today = view["baseline"][name]
    return relative(objective, value, today) or signed(value - today, decimals_of(view, name))


def objective_table(view: View, columns: Mapping[str, Mapping[str, float]]) -> TextTable:
    rows = []
    for name in view["objectives"]:
        figures = (number(values[name], decimals_of(view, name)) for values in columns.values())
        rows.append([labelled(name, view["units"][name]), *figures])
    return TextTable(["Objective", *columns], rows)


def extremes(view: View) -> dict[str, dict[str, float]]:
    """The front's best and worst values as columns, unless all its plans are alike."""
    best, worst = (
        {name: span[end] for name, span in view["ranges"].items()} for end in ("best", "worst")
    )
    return {} if best == worst else {"Best": best, "Worst": worst}


def baseline_note(view: View) -> str:
    """Why today's network has no plan, or else the doubts about its figures."""
    return view["baseline_finding"] or " ".join(view["baseline_doubts"])


def change_cells(view: View, plan: View, objective: Objective) -> list[str]:
    """Today's value, and the plan's change from it, as such and as a share."""
    name = objective.name
    today = view["baseline"][name]
    decimals = max(decimals_of(view, name), decimals_for([today, plan[name]]))
    change = signed(plan["change"][name], decimals)
    return [number(today, decimals), change, relative(objective, plan[name], today)]


def today_part(view: View, style: Style) -> Part:
    part: Part = []
    if view["baseline"] and view["plan"] != "today":
        rows = [
            [name, *change_cells(view, view, style.case.objective(name))]
            for name in view["objectives"]
        ]
        part.append(TextTable(["Against today", "Today", "Change", ""], rows))
        part += [
            Item("Sites: ", moves_text(view["moves"], style)),
            *saving_texts(view, "It", style),
        ]
    return [*part, baseline_note(view), *cautions_part(view, style)]


def plan_prices(view: View, own: int | str | None) -> Part:
    """`own` is what the prices call the plan itself."""

    def called(plan: int | str | None) -> str:
        return "this plan" if plan == own else "today" if plan == "today" else f"plan {plan}"

    part: Part = []
    for (start, end), group in groupby(view["prices"], lambda price: (price["from"], price["to"])):
        prices = list(group)
        gained = [price["gained"] for price in prices]
        better = [name for name in prices[0]["also_better"] if name not in gained]
        part.append(Item("  ", f"From {called(start)} to {called(end)}:"))
        part += [Item("    ", f"{number(price['value'])} {price['unit']}") for price in prices]
        remarks = ["each is charged the whole amount"] if len(prices) > 1 else []
        remarks += filter(None, [caveat(better, prices[0]["also_worse"])])
        if remarks:
            part.append(Item("    ", f"({'; '.join(remarks)})"))
    return headed("Price of trade-offs", part)


def front_prices(view: View, style: Style) -> Part:
    part: Part = []
    for price in view["prices"]:
        way = f"from plan {price['from']} to plan {price['to']}"
        part.append(Item("  ", style.worded(f"{number(price['value'])} {price['unit']}, {way}")))
        least, most = (number(price[end]) for end in ("least", "most"))
        if least != most:
            part.append(Item("    ", f"{least} for the first step, rising to {most} for the last"))
        if moved := caveat(price["also_better"], price["also_worse"]):
            part.append(Item("    ", f"({style.worded(moved)})"))
    return headed("Price of trade-offs", part)
