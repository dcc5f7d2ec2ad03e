"""A plan's sizes, timing, production, modes, measures and rules: as data, and as short tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from supplychain_cli.decide.designs import (
    closes_in,
    lane_name,
    mode_name,
    when_open,
)
from supplychain_cli.decide.facts import PlanFacts
from supplychain_cli.decide.rule_facts import RuleFacts
from supplychain_cli.model.case import START, Case
from supplychain_cli.runs.formats import column, labelled, number, rate_unit, share

Row = dict[str, Any]
MOST_PERIODS = 6  # that get a column each


@dataclass(frozen=True)
class Listing:
    title: str
    noun: str  # for one row
    columns: Sequence[str]  # after the first, which names the row
    rows: Sequence[Sequence[str]]


def site_choices(case: Case, facts: PlanFacts, site: int) -> Row:
    running = facts.choices.running[:, site]
    return {
        "size": facts.choices.sizes.get(site),
        "open_periods": [case.periods[period].name for period in np.flatnonzero(running)],
        "closes": closes_in(case, facts.choices, site),
    }


def lane_rows(case: Case, facts: PlanFacts, lanes: Sequence[int]) -> list[Row]:
    nodes, flows = (
        case.node_names,
        dict(zip(facts.lanes.tolist(), facts.flows.tolist(), strict=True)),
    )
    kinds, labels = case.node_kinds, case.node_labels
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


def listings_of(case: Case, facts: PlanFacts) -> list[Listing]:
    """Those that have rows. `show` and the report both print them."""
    details = details_of(case, facts)
    rate = rate_unit(case.units.get("quantity", ""), case.units)
    chosen, modes = details["chosen_lanes"], details["modes"]
    listings = [
        Listing("Sizes and timing", "site", ["Size", "Open", "Change"], [*_timing(case, facts)]),
        _made_where(case, details["production"], rate),
        _listing(
            "Transport over the horizon",
            "mode",
            [mode["mode"] or ("no mode" if case.modes else "all lanes") for mode in modes],
            figures(modes, "lanes", "weight", "trips"),
        ),
        _listing(
            labelled("Chosen lanes", rate),
            "lane",
            [lane_name(lane["from"], lane["to_label"], lane["mode"]) for lane in chosen],
            figures(chosen, "flow", "trips"),
        ),
        Listing(
            "Measures over the horizon",
            "measure",
            ["Total"],
            [[labelled(m["measure"], m["unit"]), number(m["value"])] for m in details["measures"]],
        ),
        Listing(
            "Rules",
            "rule",
            ["Allows", "This plan", "Binds"],
            [row for rule in details["rules"] for row in _bounds(case, rule)],
        ),
    ]
    return [listing for listing in listings if listing.rows]


def figures(rows: Sequence[Row], *keys: str) -> dict[str, list[str]]:
    """A column for each key that has a value in some row."""
    values = {key: [row[key] for row in rows] for key in keys}
    return {key.title(): column(own) for key, own in values.items() if set(own) - {None}}


def _listing(
    title: str, noun: str, labels: Sequence[str], columns: Mapping[str, Sequence[str]]
) -> Listing:
    return Listing(title, noun, [*columns], [*zip(labels, *columns.values(), strict=True)])


def _timing(case: Case, facts: PlanFacts) -> Iterator[list[str]]:
    sites, choices = case.sites, facts.choices
    listed = sites.existing | (choices.opened & (sites.timing != START))
    for site in sorted({*np.flatnonzero(listed).tolist(), *choices.sizes}):
        running, closes = choices.running[:, site], closes_in(case, choices, site)
        change = f"closes in {closes}" if closes else "stays"
        if sites.optional[site] and not sites.existing[site] and site not in case.baseline:
            change = f"opens in {case.periods[int(running.argmax())].name}"
        if len(case.periods) == 1:
            change = change.split()[0]
        when = when_open(case, running) or ("throughout" if running[0] else "never")
        yield [sites.name[site], choices.sizes.get(site, "-"), when, change]


def _made_where(case: Case, made: Sequence[Row], rate: str) -> Listing:
    labels = [labelled(f"{row['product']} at {row['site']}", row["recipe"] or "") for row in made]
    horizon = sum(period.duration for period in case.periods)
    rates = {"Mean": [row["made"] / horizon for row in made]}
    if 1 < len(case.periods) <= MOST_PERIODS:
        rates = {p.name: [row["rates"][p.name] for row in made] for p in case.periods}
    cells = iter(column([value for values in rates.values() for value in values]))
    columns = {name: [next(cells) for _ in made] for name in rates}
    return _listing(labelled("What is made where", rate), "recipe", labels, columns)


def _bounds(case: Case, rule: Row) -> Iterator[list[str]]:
    objective = case.known_objectives.get(rule["total"])
    for suffix in ("", "_share"):
        written = share if suffix or (objective and objective.is_share) else number
        bounds = [(sign, rule[end + suffix]) for sign, end in ((">=", "min"), ("<=", "max"))]
        if allowed := [f"{sign} {written(bound)}" for sign, bound in bounds if bound is not None]:
            ends = (rule[end + suffix] for end in ("least", "most"))
            reached = " to ".join(dict.fromkeys("-" if e is None else written(e) for e in ends))
            yield [rule["rule"], ", ".join(allowed), reached, "yes" if rule["binding"] else "no"]
