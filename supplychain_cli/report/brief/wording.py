"""The sentences that the terminal and the report share. Each brings its own way to round.

They are made from the facts as `--json` prints them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from supplychain_cli.runs.formats import decimals_for, number, share

Facts = Mapping[str, Any]
MOST_NAMES = 4
SETBACKS = {
    "served": "demand served",
    "delivery_distance": "mean delivery distance",
    "delivery_time": "mean delivery time",
    "inbound_distance": "distance between sites per unit delivered",
    "inbound_time": "time between sites per unit delivered",
    "emission_rate": "emissions",
    "systemic_impact": "deliveries lost to disruptions",
}


@dataclass(frozen=True)
class Style:
    units: Mapping[str, str]  # the case's
    figure: Callable[[float], str] = number
    label: Callable[[str], str] = str  # of an objective

    def amount(self, value: float, kind: str = "money") -> str:
        return f"{self.figure(value)} {self.units.get(kind, '')}".strip()

    def lasting(self, time: float) -> str:
        """Such as "12 months"."""
        figure, unit = f"{float(f'{time:.3g}'):,g}", self.units.get("time", "")
        if not unit:
            return f"{figure} unit{'' if time == 1 else 's'} of time"
        plural = time != 1 and len(unit) > 2 and not unit.endswith("s")
        return f"{figure} {unit}s" if plural else f"{figure} {unit}"

    def rate(self, discount_rate: float) -> str:
        return f"{100 * discount_rate:.4g}% per {self.units.get('time', 'unit of time')}"


def recurring(cash: Facts, amount: float, style: Style) -> str:
    """An amount over the horizon, stated for a year where that is known."""
    if cash["years"]:
        return f"{style.amount(abs(amount) / cash['years'])} a year"
    return f"{style.amount(abs(amount))} over the horizon"


def saving_text(cash: Facts, subject: str, style: Style) -> str:
    """Such as "It saves 600 USD a year (50.0%) against today", without a full stop."""
    saving, in_cost = cash["saving"], cash["objective"] != "profit_rate"
    verb = "costs" if in_cost else "earns"
    size = recurring(cash, saving, style)
    if cash["share"]:
        slight = abs(cash["share"]) < 0.0005
        size += " (under 0.1%)" if slight else f" ({number(100 * abs(cash['share']), 1)}%)"
    if not saving:
        text = f"{verb} the same as today"
    elif in_cost and saving > 0:
        text = f"saves {size} against today"
    else:
        text = f"{verb} {size} {'more' if in_cost or saving > 0 else 'less'} than today"
    return f"{subject} {text}, before one-off costs" if cash["one_off"] else f"{subject} {text}"


def extent_text(cash: Facts, style: Style) -> str:
    """What a yearly figure rests on, unless the horizon is a year."""
    if not cash["saving"] or not cash["years"] or abs(cash["years"] - 1) <= 1e-9:
        return ""
    how = "the mean of" if cash["years"] > 1 else "scaled from"
    whole = style.figure(abs(cash["saving"]))
    return f"That is {how} {whole} over {style.lasting(cash['horizon'])}."


def payback_text(cash: Facts, style: Style) -> str:
    """Such as "pays back in 17 months"."""
    time, years = cash["payback"], cash["payback_years"]
    if time is None:
        return "does not pay back"
    if time == 0:
        return "is covered by the gains before it"
    if years is None:
        when = f"in {style.lasting(time)}"
    elif years < 1 / 12:
        when = "within a month"
    else:
        count, unit = (round(12 * years), "month") if years < 2 else (round(years, 1), "year")
        when = f"in {count:,g} {unit}{'' if count == 1 else 's'}"
    if cash["periods"][0]["one_off"] <= 0:
        when += " from the horizon's start"
    return f"pays back {when}"


def charged_text(cash: Facts, style: Style) -> str:
    """How much of the one-off cost the objective knows of."""
    if cash["objective"] == "profit_rate":
        return "The profit leaves it out."
    if cash["objective"] is None:
        return ""
    whole = abs(cash["one_off_charged"] - cash["one_off"]) <= 1e-9 * abs(cash["one_off"])
    part = "all" if whole else style.figure(abs(cash["one_off_charged"]))
    return f"The plan's cost includes {part} of it."


def one_off_text(cash: Facts, style: Style) -> str:
    if not (one_off := cash["one_off"]):
        return ""
    text = f"The one-off gain is {style.amount(-one_off)}."
    if one_off > 0:
        text = f"The one-off cost is {style.amount(one_off)}, and {payback_text(cash, style)}."
    return " ".join(filter(None, [text, charged_text(cash, style), beyond_text(cash)]))


def beyond_text(cash: Facts) -> str:
    if (cash["payback"] or 0) <= cash["horizon"] * (1 + 1e-9):
        return ""
    return "The payback assumes that the gain goes on after the horizon."


def revenue_text(cash: Facts, style: Style) -> str:
    if not (change := cash["other_revenue"]):
        return ""
    text = f"Revenue {'rises' if change > 0 else 'falls'} by {recurring(cash, change, style)}"
    return f"{text}, which the payback counts." if cash["one_off"] > 0 else f"{text}."


def present_value_text(cash: Facts, style: Style) -> str:
    if not cash["discount_rate"] or len(cash["periods"]) == 1:
        return ""
    value, net = cash["present_value"], cash["net_present_value"]
    if not value and not net:
        return ""
    noun = "change in profit" if cash["objective"] == "profit_rate" else "saving"
    text = (
        f"Over {style.lasting(cash['horizon'])} at {style.rate(cash['discount_rate'])}, "
        f"the {noun} has a present value of {style.amount(value)}"
    )
    counted = {"one-off costs": cash["one_off"], "revenue": cash["other_revenue"]}
    if also := " and ".join(name for name, amount in counted.items() if amount):
        text += f"; with {also}, the net present value is {style.figure(net)}"
    return f"{text}."


def discounted_text(names: Sequence[str], discount_rate: float, style: Style) -> str:
    if not names:
        return ""
    labels = " and ".join(map(style.label, names))
    return f"Figures of {labels} are present values, discounted at {style.rate(discount_rate)}."


def setback_text(setback: Facts, style: Style) -> str:
    """Such as "coverage down from 87.0% to 71.0%"."""
    name, ends = setback["name"], (setback["before"], setback["after"])
    label = style.label(name) if setback["is_objective"] else str(SETBACKS.get(name, name))
    if name == "cost":
        label += " over the horizon"
    if setback["is_share"]:
        before, after = map(share, ends)
        if before == after:
            places = decimals_for([100 * end for end in ends])
            before, after = (f"{number(100 * end, places)}%" for end in ends)
    else:
        before, after = map(style.figure, ends)
        if before == after:
            before, after = (number(end, decimals_for(ends)) for end in ends)
        after = f"{after} {setback['unit']}".strip()
    return f"{label} {'up' if ends[1] > ends[0] else 'down'} from {before} to {after}"


def worse_text(setbacks: Sequence[Facts], style: Style) -> str:
    texts = "; ".join(setback_text(setback, style) for setback in setbacks)
    return f"Worse than today: {texts}." if texts else ""


def needless_text(goods: Facts, style: Style) -> str:
    what = style.amount(goods["amount"], "quantity")
    if "quantity" not in style.units:
        what += " units"
    if goods["product"]:
        what += f" of {goods['product']}"
    if not goods["is_certain"]:
        what = f"an expected {what}"
    places, periods, when = goods["places"], goods["periods"], ""
    if periods:
        when = f" in period{'s' if periods[1:] else ''} {_few(periods)}"
    if goods["kind"] == "circles":
        text = f"Goods circle: {what} go from {' to '.join(places)} and back to {places[0]}{when}"
    else:
        where = "on" if goods["kind"] == "moved" else "at"
        text = f"Goods that no delivery needs: {what} are {goods['kind']} {where} {_few(places)}"
        text += when
        if goods["left_at"]:
            text += f" and left in stock at {_few(goods['left_at'])}"
    if not goods["causes"]:
        return f"{text}. Nothing in the case requires it."
    return f"{text}, only to {_few([_cause(cause, style) for cause in goods['causes']])}."


def _cause(cause: Facts, style: Style) -> str:
    field, name = cause["field"], cause["name"]
    if field == "objective":
        return f"improve {style.label(name)}"
    if field == "rule":
        return f"meet the rule '{name}'"
    if cause["earns_rate"]:
        return f"earn the rate of {name} by reaching its {field}"
    return f"meet the {field} of {name}"


def _few(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMES:
        names = [*names[: MOST_NAMES - 1], f"{len(names) - MOST_NAMES + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
