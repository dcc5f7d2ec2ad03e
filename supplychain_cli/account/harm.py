"""What a re-routing gives up, in words."""

from collections.abc import Iterator, Sequence

from supplychain_cli.account.amounts import percent
from supplychain_cli.account.style import Style
from supplychain_cli.decide.defend.breaches import Breach
from supplychain_cli.decide.defend.effects import Effects
from supplychain_cli.model.case import Case
from supplychain_cli.runs.formats import decimals_for, number, rate_unit, unit_of

NO_GAIN = "no gain"
WHY_NO_GAIN = (
    f'"{NO_GAIN.capitalize()}" stands for a figure that only looks better, because less is '
    "delivered or something else is given up."
)
FROM_SHOWN = "Changes are from the plan as the run shows it."
MOST_NAMED = 3


def harm_sentences(effects: Effects, style: Style, subject: str) -> list[str]:
    """Nothing if all is kept. `subject` is such as "Losing North" or "The design"."""
    case = style.case
    rules = [breach for breach in effects.broken if breach.kind != "min_service"]
    deeds = [*_demand_lost(effects, case), *(f"breaks {breach_text(x, case)}" for x in rules)]
    if effects.set_aside:
        deeds.append(f"cannot meet {style.names(effects.set_aside, MOST_NAMED, '; and')}")
    texts = [f"{'It' if number else subject} {deed}." for number, deed in enumerate(deeds)]
    if services := [breach for breach in effects.broken if breach.kind == "min_service"]:
        named = style.names([_service_text(breach) for breach in services], MOST_NAMED, "; and")
        texts.append(f"In this routing, at the worst, {named}.")
    if other := effects.if_delivered:
        much = f"all but {_quantity(other.unmet, case)}" if other.unmet else "it all"
        price = "; and ".join(breach_text(breach, case) for breach in other.broken)
        price = price or "a site's or a lane's minimum"
        texts.append(f"That keeps the rules that it can. To deliver {much} would break {price}.")
    return texts


def _demand_lost(effects: Effects, case: Case) -> Iterator[str]:
    if effects.unmet:
        part = percent(effects.unmet / effects.required)
        yield f"leaves {_quantity(effects.unmet, case)} unmet, {part} of required demand"
    beyond = effects.unserved > effects.unmet * (1 + 1e-6)
    if beyond and effects.serves_less:
        assert effects.served_before is not None
        yield (
            "takes the share of all demand that is met from "
            f"{percent(effects.served_before)} to {percent(effects.served)}"
        )


def breach_text(breach: Breach, case: Case) -> str:
    """Such as "the rule 'near': coverage goes from 90% to 0%, 90 points below its minimum…"."""
    figures = [breach.value, breach.bound, breach.before or 0.0]
    objective = case.known_objectives.get(breach.total)
    if breach.total == "share" or (objective and objective.is_share):
        value, bound, before = map(percent, figures)
        by = f"{100 * breach.by:.3g} point{'' if round(100 * breach.by, 2) == 1 else 's'}"
    else:
        decimals = decimals_for([breach.value, breach.bound])
        value, bound, before = (number(figure, decimals) for figure in figures)
        value = f"{value} {_unit(breach, case)}".strip()
        by = number(breach.by, decimals)
    what = {"share": "the share of flow", "open": "the number open"}.get(breach.total, breach.total)
    moved = breach.before is not None and abs(breach.before - breach.value) > 1e-6 * breach.by
    course = f"goes from {before} to {value}" if moved else f"is {value}"
    side = "below the minimum" if breach.side == "min" else "above the maximum"
    return f"{breach_name(breach)}: {what} {course}, {by} {side} of {bound}"


def breach_name(breach: Breach) -> str:
    return {
        "rule": f"the rule '{breach.name}'",
        "limit": f"the limit on {breach.name}",
        "min_service": f"the min_service of {breach.name}",
    }[breach.kind]


def _unit(breach: Breach, case: Case) -> str:
    if breach.total in ("open", "flow", "intake", "stock"):
        rule = next((rule for rule in case.rules if rule.name == breach.name), None)
        if breach.kind != "rule" or rule is None:
            return ""
        quantity = case.units.get("quantity", "")
        if breach.total == "stock":
            return quantity if rule.over == "state" else ""
        return rate_unit(quantity, case.units) if rule.over == "state" else quantity
    known = breach.total in case.totals
    return unit_of(breach.total, case) if known else ""


def _service_text(breach: Breach) -> str:
    text = f"{breach.name} gets {percent(breach.value)} of its demand"
    return f"{text} (min_service {percent(breach.bound)})" if breach.bound < 1 else text


def _quantity(amount: float, case: Case) -> str:
    return f"{number(amount)} {case.units.get('quantity', 'units')}"


def demand_met(effects: Sequence[Effects]) -> str:
    """Where no required demand is unmet: a clause on what is met in each of these routings."""
    least = min(own.served for own in effects)
    if not any(own.unserved for own in effects):
        return "all demand is met"
    alike = max(own.served for own in effects) - least < 1e-6
    part = (
        f"{percent(least)} of all demand" if alike else f"at least {percent(least)} of all demand"
    )
    if effects[0].required:
        return f"the required demand is met, and {part}"
    return f"{part} is met, though none is required"


def rerouting_alone(objective: str, gain: float, style: Style) -> str:
    """For a plan that is not the best routing of its design, as in the middle of a front."""
    if not gain:
        return ""
    name = style.label(objective)
    return (
        f"They include the switch to routing for the best {name}, which with nothing "
        f"changed would better {name} by {style.figure(gain)}."
    )
