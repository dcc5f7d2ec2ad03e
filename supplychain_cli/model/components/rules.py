"""The case's own bounds on totals of flow, intake or stock, or on an objective."""

from dataclasses import replace

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case, Rule
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.components.stock import INTAKE, STOCK
from supplychain_cli.model.model import ElasticField, Model, Rows
from supplychain_cli.model.objectives import rule_terms
from supplychain_cli.model.sums import Index, Sum

MAX = ElasticField("rules", "max", +1, "total", rank=-1)
MIN = ElasticField("rules", "min", -1, "total", rank=-1)
MAX_SHARE = ElasticField("rules", "max_share", +1, "count", -1, "Drop max_share from", "1")
MIN_SHARE = ElasticField("rules", "min_share", -1, "count", -1, "Drop min_share from", "0")
_TOTALS = {"flow": FLOW, "intake": INTAKE, "stock": STOCK}

TURNED_ON_BY = ("rules",)


def rows(model: Model) -> None:
    rules = model.case.rules
    for number, rule in enumerate(rules):
        index = _index(model, number, rule)
        total = _total(model, rule)
        total = total.by(rule=np.full(len(total.entry), number))
        if np.isfinite([rule.min, rule.max]).any():
            rows = model.rows("rule", index, rule.min, rule.max).add_matching(total)
            if rule.total not in _TOTALS or rule.over == "horizon":
                rows.size = max(abs(bound) for bound in (rule.min, rule.max) if np.isfinite(bound))
            _make_elastic(model, rows, MAX, [x.max for x in rules])
            _make_elastic(model, rows, MIN, [x.min for x in rules])
        for figure, share, default in (
            (MAX_SHARE, rule.max_share, 1),
            (MIN_SHARE, rule.min_share, 0),
        ):
            if share != default:
                whole = _total(model, rule, of_all=True)
                rows = model.rows(f"rule_{figure.field}", index, upper=0).add_matching(
                    total * figure.sign
                )
                for origin in rule.origins if "from" in rule.each else [0]:
                    places = {"rule": number, "from": origin}
                    own = whole.by(**{a: np.full(len(whole.entry), p) for a, p in places.items()})
                    rows.add_matching(own * (-figure.sign * share))
                given = [1.0 if getattr(x, figure.field) != default else np.nan for x in rules]
                _make_elastic(model, rows, figure, given, -whole.factor @ model.upper[whole.entry])


def _make_elastic(
    model: Model, rows: Rows, figure: ElasticField, field: list[float], factor: Floats | None = None
) -> None:
    model.make_elastic(rows, figure, field, factor, index=model.index("rule", np.isfinite(field)))


def _index(model: Model, number: int, rule: Rule) -> Index:
    members: dict[str, tuple[int, ...]] = {"rule": (number,)}
    if rule.total in _TOTALS and rule.over == "state":
        members["state"] = tuple(
            np.flatnonzero(model.frame.calm & np.isin(model.frame.period, rule.periods)).tolist()
        )
    listed = {
        "from": rule.origins,
        "to": rule.destinations,
        "site": rule.sites,
        "product": rule.products,
        "period": rule.periods,
    }
    members |= {axis: listed[axis] for axis in rule.each}
    grid = np.meshgrid(*(np.array(places, int) for places in members.values()))
    return model.index(
        " ".join(members), dict(zip(members, (g.ravel() for g in grid), strict=True))
    )


def _total(model: Model, rule: Rule, *, of_all: bool = False) -> Sum:
    """`of_all` takes every origin and mode, for a share's denominator."""
    if rule.total not in _TOTALS:
        return rule_terms(model, rule)
    terms = model[_TOTALS[rule.total]]
    lanes = model.case.lanes
    state = terms.at["state"]
    summed = np.isin(model.frame.period[state], rule.periods) & np.isin(
        terms.at["product"], rule.products
    )
    if rule.total == "flow":
        lane = terms.at["lane"]
        counted = np.isin(lanes.destination, rule.destinations)
        if not of_all:
            counted &= np.isin(lanes.origin, rule.origins) & np.isin(lanes.mode, rule.modes)
        terms = terms.by(**{"from": lanes.origin[lane], "to": lanes.destination[lane]})
        summed &= counted[lane]
    else:
        summed &= np.isin(terms.at["site"], rule.sites)
    return (terms * (model.frame.states.weight[state] if rule.over == "horizon" else 1.0)).where(
        summed
    )


def as_today(case: Case) -> Case:
    return replace(case, rules=())
