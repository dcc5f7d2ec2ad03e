"""A plan's sizes, timing, production, modes, measures and rules: as plain data."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from supplychain_cli.decide.designs import (
    closes_in,
    mode_name,
)
from supplychain_cli.decide.facts import PlanFacts
from supplychain_cli.decide.rule_facts import RuleFacts
from supplychain_cli.model.case import Case

Row = dict[str, Any]


def site_choices(case: Case, facts: PlanFacts, site: int) -> Row:
    running = facts.choices.running[:, site]
    return {
        "size": facts.choices.sizes.get(site),
        "open_periods": [case.periods[period].name for period in np.flatnonzero(running)],
        "closes": closes_in(case, facts.choices, site),
    }


def lane_rows(case: Case, facts: PlanFacts, lanes: Sequence[int]) -> list[Row]:
    nodes = case.node_names
    flows = dict(zip(facts.lanes.tolist(), facts.flows.tolist(), strict=True))
    kinds = case.node_kinds
    labels = case.node_labels
    return [
        {"from": nodes[case.lanes.origin[lane]], "to": nodes[case.lanes.destination[lane]]}
        | {"flow": flows.get(lane, 0.0), "mode": mode_name(case, lane)}
        | {"trips": facts.trips.get(lane), "to_kind": kinds[case.lanes.destination[lane]]}
        | {"to_label": labels[case.lanes.destination[lane]]}
        for lane in lanes
    ]


def details_of(case: Case, facts: PlanFacts) -> dict[str, list[Row]]:
    return {
        "chosen_lanes": lane_rows(case, facts, facts.choices.lanes) if facts.choices.lanes else [],
        "modes": list(_modes(case, facts)),
        "production": list(_production(case, facts)),
        "measures": [
            {"measure": measure.name, "value": value, "unit": measure.unit}
            for measure, value in zip(case.measures, facts.measures, strict=True)
        ],
        "rules": [_rule(rule) for rule in facts.rules],
        "outlets": [
            {"customer": case.customers.name[outlet], "taken": float(facts.to_outlets[outlet])}
            for outlet in np.flatnonzero(case.customers.outlet.any(axis=(0, 1)))
        ],
    }


def _modes(case: Case, facts: PlanFacts) -> Iterator[Row]:
    if not case.modes and np.isinf(case.lanes.vehicle_capacity).all():
        return
    for mode in np.unique(case.lanes.mode).tolist():
        own = case.lanes.mode[facts.lanes] == mode
        trips = [count for lane, count in facts.trips.items() if case.lanes.mode[lane] == mode]
        yield {
            "mode": case.modes[mode] if mode >= 0 else None,
            "lanes": int(own.sum()),
            "weight": float(facts.weights[own].sum()),
            "trips": sum(trips) if trips else None,
        }


def _production(case: Case, facts: PlanFacts) -> Iterator[Row]:
    if (recipes := case.recipes) is None:
        return
    made = np.flatnonzero(facts.made.max(axis=0) > 1e-9)
    for recipe in made[np.argsort(recipes.product[made], kind="stable")]:
        rates = dict(zip(case.periods, facts.made[:, recipe].tolist(), strict=True))
        yield {
            "site": case.sites.name[recipes.site[recipe]],
            "product": case.products[recipes.product[recipe]],
            "recipe": recipes.name[recipe] or None,
            "made": sum(period.duration * rate for period, rate in rates.items()),
            "rates": {period.name: rate for period, rate in rates.items()},
        }


def _rule(facts: RuleFacts) -> Row:
    rule = facts.rule
    least, most = facts.total or (None, None)
    least_share, most_share = facts.share or (None, None)
    return {
        "rule": rule.name,
        "total": rule.total,
        "min": rule.min if np.isfinite(rule.min) else None,
        "max": rule.max if np.isfinite(rule.max) else None,
        "least": least,
        "most": most,
        "min_share": rule.min_share or None,
        "max_share": rule.max_share if rule.max_share < 1 else None,
        "least_share": least_share,
        "most_share": most_share,
        "binding": facts.binding,
    }
