"""What a plan saves against today, and what that takes. `cash` is as `--json` prints it."""

from supplychain_cli.account.amounts import sentences
from supplychain_cli.account.style import Style
from supplychain_cli.decide.views import View
from supplychain_cli.runs.formats import share


def saving_texts(view: View, subject: str, style: Style) -> list[str]:
    cash = view["cash"]
    if not cash or not (cash["objective"] or cash["one_off"]):
        return []
    texts = []
    if cash["objective"]:
        saving = f"{saving_text(cash, subject, style)}."
        texts += [sentences(saving, extent_text(cash, style)), split_text(view, style)]
    return texts + [text(cash, style) for text in (one_off_text, revenue_text, present_value_text)]


def split_text(view: View, style: Style) -> str:
    """Between serving each customer from the best of today's sites, and all else."""
    cash = view["cash"]
    if not cash["objective"] or cash["from_rerouting"] is None:
        return ""
    if cash["from_sites"] == 0 and not view["moves"]:
        return "All of it comes from re-routing today's sites." if cash["saving"] else ""
    gains, loses = ("saves", "costs") if cash["objective"] == "cost" else ("gains", "loses")
    first, rest = (
        f"{gains if amount >= 0 else loses} {recurring(cash, amount, style)}"
        for amount in (cash["from_rerouting"], cash["from_sites"])
    )
    step = "changing the sites" if view["moves"] else "meeting other objectives and constraints"
    return f"Re-routing today's sites {first}, and {step} then {rest}."


def recurring(cash: View, amount: float, style: Style) -> str:
    """An amount over the horizon, stated for a year where that is known."""
    if cash["years"]:
        return f"{style.amount(abs(amount) / cash['years'])} a year"
    return f"{style.amount(abs(amount))} over the horizon"


def saving_text(cash: View, subject: str, style: Style) -> str:
    """Such as "It saves 600 USD a year (50.0%) against today", without a full stop."""
    saving = cash["saving"]
    in_cost = cash["objective"] != "profit_rate"
    verb = "costs" if in_cost else "earns"
    size = recurring(cash, saving, style)
    if cash["share"]:
        size += f" ({share(abs(cash['share']))})"
    if not saving:
        text = f"{verb} the same as today"
    elif in_cost and saving > 0:
        text = f"saves {size} against today"
    else:
        text = f"{verb} {size} {'more' if in_cost or saving > 0 else 'less'} than today"
    return f"{subject} {text}, before one-off costs" if cash["one_off"] else f"{subject} {text}"


def extent_text(cash: View, style: Style) -> str:
    """What a yearly figure rests on, unless the horizon is a year."""
    if not cash["saving"] or not cash["years"] or abs(cash["years"] - 1) <= 1e-9:
        return ""
    how = "the mean of" if cash["years"] > 1 else "scaled from"
    whole = style.figure(abs(cash["saving"]))
    return f"That is {how} {whole} over {style.lasting(cash['horizon'])}."


def payback_text(cash: View, style: Style) -> str:
    """Such as "pays back in 17 months"."""
    time = cash["payback"]
    years = cash["payback_years"]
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


def charged_text(cash: View, style: Style) -> str:
    """How much of the one-off cost the objective knows of."""
    if cash["objective"] == "profit_rate":
        return "The profit leaves it out."
    if cash["objective"] is None:
        return ""
    whole = abs(cash["one_off_charged"] - cash["one_off"]) <= 1e-9 * abs(cash["one_off"])
    part = "all" if whole else style.figure(abs(cash["one_off_charged"]))
    return f"The plan's cost includes {part} of it."


def one_off_text(cash: View, style: Style) -> str:
    if not (one_off := cash["one_off"]):
        return ""
    text = f"The one-off gain is {style.amount(-one_off)}."
    if one_off > 0:
        text = f"The one-off cost is {style.amount(one_off)}, and {payback_text(cash, style)}."
    return sentences(text, charged_text(cash, style), beyond_text(cash))


def beyond_text(cash: View) -> str:
    """A caution, where the payback comes only after the horizon."""
    if (cash["payback"] or 0) <= cash["horizon"] * (1 + 1e-9):
        return ""
    return "The payback assumes that the gain goes on after the horizon."


def revenue_text(cash: View, style: Style) -> str:
    if not (change := cash["other_revenue"]):
        return ""
    text = f"Revenue {'rises' if change > 0 else 'falls'} by {recurring(cash, change, style)}"
    return f"{text}, which the payback counts." if cash["one_off"] > 0 else f"{text}."


def present_value_text(cash: View, style: Style) -> str:
    if not cash["discount_rate"] or len(cash["periods"]) == 1:
        return ""
    value = cash["present_value"]
    net = cash["net_present_value"]
    if not value and not net:
        return ""
    noun = "change in profit" if cash["objective"] == "profit_rate" else "saving"
    text = (
        f"Over {style.lasting(cash['horizon'])} at {style.discount_rate}, "
        f"the {noun} has a present value of {style.amount(value)}"
    )
    counted = {"one-off costs": cash["one_off"], "revenue": cash["other_revenue"]}
    if also := " and ".join(name for name, amount in counted.items() if amount):
        text += f"; with {also}, the net present value is {style.figure(net)}"
    return f"{text}."
