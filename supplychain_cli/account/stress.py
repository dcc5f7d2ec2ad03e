"""What losing each site would do, and what random demand would."""

from supplychain_cli.account import harm
from supplychain_cli.account.amounts import joined, percent, sentences
from supplychain_cli.account.document import Document, Part, TextTable, table_of
from supplychain_cli.account.style import Style
from supplychain_cli.decide.defend.samples import Samples
from supplychain_cli.decide.defend.stress import Loss, Stress
from supplychain_cli.runs.formats import counted, labelled, share, unit_of

LOSSES_TOLD = 5
ROWS_SHOWN = 15
_QUANTILES = {"p5": "Low (5%)", "p50": "Median", "mean": "Mean", "p95": "High (95%)"}


def stress_account(result: Stress, style: Style) -> Document:
    intact = f"the cost is {style.amount(result.cost)}"
    if result.unmet:
        intact += f" and {style.figure(result.unmet)} {style.unit('quantity') or 'units'} go unmet"
    premise = sentences(
        "A site is lost with its stock for the whole horizon, and is still paid for.",
        f"With none lost, {intact}.",
        style.discounted(["cost"]),
    )
    findings: Document = [[finding] for finding in _findings(result, style)]
    return [
        [premise],
        *findings,
        [_losses(result, style)] if result.sites else [],
        *(_draws(result.samples, result, style) if result.samples and result.samples.count else []),
        [*result.notes],
    ]


def _findings(result: Stress, style: Style) -> list[str]:
    """What the losses give up, the worst first."""
    harmful = [loss for loss in result.sites if not loss.effects.like_for_like]
    told = harmful if style.everything else harmful[:LOSSES_TOLD]
    texts = [" ".join(harm.harm_sentences(x.effects, style, f"Losing {x.site}")) for x in told]
    if rest := [loss.site for loss in harmful[len(told) :]]:
        texts.append(f"Demand is also lost, or a rule broken, without any of: {style.names(rest)}.")
    if result.sites and not any(loss.unmet for loss in result.sites):
        which = "of these" if result.unfinished else "site"
        met = harm.demand_met([loss.effects for loss in result.sites])
        texts.append(f"Whichever {which} is lost, {met}.")
    # Only where money is the whole of the harm.
    worst = max(result.sites, key=lambda loss: loss.harm, default=None)
    if worst and worst.harm > 0 and not any(loss.effects.fails for loss in result.sites):
        amount = style.amount(worst.harm) + ("" if worst.lost_profit is None else " of profit")
        texts.append(f"Losing {worst.site} costs most: {amount} {style.horizon}.")
    return texts


def _losses(result: Stress, style: Style) -> TextTable:
    losses = result.sites

    def lasts(loss: Loss) -> str:
        if loss.time_to_survive is None:
            return "to the end"
        if loss.survives_for and style.unit("time"):
            return style.lasting(loss.survives_for)
        return counted(loss.time_to_survive, "period")

    def changes(title: str, unit: str, values: list[float]) -> dict[str, list[str]]:
        scale = style.scale(values)
        cells = [
            harm.NO_GAIN if _looks_better(loss, value) else scale.change(value)
            for loss, value in zip(losses, values, strict=True)
        ]
        return {labelled(title, scale.unit(unit)): cells}

    unmet = style.scale([loss.unmet for loss in losses])
    all_required = all(loss.effects.unserved <= loss.unmet * (1 + 1e-6) for loss in losses)
    columns = {
        labelled("Unmet", unmet.unit(style.unit("quantity"))): [
            unmet.figure(x.unmet) for x in losses
        ],
        "": [percent(loss.unmet / result.required) if loss.unmet else "" for loss in losses],
        "All met for" if all_required else "Required met for": [*map(lasts, losses)],
    }
    if not all_required:
        columns["Of all demand, met"] = [percent(loss.effects.served) for loss in losses]
    if any(loss.effects.rules_broken for loss in losses):
        columns["Rules broken"] = [str(loss.effects.rules_broken) for loss in losses]
    columns |= changes(result.harm.capitalize(), style.unit("money"), [x.harm for x in losses])
    for name in _worse_objectives(result):
        is_share = style.case.objective(name).is_share
        unit = "points" if is_share else unit_of(name, style.case)
        factor = 100 if is_share else 1
        values = [factor * loss.worse_by[name] for loss in losses]
        columns |= changes(f"{style.label(name)} worse by", unit, values)
    sites = "Site lost", [loss.site for loss in losses]
    return table_of(
        sites,
        columns,
        caption="Losing a site",
        note=_remarks(result, style),
        shown=ROWS_SHOWN,
        noun="site",
    )


def _looks_better(loss: Loss, change: float) -> bool:
    """Whether a loss's extra cost, or the like, is below 0 only because something is given up."""
    return change < 0 and (not loss.effects.like_for_like or bool(loss.effects.worse))


def _worse_objectives(result: Stress) -> list[str]:
    """Those that a loss makes worse, besides the one that its price in money stands for."""
    told = {"cost", "profit_rate"} if result.harm == "profit lost" else {"cost"}
    names = (name for loss in result.sites for name in loss.effects.worse)
    return [name for name in dict.fromkeys(names) if name not in told]


def _remarks(result: Stress, style: Style) -> str:
    """How to read the table of losses."""
    texts = [harm.FROM_SHOWN, harm.rerouting_alone(result.objective, result.rerouting_gain, style)]
    changes = [(loss, loss.harm) for loss in result.sites]
    changes += [(x, x.worse_by[name]) for x in result.sites for name in _worse_objectives(result)]
    if any(_looks_better(loss, change) for loss, change in changes):
        texts.append(harm.WHY_NO_GAIN)
    if any(loss.harm < 0 and not _looks_better(loss, loss.harm) for loss in result.sites):
        texts.append("A loss can cost less than nothing, as it lifts minima and limits on sources.")
    if any(loss.unmet and loss.harm >= 0 and loss.lost_profit is None for loss in result.sites):
        texts.append(
            "What is not delivered is not made or moved, so the cost understates the harm."
        )
    return sentences(*texts)


def _draws(samples: Samples, result: Stress, style: Style) -> list[Part]:
    premise = (
        f"Random demand: {counted(samples.count, 'draw')}, in which each customer's varies by "
        f"{100 * samples.demand_noise:g}% (one standard deviation), partly all together."
    )
    sides = {"Today's sites" if result.plan == "today" else "Plan": vars(samples)}
    if samples.today:
        sides["Today's sites"] = dict(samples.today)
    rows = []
    for name, unit in (("cost", style.unit("money")), ("unmet", style.unit("quantity"))):
        scale = style.scale([side[name][key] for side in sides.values() for key in _QUANTILES])
        for whose, side in sides.items():
            cells = (scale.figure(side[name][key]) for key in _QUANTILES)
            rows.append([labelled(f"{whose}: {name}", scale.unit(unit)), *cells])
    return [
        [premise],
        [TextTable(["", *_QUANTILES.values()], rows, caption="Other demand")],
        [_verdict(samples, result, style)],
    ]


def _verdict(samples: Samples, result: Stress, style: Style) -> str:
    assert samples.all_met is not None
    assert samples.all_served is not None
    met = f"All demand is met in {percent(samples.all_served)} of the draws"
    if result.required and samples.all_met != samples.all_served:
        met += f", and the required demand in {percent(samples.all_met)}"
    texts = [f"{met}."]
    if breaks := [f"{name} in {counted(n, 'draw')}" for name, n in samples.lifted_in.items()]:
        texts.append(f"It cannot meet {joined(breaks)}.")
    if samples.ties_today == 1:
        texts.append("Today's sites, also re-routed, do just as well in each.")
    elif samples.beats_today is not None:
        texts.append(
            f"The plan beats today's sites, also re-routed, in {share(samples.beats_today)}: it "
            "leaves less unmet, or as little while it keeps its rules and has a better "
            f"{style.label(samples.objective)}."
        )
    return sentences(*texts)
