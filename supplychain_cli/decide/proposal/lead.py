"""The recommended plan, why it is, and the alternatives to it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from supplychain_cli.decide.choose import knee_weights, weight_vector, weighted_row
from supplychain_cli.decide.designs import opened_of
from supplychain_cli.decide.preferences import read_requirements
from supplychain_cli.decide.requirements import closest, meeting
from supplychain_cli.errors import InputError
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.case import Prefer
from supplychain_cli.model.frame import frame_of
from supplychain_cli.model.senses import ENOUGH_SERVED
from supplychain_cli.model.today import open_today
from supplychain_cli.runs.baseline import todays_values
from supplychain_cli.runs.formats import share
from supplychain_cli.runs.front import varying
from supplychain_cli.runs.plans import positions
from supplychain_cli.runs.read import Run

MOST_ALTERNATIVES = 4
MIDDLE = "the balanced plan"  # the role of the middle of the front, as scripts read it
_NOISE = 1e-8  # of an objective's size: a plan that was solved to match today does so to this


@dataclass(frozen=True)
class Alternative:
    """Changes are from the recommended plan, by objective, in their natural signs."""

    plan: int
    role: str  # such as "the best in emission_rate"
    costs: Mapping[str, float]  # where it is worse
    buys: Mapping[str, float]  # where it is better


@dataclass(frozen=True)
class Lead:
    plan: int  # its number
    reason: str  # sentences that start with "It"
    preferred: bool  # whether the case's `prefer` chose it
    alternatives: tuple[Alternative, ...]


def leading_plan(run: Run) -> Lead:
    if run.case.prefer:
        row, reason = _preferred(run, run.case.prefer)
    elif run.front.num_rows == 1:
        row = 0
        reason = "It is the one plan of this run."
    else:
        row, reason = _by_default(run)
    return Lead(row + 1, reason, run.case.prefer is not None, alternatives_to(run, row + 1))


def alternatives_to(run: Run, plan: int) -> tuple[Alternative, ...]:
    roles: dict[int, str] = {}
    for row, role in _notable(run):
        if row != plan - 1:
            roles.setdefault(row, role)
    found = []
    values = run.values
    case = run.case
    for row, role in list(roles.items())[:MOST_ALTERNATIVES]:
        pair = values[[plan - 1, row]]
        change = (pair[1] - pair[0]) * varying(pair)
        costs, buys = (
            {case.objectives[k]: float(change[k]) for k in np.flatnonzero(way * change > 0)}
            for way in (case.signs, -case.signs)
        )
        found.append(Alternative(row + 1, role, costs, buys))
    return tuple(found)


def _notable(run: Run) -> Iterator[tuple[int, str]]:
    case = run.case
    moving = varying(run.values)
    best = [(_best(run, k), f"the best in {n}") for k, n in enumerate(case.objectives) if moving[k]]
    yield from best[:1]
    if case.baseline and case.sites.optional.any():
        same = (opened_of(run) == open_today(case)).all(axis=1)
        if same.any():
            yield _best(run, 0, same), f"the best in {case.objectives[0]} with today's sites"
    yield from best[1:2]
    yield weighted_row(run.values, case.signs), MIDDLE
    yield from best[2:]


def _best(run: Run, column: int, allowed: Bools | None = None) -> int:
    signs = run.case.signs
    return weighted_row(run.values, signs, np.eye(len(signs))[column], allowed)


def _by_default(run: Run) -> tuple[int, str]:
    values = run.values
    today = todays_values(run)
    first, *others = run.case.objectives
    harmless = np.zeros(len(values), bool)
    if today is not None:
        noise = _NOISE * np.abs(values).max(axis=0)
        harmless = ((values - today) * run.case.signs <= noise)[:, 1:].all(axis=1)
    rest = others[0] if len(others) == 1 else "the other objectives"

    def best_of(allowed: Bools, plans: str) -> tuple[int, str]:
        row = _best(run, 0, allowed)
        best = f"It is the best in {first}"
        if not (allowed & harmless).any():
            none = "" if today is None else f" None of them is as good as today in {rest}."
            return row, f"{best} of {plans}.{none}"
        if harmless[row]:
            return row, f"{best} of {plans}, and no worse than today in {rest}."
        that = "that are" if allowed.all() else "and are"
        plans = "the plans" if allowed.all() else plans
        reason = f"{best} of {plans} {that} no worse than today in {rest}."
        return _best(run, 0, allowed & harmless), reason

    row, reason = best_of(np.ones(len(values), bool), "all the plans")
    served = served_by(run)
    enough = served >= min(ENOUGH_SERVED * served.max() - 1e-9, served.max())
    if not enough[row]:
        passed = row
        row, reason = best_of(enough, "the plans that serve nine tenths of what could be served")
        better = (values[passed, 0] - values[row, 0]) * run.case.signs[0] < 0
        if better or (harmless[passed] and not harmless[row]):
            merit = f"better in {first}" if better else f"no worse than today in {rest}"
            reason += (
                f" Plan {passed + 1} is {merit}, but serves {share(served[passed])} of demand."
            )
    return row, reason


def served_by(run: Run) -> Floats:
    """By plan, the share of demand that it delivers."""
    case = run.case
    count = run.front.num_rows
    if "service" in case.objectives:
        return run.values[:, case.objectives.index("service")]
    if (case.customers.min_service == 1).all() and not case.disruptions:
        return np.ones(count)
    frame = frame_of(case)
    flows = run.tables.flows
    state, product, lane = (positions(frame, flows, axis) for axis in ("state", "product", "lane"))
    last = case.meets_demand(frame.states.stage[state], product, lane)
    amounts = flows["flow"].to_numpy() * frame.states.weight[state]
    demand = frame.states.weight @ frame.by_state(case.customers.demand).sum(axis=(1, 2))
    return np.bincount(flows["plan"].to_numpy() - 1, amounts * last, count) / (demand or 1.0)


def _preferred(run: Run, prefer: Prefer) -> tuple[int, str]:
    case = run.case
    values = run.values
    opened = opened_of(run)
    rules = []
    remarks = []
    for text in prefer.require:
        try:
            rules += read_requirements([text], case, todays_values(run))
        except InputError:  # `check` has ruled out all else
            remarks.append(f"Today's network has no plan, so {text} could not be applied.")
    allowed = meeting(rules, values, opened)
    weights = weight_vector(case.objectives, prefer.weights)
    named = [f"{n}={prefer.weights[n]:g}" for n in case.objectives if n in prefer.weights]
    how = f"the best by the weights {', '.join(named)}" if named else "the best by equal weights"
    if prefer.knee:
        weights = knee_weights(values, case.signs)
        how = "the knee of the front"
    elif len(named) == 1:
        how = f"the best in {next(iter(prefer.weights))}"
    if not allowed.any():
        row = weighted_row(values, case.signs, weights, closest(rules, values, opened))
        missed = "; ".join(str(rule) for rule in rules if not rule.met(values, opened)[row])
        reason = (
            f"It comes closest to what the case prefers, which no plan meets. It misses {missed}."
        )
    else:
        row = weighted_row(values, case.signs, weights, allowed)
        among = f", of the plans with {'; '.join(map(str, rules))}" if rules else ""
        reason = f"It is what the case prefers: {how}{among}."
    return row, " ".join([reason, *remarks])
