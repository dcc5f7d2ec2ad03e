"""What a re-routing gives up, in words. The terminal and the report both use these."""

from collections.abc import Iterator, Sequence

from supplychain_cli.decide.defend.breaches import Breach
from supplychain_cli.decide.defend.effects import Effects
from supplychain_cli.decide.defend.samples import Samples
from supplychain_cli.decide.defend.stress import Loss, Stress
from supplychain_cli.model.case import Case
from supplychain_cli.model.senses import SHARES
from supplychain_cli.report.brief.amounts import percent
from supplychain_cli.report.measures import joined
from supplychain_cli.runs.formats import counted, decimals_for, number, rate_unit, unit_of

NO_GAIN = "no gain"
WHY_NO_GAIN = (
    f'"{NO_GAIN.capitalize()}" stands for a figure that only looks better, because less is '
    "delivered or something else is given up."
)
FROM_SHOWN = "Changes are from the plan as the run shows it."
MOST_NAMED = 3


def harm_sentences(
    effects: Effects, case: Case, subject: str, most: int | None = None
) -> list[str]:
    """Nothing if all is kept. `subject` is such as "Losing North" or "The design"."""
    rules = [breach for breach in effects.broken if breach.kind != "min_service"]
    deeds = [*_demand_lost(effects, case), *(f"breaks {breach_text(x, case)}" for x in rules)]
    if effects.set_aside:
        deeds.append(f"cannot meet {_few(effects.set_aside, most)}")
    texts = [f"{'It' if number else subject} {deed}." for number, deed in enumerate(deeds)]
    if services := [breach for breach in effects.broken if breach.kind == "min_service"]:
        named = _few([_service_text(breach) for breach in services], most)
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
    if breach.total in (*SHARES, "share"):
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


def _few(names: Sequence[str], most: int | None) -> str:
    if most is not None and len(names) > most + 1:
        return f"{'; '.join(names[:most])}; and {len(names) - most:,} more"
    return "; ".join(names)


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


def loss_sentences(result: Stress, case: Case, most: int | None) -> list[str]:
    """What the losses give up, the worst first. `most` limits the sites, and each list."""
    harmful = [loss for loss in result.sites if not loss.effects.like_for_like]
    named = None if most is None else MOST_NAMED
    texts = [
        " ".join(harm_sentences(loss.effects, case, f"Losing {loss.site}", named))
        for loss in harmful[:most]
    ]
    if rest := harmful[len(texts) :]:
        sites = _few([loss.site for loss in rest], 8)
        texts.append(f"Demand is also lost, or a rule broken, without any of: {sites}.")
    if result.sites and not any(loss.unmet for loss in result.sites):
        which = "of these" if result.unfinished else "site"
        met = demand_met([loss.effects for loss in result.sites])
        texts.append(f"Whichever {which} is lost, {met}.")
    return texts


def looks_better(loss: Loss, change: float) -> bool:
    """Whether a loss's extra cost, or the like, is below 0 only because something is given up."""
    return change < 0 and (not loss.effects.like_for_like or bool(loss.effects.worse))


def worse_objectives(result: Stress) -> list[str]:
    """Those that a loss makes worse, besides the one that its price in money stands for."""
    told = {"cost", "profit_rate"} if result.harm == "profit lost" else {"cost"}
    names = (name for loss in result.sites for name in loss.effects.worse)
    return [name for name in dict.fromkeys(names) if name not in told]


def lasting_title(result: Stress) -> str:
    """Of the column that says for how long nothing is unmet."""
    whole = all(loss.effects.unserved <= loss.unmet * (1 + 1e-6) for loss in result.sites)
    return "All met for" if whole else "Required met for"


def loss_columns(result: Stress, losses: Sequence[Loss]) -> dict[str, list[str]]:
    """Those on optional demand and on rules, where they have anything to say."""
    columns = {}
    if lasting_title(result) != "All met for":
        columns["Of all demand, met"] = [percent(loss.effects.served) for loss in losses]
    if any(loss.effects.rules_broken for loss in result.sites):
        columns["Rules broken"] = [str(loss.effects.rules_broken) for loss in losses]
    return columns


def unit_of_change(objective: str, case: Case) -> tuple[str, float]:
    """And the factor that gives a change in that unit."""
    return ("points", 100.0) if objective in SHARES else (unit_of(objective, case), 1.0)


def stress_remarks(result: Stress) -> list[str]:
    """How to read the table of losses."""
    texts = [FROM_SHOWN, *rerouting_alone(result.objective, result.rerouting_gain)]
    changes = [(loss, loss.harm) for loss in result.sites]
    changes += [(x, x.worse_by[name]) for x in result.sites for name in worse_objectives(result)]
    if any(looks_better(loss, change) for loss, change in changes):
        texts.append(WHY_NO_GAIN)
    if any(loss.harm < 0 and not looks_better(loss, loss.harm) for loss in result.sites):
        texts.append("A loss can cost less than nothing, as it lifts minima and limits on sources.")
    if any(loss.unmet and loss.harm >= 0 and loss.lost_profit is None for loss in result.sites):
        texts.append(
            "What is not delivered is not made or moved, so the cost understates the harm."
        )
    return texts


def rerouting_alone(objective: str, gain: float) -> list[str]:
    """For a plan that is not the best routing of its design, as in the middle of a front."""
    if not gain:
        return []
    return [
        f"They include the switch to routing for the best {objective}, which with nothing "
        f"changed would better {objective} by {number(gain)}."
    ]


def draws_sentences(samples: Samples, required: float) -> list[str]:
    """What holds in how many of the draws."""
    assert samples.all_met is not None
    assert samples.all_served is not None
    met = f"All demand is met in {percent(samples.all_served)} of the draws"
    if required and samples.all_met != samples.all_served:
        met += f", and the required demand in {percent(samples.all_met)}"
    breaks = [f"{name} in {counted(count, 'draw')}" for name, count in samples.lifted_in.items()]
    return [f"{met}.", *([f"It cannot meet {joined(breaks)}."] if breaks else [])]
