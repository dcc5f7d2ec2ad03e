"""What the page's script draws, kept small enough to send."""

from dataclasses import asdict
from typing import Any

import numpy as np

from supplychain_cli.account.brief.objectives import ShownObjective
from supplychain_cli.account.brief.proposal import Proposal
from supplychain_cli.account.details import detail_tables
from supplychain_cli.account.lead import FULL
from supplychain_cli.decide.designs import chooses_more_than_sites, site_detail
from supplychain_cli.decide.facts import PlanFacts
from supplychain_cli.decide.proposal.reading import is_discounted
from supplychain_cli.model.case import Case
from supplychain_cli.report.network import map_of, mode_styles, rounded, tiers_of
from supplychain_cli.runs.plans import plans_of

LANES_IN_ALL = 250_000  # shared out among the plans, within the next two bounds
FEWEST_LANES = 100
MOST_LANES = 2_000
MOST_LOADS = 20  # half the fullest sites, and half the emptiest
MOST_DISRUPTIONS = 12
MOST_ROWS = 40  # of a table of details


def page_data(proposal: Proposal) -> dict[str, Any]:
    results = proposal.results
    run = results.run
    case = run.case
    recommended = proposal.number - 1
    share = int(np.clip(LANES_IN_ALL // run.front.num_rows, FEWEST_LANES, MOST_LANES))
    plans = []
    gaps = run.front["gap"].to_pylist()
    for row, (plan, values) in enumerate(zip(plans_of(run), run.values, strict=True)):
        facts = results.inspector.facts(plan)
        plans.append(
            _plan(facts, MOST_LANES if row == recommended else share)
            | {"number": row + 1, "design": results.design_numbers[row], "gap": gaps[row]}
            | {"values": rounded(values, 14)}
        )
    today = None
    if results.baseline and results.today:
        today = _plan(results.today, MOST_LANES)
        today |= {"number": 0, "values": rounded(results.baseline.values, 14)}
    return {
        "measures": [_objective(shown) for shown in proposal.objectives.values()],
        "units": dict(case.units),
        "discounted": is_discounted(case),
        "names": (names := case.node_names),
        "shared": {n: text for n, text in enumerate(case.node_labels) if text != names[n]},
        "kinds": case.sites.kind,
        "optional": np.flatnonzero(case.sites.optional).tolist(),
        "modes": case.modes,
        "styles": mode_styles(case),
        "detailed": chooses_more_than_sites(case),
        "existing": np.flatnonzero(case.sites.existing).tolist(),
        "demand": rounded(facts.demand),
        "outlets": np.flatnonzero(case.customers.only_outlet).tolist(),
        "periods": [asdict(period) for period in case.periods],
        "disruptions": [
            {"name": each.name, "probability": each.probability, "starts": each.starts}
            for each in case.disruptions
        ],
        "designs": [
            {"number": d.number, "sites": d.choices, "count": len(d.rows)} for d in results.designs
        ],
        "map": map_of(case),
        "tiers": tiers_of(case),
        "plans": plans,
        "recommended": proposal.number,
        "today": today,
        "convergence": [
            {key: step[key] for key in ("generation", "evaluations", "hypervolume", "best")}
            for step in run.record.get("convergence", [])
        ],
    }


def _objective(shown: ShownObjective) -> dict[str, Any]:
    fields = asdict(shown) | {"varies": shown.varies}
    del fields["objective"]
    objective = shown.objective
    return fields | {"name": objective.name, "label": objective.label, "sign": int(objective.sign)}


def _plan(facts: PlanFacts, most_lanes: int) -> dict[str, Any]:
    case = facts.case
    lanes = facts.lanes[:most_lanes]
    sites = facts.sites
    limited = np.flatnonzero(np.isfinite(sites.utilisation))
    fullest = limited[np.argsort(-sites.utilisation[limited], kind="stable")]
    fullest = np.delete(fullest, np.s_[MOST_LOADS // 2 : -MOST_LOADS // 2])
    short = np.flatnonzero(facts.delivered < FULL * facts.demand)
    worst = short[np.argsort((facts.delivered - facts.demand)[short], kind="stable")][:most_lanes]
    costs = {**facts.investment, **facts.operating}
    return _details(case, facts, most_lanes) | {
        "open": np.flatnonzero(sites.opened).tolist(),
        "lanes": {
            "from": case.lanes.origin[lanes].tolist(),
            "to": case.lanes.destination[lanes].tolist(),
            "flow": rounded(facts.flows[:most_lanes], 4),
            "count": len(facts.lanes),
            "share": float(facts.flows[:most_lanes].sum() / (facts.flows.sum() or 1)),
        },
        "costs": dict(zip(costs, rounded(np.array([*costs.values()]), 12), strict=True)),
        "investment": sum(facts.investment.values()),
        "revenue": facts.revenue,
        "unmet": round(
            float((facts.demand - facts.delivered).sum() / (facts.demand.sum() or 1)), 6
        ),
        "loads": {
            "site": fullest.tolist(),
            "mean": rounded(sites.utilisation[fullest], 4),
            "peak": rounded(sites.peak_utilisation[fullest], 4),
            "capacity": rounded(sites.capacity[fullest], 7),
            "added": rounded(sites.added[fullest]),
            "count": len(limited),
        },
        "short": {
            "customer": worst.tolist(),
            "served": rounded(facts.delivered[worst] / facts.demand[worst], 3),
            "count": len(short),
        },
        "disruptions": _disruptions(facts),
    }


def _details(case: Case, facts: PlanFacts, most_lanes: int) -> dict[str, Any]:
    choices = facts.choices
    lanes = facts.lanes[:most_lanes]
    opened = np.flatnonzero(choices.opened).tolist()
    chosen = list(choices.lanes[:most_lanes])
    return {
        "listings": [
            {"noun": table.noun, "columns": table.columns}
            | {"rows": table.rows[:MOST_ROWS], "count": len(table.rows)}
            for table in detail_tables(facts)
        ],
        "notes": {site: note for site in opened if (note := site_detail(case, choices, site))},
        "modes": case.lanes.mode[lanes].tolist() if case.modes else [],
        "trips": [facts.trips.get(lane) for lane in lanes.tolist()] if facts.trips else [],
        "chosen": {
            "from": case.lanes.origin[chosen].tolist(),
            "to": case.lanes.destination[chosen].tolist(),
            "mode": case.lanes.mode[chosen].tolist(),
        },
    }


def _disruptions(facts: PlanFacts) -> dict[str, Any] | None:
    if not facts.disruptions:
        return None
    expected = np.array([each.probability * each.shortfall for each in facts.disruptions])
    worst = np.sort(np.argsort(-expected, kind="stable")[:MOST_DISRUPTIONS]).tolist()
    return {
        "promised": rounded(facts.disruptions[0].promised),
        "expected": float(expected.sum()),
        "which": worst,
        "delivered": [rounded(facts.disruptions[each].delivered) for each in worst],
        "shortfall": [round(facts.disruptions[each].shortfall, 6) for each in worst],
    }
