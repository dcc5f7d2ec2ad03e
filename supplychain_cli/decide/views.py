"""What `show` and `pick` tell, as plain data: `--json` prints it, and the text is made from it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from supplychain_cli.decide.choose import weight_vector, weighted_row
from supplychain_cli.decide.designs import (
    Choices,
    choice_labels,
    lane_label,
    moves_between,
    opened_of,
    site_names,
)
from supplychain_cli.decide.details import details_of, lane_rows, site_choices
from supplychain_cli.decide.facts import DisruptionFacts, PlanFacts
from supplychain_cli.decide.prices import front_prices, paying_objective, prices_between
from supplychain_cli.decide.proposal.lead import Lead, alternatives_to, leading_plan, served_by
from supplychain_cli.decide.proposal.needless.goods import needless_goods
from supplychain_cli.decide.proposal.reading import Reading, discounted_objectives
from supplychain_cli.decide.proposal.saving import doubts_of_today, saving_of
from supplychain_cli.decide.run_facts import RunFacts
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case, Disruption
from supplychain_cli.runs.baseline import baseline_finding, todays_values
from supplychain_cli.runs.formats import unit_of
from supplychain_cli.runs.front import best_and_worst, varying

View = dict[str, Any]


def front_view(results: RunFacts, plan: int | None = None, priced: bool = True) -> View:
    """Led by this `plan`, or by the recommended one. Prices may need every plan to be read."""
    run = results.run
    case = results.case
    values = run.values
    opened = opened_of(run)
    optional = case.sites.optional
    return {
        **_heading(results),
        "plans": len(values),
        "status": run.record["status"],
        "bound": run.record.get("bound"),
        "dual_bound": run.record.get("dual_bound"),
        "balanced_plan": weighted_row(values, case.signs) + 1,
        "lead": lead_view(results, plan),
        "ranges": _ranges(case, values),
        "always_open": site_names(case, opened.all(axis=0) & optional),
        "never_open": site_names(case, ~opened.any(axis=0) & optional),
        "sometimes_open": {
            case.sites.name[site]: int(opened[:, site].sum())
            for site in np.flatnonzero(opened.any(axis=0) & ~opened.all(axis=0))
        },
        "not_optional": site_names(case, opened.all(axis=0) & ~optional),
        "designs": [
            {
                "design": design.number,
                "open_sites": list(design.sites),
                "choices": list(design.choices),
                "plans": (design.rows + 1).tolist(),
                "ranges": _ranges(case, values[design.rows]),
                **_site_changes(results, results.choices[design.rows[0]]),
            }
            for design in results.designs
        ],
        "prices": [
            asdict(price.typical)
            | {"least": price.least, "most": price.most}
            | {"from": price.rows[0] + 1, "to": price.rows[-1] + 1}
            for price in (
                front_prices(case, results.appraiser.undiscounted_front) if priced else ()
            )
        ],
        "front": [
            {"plan": row + 1, "design": results.design_numbers[row], **by_objective(case, own)}
            | {"change": _change(results, own)}
            for row, own in enumerate(values)
        ],
    }


def lead_view(results: RunFacts, plan: int | None = None) -> View:
    lead = leading_plan(results.run)
    if plan is not None and plan != lead.plan:
        lead = Lead(
            plan, "It was chosen for this report.", False, alternatives_to(results.run, plan)
        )
    values = results.run.values[lead.plan - 1]
    choices = results.choices[lead.plan - 1]
    own: View = {"values": by_objective(results.case, values)}
    own |= _appraisal(results, results.appraiser.reading(lead.plan), values)
    own["alternatives"] = [
        asdict(other)
        | {"worse": _rows(results.appraiser.worse_than_plan(other.plan, lead.plan))}
        | {"moves": _moves(results.case, choices, results.choices[other.plan - 1])}
        for other in lead.alternatives
    ]
    today = results.baseline
    served = {
        "served": float(served_by(results.run)[lead.plan - 1]),
        "served_today": float(served_by(today.run)[today.row]) if today else None,
    }
    return asdict(lead) | own | served | _site_changes(results, choices)


def _moves(case: Case, plan: Choices, other: Choices) -> dict[str, list[str]]:
    moves = moves_between(case, plan, other)
    return {verb: own for verb, own in moves.items() if verb != "use" or plan.lanes != other.lanes}


def choice_view(results: RunFacts, number: int | str | None, values: Floats, plan: Reading) -> View:
    """A plan in brief. `number` is None for one that is not on the front."""
    case = results.case
    choices = plan.choices
    return {
        "plan": number,
        **by_objective(case, values),
        "open_sites": site_names(case, choices.opened & case.sites.optional),
        "choices": choice_labels(case, choices),
        **_heading(results),
        "ranges": _ranges(case, results.run.values),
        "change": _change(results, values),
        **_appraisal(results, plan, values),
        **_site_changes(results, choices),
        "prices": _prices(results, number, plan.undiscounted(values)),
    }


def plan_view(results: RunFacts, number: int | str) -> tuple[View, PlanFacts]:
    """Of a plan by its number, or of "today", with the facts that it was made from."""
    if isinstance(number, int):
        plan = results.appraiser.reading(number)
        facts = results.of_plan(number)
        values = results.run.values[number - 1]
    else:
        assert results.baseline
        assert results.appraiser.today
        assert results.today
        plan = results.appraiser.today
        facts = results.today
        values = results.baseline.values
    case = results.case
    horizon = sum(period.duration for period in case.periods)
    investment = sum(facts.investment.values())
    operating = sum(facts.operating.values())
    held = np.flatnonzero(facts.stock.any(axis=0))
    return {
        **choice_view(results, number, values, plan),
        "added_recovery": facts.added_recovery,
        "sites": _sites(case, facts),
        "cost_components": {**facts.investment, **facts.operating},
        "totals": {
            "investment": investment,
            "operating": operating,
            "cost": investment + operating,
            "revenue": facts.revenue,
            "profit_rate": (facts.revenue - operating) / horizon,
            "horizon": horizon,
        },
        "customers": [
            {"customer": name, "demand": demand, "delivered": delivered}
            | {"service": delivered / demand if demand else None}
            for name, demand, delivered, only_outlet in zip(
                case.customers.name,
                facts.demand.tolist(),
                facts.delivered.tolist(),
                case.customers.only_outlet,
                strict=True,
            )
            if not only_outlet
        ],
        "flows": lane_rows(case, facts, facts.lanes.tolist()),
        **details_of(case, facts),
        "stock": [
            {"period": period.name, "stock": float(stock.sum())}
            | {"sites": {case.sites.name[site]: float(stock[site]) for site in held}}
            for period, stock in zip(case.periods, facts.stock, strict=True)
        ],
        "disruptions": [
            _disruption(case, *each)
            for each in zip(case.disruptions, facts.disruptions, strict=True)
        ],
    }, facts


def by_objective(case: Case, values: Floats) -> dict[str, float]:
    return dict(zip(case.objectives, values.tolist(), strict=True))


def _heading(results: RunFacts) -> View:
    case = results.case
    today = results.baseline
    baseline: View | None = None
    if today is not None:
        opened = opened_of(today.run)[today.row]
        baseline = by_objective(case, today.values) | {"status": today.run.record["status"]}
        baseline["open_sites"] = site_names(case, opened & case.sites.optional)
        rerouted = todays_values(results.run, rerouted=True)
        baseline["rerouted"] = None if rerouted is None else by_objective(case, rerouted)
    return {
        "run": str(results.run.folder),
        "case": case.name,
        "objectives": list(case.objectives),
        "units": {name: unit_of(name, case) for name in case.objectives},
        "baseline": baseline,
        "baseline_finding": baseline_finding(results.run) or None,
        "baseline_doubts": doubts_of_today(results.run),
    }


def _ranges(case: Case, values: Floats) -> View:
    ranges = {}
    for name, sign, column in zip(case.objectives, case.signs, values.T, strict=True):
        best, worst = ends = best_and_worst(column, sign)
        ranges[name] = {"min": min(ends), "max": max(ends), "best": best, "worst": worst}
    return ranges


def _change(results: RunFacts, values: Floats) -> dict[str, float] | None:
    """By objective, the difference from today, and 0 where that is only rounding."""
    if results.baseline is None:
        return None
    pair = np.array([results.baseline.values, values])
    return by_objective(results.case, np.where(varying(pair), pair[1] - pair[0], 0.0))


def _appraisal(results: RunFacts, plan: Reading, values: Floats) -> View:
    """The plan's cash, setbacks and needless goods."""
    case = results.case
    appraiser = results.appraiser
    cash = None if plan is appraiser.today else appraiser.cash(plan)
    saving = saving_of(results.run, values, cash)
    return {
        "saving": asdict(saving) | {"unit": case.units.get("money", "")} if saving else None,
        "cash": asdict(cash) if cash else None,
        "worse": _rows(appraiser.worse_than_today(plan, values)),
        "needless_goods": _rows(needless_goods(plan)),
        "case_units": dict(case.units),
        "discount_rate": case.discount_rate,
        "discounted": discounted_objectives(case),
    }


def _rows(facts: Sequence[Any]) -> list[View]:
    return [asdict(fact) for fact in facts]


def _site_changes(results: RunFacts, choices: Choices) -> View:
    if results.appraiser.today is None:
        return {"opens": None, "closes": None, "moves": None}
    today = results.appraiser.today.choices
    case = results.case
    now = today.opened
    opened = choices.opened
    return {
        "opens": site_names(case, opened & ~now),
        "closes": site_names(case, now & ~opened),
        "moves": moves_between(case, today, choices),
    }


def _prices(results: RunFacts, number: int | str | None, values: Floats) -> list[View]:
    """The plan's trade-offs against today's plan and against each objective's best plan."""
    case = results.case
    front = results.appraiser.undiscounted_front
    paid = case.objectives[paying_objective(case, front)]
    others: list[tuple[int | str, Floats, Sequence[str]]] = []
    if results.baseline and (today := results.appraiser.today):
        others.append(("today", today.undiscounted(results.baseline.values), case.objectives))
    for name in sorted(case.objectives, key=lambda name: name != paid):
        row = weighted_row(front, case.signs, weight_vector(case.objectives, {name: 1.0}))
        others.append((row + 1, front[row], case.objectives if name == paid else [name]))
    found = []
    for label, other, wanted in others:
        for price in prices_between(case, other, values):
            column = case.objectives.index(price.gained)
            gains = (values[column] < other[column]) == (case.signs[column] > 0)
            start, end = (label, number) if gains else (number, label)
            entry = {"from": start, "to": end, **asdict(price)}
            if price.gained in wanted and entry not in found:
                found.append(entry)
    return found


def _sites(case: Case, facts: PlanFacts) -> list[View]:
    sites = facts.sites
    columns = {
        "capacity": sites.capacity,
        "added_capacity": sites.added,
        "throughput": sites.throughput,
        "utilisation": sites.utilisation,
        "peak_utilisation": sites.peak_utilisation,
    }
    return [
        {"site": name, "kind": case.sites.kind[site], "open": bool(sites.opened[site])}
        | {key: float(of[site]) if np.isfinite(of[site]) else None for key, of in columns.items()}
        | site_choices(case, facts, site)
        for site, name in enumerate(case.sites.name)
    ]


def _disruption(case: Case, event: Disruption, facts: DisruptionFacts) -> View:
    periods = case.periods
    sites = case.sites.name
    promised = float(facts.promised @ [period.duration for period in periods])
    lost = np.where(varying(np.array([facts.promised, facts.delivered])), 1.0, 0.0)
    lost *= facts.promised - facts.delivered
    return {
        "disruption": facts.name,
        "probability": facts.probability,
        "starts": periods[facts.starts].name,
        "shortfall": facts.shortfall if lost.any() else 0.0,
        "share_lost": facts.shortfall / promised if lost.any() and promised else 0.0,
        "lost_capacity": {
            sites[site]: float(amount) if np.isfinite(amount) else None
            for site, amount in enumerate(facts.lost_capacity)
            if amount > 0
        },
        "lanes_hit": {
            lane_label(case, lane): impact
            for lane, impact in zip(event.lanes, event.lane_impact, strict=True)
        },
        "periods": [
            {"period": periods[at].name, "promised": float(facts.promised[at])}
            | {"delivered": float(facts.delivered[at]), "lost": float(lost[at]) + 0.0}
            for at in range(facts.starts, len(periods))
        ],
        "repairs": [
            {"period": periods[at].name, "site": sites[site]}
            | {"restored": float(facts.restored[at, site])}
            for at, site in np.argwhere(facts.restored > 0)
        ],
    }
