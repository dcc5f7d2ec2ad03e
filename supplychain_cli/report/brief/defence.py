"""The results of `stress` and `why`, as sections of the report."""

from supplychain_cli.decide.defend.bottlenecks import Bottleneck
from supplychain_cli.decide.defend.samples import Samples
from supplychain_cli.decide.defend.stress import Loss, Stress
from supplychain_cli.decide.defend.why import Reason, Why
from supplychain_cli.model.case import Case
from supplychain_cli.report import harm
from supplychain_cli.report.brief.amounts import (
    Scale,
    about,
    horizon_of,
    lasting,
    percent,
    roughly,
    scale_for,
)
from supplychain_cli.report.brief.parts import Grid, Proposal, Section, few, moves_text, sentences
from supplychain_cli.report.measures import joined, label_of
from supplychain_cli.runs.formats import counted, labelled, unit_of

LOSSES_TOLD = 5
_QUANTILES = {"p5": "Low (1 in 20)", "p50": "Typical", "p95": "High (1 in 20)"}
_LIMITS = {"max_rate": "most that it can supply", "max_flow": "most that it can carry"}


def stress_section(proposal: Proposal, result: Stress) -> Section:
    paragraphs = harm.loss_sentences(result, proposal.run.case, LOSSES_TOLD)
    paragraphs.append(_dearest_loss(proposal, result))
    grids = [_losses(proposal, result)] if result.sites else []
    if (samples := result.samples) and samples.count:
        paragraphs.append(_draws(samples, result))
        grids.append(_quantiles(proposal, samples))
    paragraphs.append(sentences(*result.notes))
    return Section("stress", "What if things go wrong?", [*filter(None, paragraphs)], grids)


def _losses(proposal: Proposal, result: Stress) -> Grid:
    case, losses = proposal.run.case, result.sites
    unmet = scale_for(loss.unmet for loss in losses)

    def short(loss: Loss) -> str:
        if not loss.unmet:
            return "none"
        return f"{unmet.figure(loss.unmet)} ({percent(loss.unmet / result.required)})"

    def lasts(loss: Loss) -> str:
        if loss.survives_for is None:
            return "the whole horizon"
        return lasting(case, loss.survives_for) if loss.survives_for else "no time"

    def changes(title: str, unit: str, values: list[float]) -> dict[str, list[str]]:
        scale = scale_for(values)
        cells = [
            harm.NO_GAIN if harm.looks_better(loss, value) else scale.change(value)
            for loss, value in zip(losses, values, strict=True)
        ]
        return {labelled(title, scale.unit(unit)): cells}

    quantity = unmet.unit(case.units.get("quantity", ""))
    columns = {
        "Site lost": [loss.site for loss in losses],
        labelled("Required demand not met", quantity): [*map(short, losses)],
        harm.lasting_title(result): [*map(lasts, losses)],
        **harm.loss_columns(result, losses),
        **changes(result.harm.capitalize(), proposal.money, [loss.harm for loss in losses]),
    }
    for name in harm.worse_objectives(result):
        unit, factor = harm.unit_of_change(name, case)
        values = [factor * loss.worse_by[name] for loss in losses]
        columns |= changes(f"{label_of(name)} worse by", unit, values)
    note = sentences(
        "A site is lost with its stock for the whole horizon, and is still paid for. The other "
        "sites do what they can.",
        *harm.stress_remarks(result),
    )
    rows = list(zip(*columns.values(), strict=True))
    return Grid("Losing a site", list(columns), rows, note, shown=15)


def _dearest_loss(proposal: Proposal, result: Stress) -> str:
    """Only where money is the whole of the harm."""
    worst = max(result.sites, key=lambda loss: loss.harm, default=None)
    if not worst or worst.harm <= 0 or any(loss.effects.fails for loss in result.sites):
        return ""
    amount = about(worst.harm, proposal.money)
    if worst.lost_profit is not None:
        amount += " of profit"
    return f"Losing {worst.site} costs most: {amount} {horizon_of(proposal.run.case)}."


def _draws(samples: Samples, result: Stress) -> str:
    text = sentences(
        f"The plan was also tried on {counted(samples.count, 'random demand')}, in which each "
        f"customer's is typically off by {100 * samples.demand_noise:g}%.",
        *harm.draws_sentences(samples, result.required),
    )
    if samples.ties_today == 1:
        text += " Today's sites, re-routed, do just as well in each."
    elif samples.beats_today is not None:
        text += f" It beats today's sites{judged_on(samples)} in {percent(samples.beats_today)}."
    return text


def judged_on(samples: Samples) -> str:
    return f" on {label_of(samples.objective).lower()}" * (samples.objective != "cost")


def _quantiles(proposal: Proposal, samples: Samples) -> Grid:
    sides = {"the plan": vars(samples)} | (
        {"today's sites": samples.today} if samples.today else {}
    )
    quantity, rows = proposal.run.case.units.get("quantity", ""), []
    for key, label, unit in (("cost", "Cost", proposal.money), ("unmet", "Not met", quantity)):
        scale = scale_for(side[key][q] for side in sides.values() for q in _QUANTILES)
        for whose, side in sides.items():
            figures = (scale.figure(side[key][quantile]) for quantile in _QUANTILES)
            rows.append([labelled(f"{label}, with {whose}", scale.unit(unit)), *figures])
    return Grid("Other demand", ["", *_QUANTILES.values()], rows)


def why_section(proposal: Proposal, result: Why) -> Section:
    case, name = proposal.run.case, result.objective
    unit, scale = unit_of(name, case), scale_for(row.extra or 0.0 for row in result.sites)
    heading = "Extra cost" if name == "cost" else f"{label_of(name)} worse by"
    when = f" {horizon_of(case)}" * (name == "cost")
    columns = [
        "Instead",
        labelled(heading, f"{scale.unit(unit)}{when}".strip()),
        "What else changes",
    ]
    rows = [_opposite(reason, scale) for reason in result.sites]
    note = "A figure below 0 is a gain." * any((row.extra or 0) < 0 for row in result.sites)
    grids = [Grid("The closest call first", columns, rows, note, (0, 2), shown=20)] * bool(rows)
    if full := result.bottlenecks:
        gain = "saving" if name == "cost" else f"improvement in {label_of(name).lower()}"
        worths = scale_for(row.worth or 0.0 for row in full)
        grids.append(
            Grid(
                "Capacity that is used in full",
                ["Where", "When", labelled("Worth of one more unit", worths.unit(unit))],
                [_bottleneck(case, row, worths) for row in full],
                f"The {gain}{when} from one more unit in every period.",
                (0, 1),
            )
        )
    intro = "No site is a choice in this case."
    if rows:
        intro = (
            "For each site that is a choice, the whole network was solved again with the opposite "
            "decision for it"
        )
        intro += (
            ", and no worse in the other objectives if possible."
            if result.values.keys() - {name}
            else "."
        )
    paragraphs = [*filter(None, [intro, sentences(*result.notes)])]
    return Section("why", "Why these sites, and not others?", paragraphs, grids)


def _opposite(reason: Reason, scale: Scale) -> list[str]:
    action = f"{'Do without' if reason.open else 'Use'} {reason.site}"
    if reason.extra is None:
        if reason.proven:
            return [action, "impossible", "No such plan meets the demand, limits and rules."]
        return [action, "not finished", ""]
    moves = {"with": reason.opens, "without": reason.closes}
    remarks = [moves_text({verb: sites for verb, sites in moves.items() if sites})]
    if reason.worse_in:
        remarks.append(f"worse in {joined(label_of(name).lower() for name in reason.worse_in)}")
    if not reason.proven:
        least = reason.at_least or 0.0
        remarks.append("not proven" + f": at least {roughly(least)}" * (least > 0))
    return [
        action,
        scale.change(reason.extra),
        "; ".join(filter(None, remarks)) or "only the flows",
    ]


def _bottleneck(case: Case, row: Bottleneck, scale: Scale) -> list[str]:
    product = f" of {row.product}" * (len(case.products) > 1 and bool(row.product))
    when = "always" if len(row.periods) == len(case.periods) else few(row.periods, noun="periods")
    worth = "not finished" if row.worth is None else scale.figure(row.worth)
    return [f"{row.site or row.lane}: {_LIMITS.get(row.field, row.field)}{product}", when, worth]
