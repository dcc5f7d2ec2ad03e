"""The figures of the first screen: money, service, carbon, the other objectives, and proof."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from supplychain_cli.account.amounts import about, percent, roughly, sentences
from supplychain_cli.account.brief.objectives import ShownObjective, shown_objective
from supplychain_cli.account.brief.proposal import Proposal
from supplychain_cli.account.document import Card
from supplychain_cli.account.proof import answers_of
from supplychain_cli.account.saving import charged_text, payback_text
from supplychain_cli.decide.certainty import certainty_of
from supplychain_cli.decide.defend.stress import Stress
from supplychain_cli.decide.proposal.cash import one_off_of
from supplychain_cli.decide.proposal.reading import discounted_objectives
from supplychain_cli.decide.views import View
from supplychain_cli.runs.formats import unit_of


def cards_of(proposal: Proposal, stress: Stress | None) -> list[Card]:
    return [*_money(proposal), *_effects(proposal), *_one_off(proposal), _sure(proposal, stress)]


def _against_today(card: Card, shown: ShownObjective, value: float, before: float) -> Card:
    """With such as "3.2% less than today", and whether that is better or worse."""
    if (size := abs(value - before)) <= max(shown.noise, 1e-8 * abs(before)):
        return replace(card, change="as today")
    if shown.objective.is_share:
        text = f"{roughly(100 * size, 2)} points"
    elif before > shown.noise and shown.objective.name != "site_count":
        text = percent(size / before)
    else:  # a percentage of zero, or of a negative value, would mislead
        text = roughly(size)
    verdict = "better" if (value - before) * shown.objective.sign < 0 else "worse"
    way = "less" if value < before else "more"
    return replace(card, change=f"{text} {way} than today", verdict=verdict)


def _money(proposal: Proposal) -> Iterator[Card]:
    if (cash := proposal.view["lead"]["cash"]) and cash["objective"]:
        yield _gain(proposal, cash)
    elif "cost" in proposal.objectives:
        yield _objective(proposal, "cost")


def _gain(proposal: Proposal, cash: View) -> Card:
    saving = cash["saving"]
    years = cash["years"] or 1
    in_cost = cash["objective"] == "cost"
    titles = ("Extra cost", "Saving") if in_cost else ("Profit lost", "Profit gained")
    noun = "running cost" if in_cost else "profit"
    before, after = (roughly(cash[side] / years, 4) for side in ("today", "plan"))
    note = f"From {before} to {after}." if saving else ""
    return Card(
        titles[saving >= 0],
        roughly(abs(saving) / years),
        f"{proposal.style.unit('money')} {'a year' if cash['years'] else 'over the horizon'}",
        f"{percent(abs(cash['share']))} of today's {noun}" if cash["share"] else "",
        "" if not saving else "better" if saving > 0 else "worse",
        note,
    )


def _effects(proposal: Proposal) -> Iterator[Card]:
    objectives = proposal.objectives
    cash = proposal.view["lead"]["cash"]
    service = _objective(proposal, "service") if "service" in objectives else _served(proposal)
    if "mean_distance" not in objectives:
        service = replace(service, note=_nearness(proposal) or service.note)
    yield service
    if "emission_rate" in objectives or _value(proposal, "emission_rate"):
        yield _objective(proposal, "emission_rate")
    told = {"service", "emission_rate", (cash and cash["objective"]) or "cost"}
    told |= {"investment"} if cash else set()
    yield from (_objective(proposal, name) for name in objectives if name not in told)


def _value(proposal: Proposal, name: str, today: bool = False) -> float:
    """Of any linear objective, whether or not the case has it."""
    values = proposal.view["baseline"] if today else proposal.view["lead"]["values"]
    reading = proposal.todays_reading if today else proposal.reading
    assert reading
    return values[name] if name in proposal.objectives else reading.total(name)


def _objective(proposal: Proposal, name: str) -> Card:
    case = proposal.run.case
    value = _value(proposal, name)
    shown = proposal.objectives.get(name) or shown_objective(case, name, np.array([value]))
    unit = sentences(shown.unit, proposal.style.span_of(name))
    if name in discounted_objectives(case):
        unit += ", present value"
    card = Card(shown.objective.label, roughly(value * shown.scale), unit)
    if shown.objective.is_share:
        card = replace(card, figure=percent(value), unit="of demand")
    if proposal.today:
        return _against_today(card, shown, value, _value(proposal, name, today=True))
    if abs(value - shown.best) <= shown.noise:
        return replace(card, note="The best of the plans." if shown.varies else "")
    best = percent(shown.best) if shown.objective.is_share else roughly(shown.best)
    return replace(card, note=f"Another plan reaches {best}.")


def _served(proposal: Proposal) -> Card:
    share = proposal.view["lead"]["served"]
    today = proposal.view["lead"]["served_today"]
    card = Card("Service", percent(share), "of demand")
    if today is None:
        return card
    shown = shown_objective(proposal.run.case, "service", np.array([share]))
    return _against_today(card, replace(shown, noise=1e-6), share, today)


def _nearness(proposal: Proposal) -> str:
    """How far a delivery comes, on average."""
    sides = [proposal.plan, *filter(None, [proposal.today])]
    distances = []
    for facts in sides:
        lanes = facts.case.lanes
        last = lanes.destination[facts.lanes] >= len(facts.case.sites.name)
        away = lanes.distance[facts.lanes[last]]
        if not last.any() or np.isnan(away).any() or not away.any():
            return ""
        distances.append(float(np.average(away, weights=facts.flows[last])))
    mean = about(distances[0], unit_of("mean_distance", sides[0].case))
    today = f", against {roughly(distances[1])} today" if distances[1:] else ""
    return f"Deliveries travel {mean} on average{today}."


def _one_off(proposal: Proposal) -> Iterator[Card]:
    style = proposal.style
    money = style.unit("money")
    if cash := proposal.view["lead"]["cash"]:
        if (one_off := cash["one_off"]) > 0:
            verdict = "worse" if cash["payback"] is None else ""
            yield Card("One-off cost", roughly(one_off), money, payback_text(cash, style), verdict)
        elif one_off < 0:
            yield Card("One-off gain", roughly(-one_off), money)
        elif proposal.view["lead"]["moves"]:
            yield Card("One-off cost", "None", note="The case states none for these changes.")
        return
    own = one_off_of(proposal.run, proposal.reading, None)
    paid = float(own.paid.sum())
    if paid and ("investment" not in proposal.objectives or not np.isclose(paid, own.charged)):
        objective = "cost" if "cost" in proposal.objectives else None
        facts = {"objective": objective, "one_off": paid, "one_off_charged": own.charged}
        yield Card("One-off cost", roughly(paid), money, note=charged_text(facts, style))


def _sure(proposal: Proposal, stress: Stress | None) -> Card:
    plan, *front = answers_of(certainty_of(proposal.run, proposal.number))
    samples = stress.samples if stress else None
    tested = ""
    # A plan that keeps today's sites ties with them, which is no doubt about its saving.
    if samples and samples.beats_today is not None and samples.ties_today != 1:
        style = proposal.style
        on = "" if style.is_cost(samples.objective) else f" on {style.label(samples.objective)}"
        tested = f"Beats today's sites{on} in {percent(samples.beats_today)}"
        tested += f" of {samples.count:,} demands."
    doubts = proposal.view["baseline_doubts"]
    caution = "See the doubts about today below." if doubts else ""
    note = sentences(plan.claim, *(answer.headline for answer in front), tested, caution)
    return Card("How sure", plan.verdict, "for this plan" if front else "", note=note)
