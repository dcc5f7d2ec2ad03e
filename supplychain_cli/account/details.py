"""A plan's sizes, timing, production, modes, measures, rules and outlets, as short tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from supplychain_cli.account.document import TextTable, table_of
from supplychain_cli.decide.designs import closes_in, lane_name, when_open
from supplychain_cli.decide.details import Row, details_of
from supplychain_cli.decide.facts import PlanFacts
from supplychain_cli.model.case import START, Case
from supplychain_cli.runs.formats import column, labelled, number, rate_unit, share

ROWS_SHOWN = 20
MOST_PERIODS = 6  # that get a column each


def detail_tables(facts: PlanFacts) -> list[TextTable]:
    """Those that have rows. The first column's heading is the table's title."""
    case = facts.case
    details = details_of(case, facts)
    rate = rate_unit(case.units.get("quantity", ""), case.units)
    chosen = details["chosen_lanes"]
    lanes = [lane_name(lane["from"], lane["to_label"], lane["mode"]) for lane in chosen]
    modes = [row["mode"] or ("no mode" if case.modes else "all lanes") for row in details["modes"]]
    measures = [
        [labelled(m["measure"], m["unit"]), number(m["value"])] for m in details["measures"]
    ]
    rules = [row for rule in details["rules"] for row in _bounds(case, rule)]
    outlets = [row["customer"] for row in details["outlets"]]
    by_noun = {
        "site": TextTable(["Sizes and timing", "Size", "Open", "Change"], [*_timing(case, facts)]),
        "recipe": _made_where(case, details["production"], rate),
        "mode": table_of(
            ("Transport over the horizon", modes),
            figures(details["modes"], "lanes", "weight", "trips"),
        ),
        "lane": table_of((labelled("Chosen lanes", rate), lanes), figures(chosen, "flow", "trips")),
        "measure": TextTable(["Measures over the horizon", "Total"], measures),
        "rule": TextTable(["Rules", "Allows", "This plan", "Binds"], rules),
        "outlet": table_of(
            (labelled("Outlets over the horizon", case.units.get("quantity", "")), outlets),
            figures(details["outlets"], "taken"),
        ),
    }
    return [replace(own, noun=noun, shown=ROWS_SHOWN) for noun, own in by_noun.items() if own.rows]


def figures(rows: Sequence[Row], *keys: str) -> dict[str, list[str]]:
    """A column for each key that has a value in some row."""
    values = {key: [row[key] for row in rows] for key in keys}
    return {key.title(): column(own) for key, own in values.items() if set(own) - {None}}


def with_same_decimals(columns: Mapping[str, Sequence[float]]) -> dict[str, list[str]]:
    """For columns in one unit."""
    cells = iter(column([value for values in columns.values() for value in values]))
    return {heading: [next(cells) for _ in values] for heading, values in columns.items()}


def _timing(case: Case, facts: PlanFacts) -> Iterator[list[str]]:
    sites = case.sites
    choices = facts.choices
    listed = sites.existing | (choices.opened & (sites.timing != START))
    for site in sorted({*np.flatnonzero(listed).tolist(), *choices.sizes}):
        running = choices.running[:, site]
        closes = closes_in(case, choices, site)
        change = f"closes in {closes}" if closes else "stays"
        if sites.optional[site] and not sites.existing[site] and site not in case.baseline:
            change = f"opens in {case.periods[int(running.argmax())].name}"
        if len(case.periods) == 1:
            change = change.split()[0]
        when = when_open(case, running) or ("throughout" if running[0] else "never")
        yield [sites.name[site], choices.sizes.get(site, "-"), when, change]


def _made_where(case: Case, made: Sequence[Row], rate: str) -> TextTable:
    labels = [labelled(f"{row['product']} at {row['site']}", row["recipe"] or "") for row in made]
    horizon = sum(period.duration for period in case.periods)
    rates = {"Mean": [row["made"] / horizon for row in made]}
    if 1 < len(case.periods) <= MOST_PERIODS:
        rates = {p.name: [row["rates"][p.name] for row in made] for p in case.periods}
    return table_of((labelled("What is made where", rate), labels), with_same_decimals(rates))


def _bounds(case: Case, rule: Row) -> Iterator[list[str]]:
    objective = case.known_objectives.get(rule["total"])
    for suffix in ("", "_share"):
        written = share if suffix or (objective and objective.is_share) else number
        bounds = [(sign, rule[end + suffix]) for sign, end in ((">=", "min"), ("<=", "max"))]
        if allowed := [f"{sign} {written(bound)}" for sign, bound in bounds if bound is not None]:
            ends = (rule[end + suffix] for end in ("least", "most"))
            reached = " to ".join(dict.fromkeys("-" if e is None else written(e) for e in ends))
            yield [rule["rule"], ", ".join(allowed), reached, "yes" if rule["binding"] else "no"]
