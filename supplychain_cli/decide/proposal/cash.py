"""A plan's cash flows against today's, and the yearly saving, payback and present value of these.

Amounts are expected values. Only those that are named present values are discounted.
"""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.case.calendar.spans import IN_A_YEAR
from supplychain_cli.decide.proposal.reading import Reading
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.sums import Sum
from supplychain_cli.runs.read import Run
from supplychain_cli.tables.headers.units import TIMES, unit_of

_NOISE = 1e-9  # of the amounts that are compared
_FIELD_OF = {
    "opening sites": "investment",
    "closing sites": "closing_cost",
    "added capacity": "expansion_cost",
}


@dataclass(frozen=True)
class PeriodCash:
    """One-off costs are paid at the period's start, and the rest evenly through it."""

    period: str
    starts: float
    duration: float
    running_cost_today: float
    running_cost: float
    revenue_today: float
    revenue: float
    one_off: float
    net: float  # what the plan leaves over, against today


@dataclass(frozen=True)
class OneOff:
    """To open, close and expand. What stands today has been paid for."""

    paid: Floats  # by period, in full
    charged: float  # the part of it that `cost` includes


@dataclass(frozen=True)
class Cash:
    """Savings are before one-off costs, over the horizon, and negative for a loss."""

    objective: str | None  # with profit_rate, savings are of profit; or else of running cost
    horizon: float
    years: float | None  # None where the unit of time is not known, as is all that is in years
    discount_rate: float
    today: float  # the running cost, or the profit
    plan: float
    saving: float
    saving_a_year: float | None  # the mean
    share: float | None  # of `today`, if that is above 0
    from_rerouting: float | None  # both None unless today's customers are held to their sources
    from_sites: float | None
    other_revenue: float  # a rise that `saving` leaves out, and that all below counts
    one_off: float
    one_off_charged: float
    payback: float | None  # from the horizon's start, in the case's unit; None for never
    payback_years: float | None
    present_value: float  # of `saving`
    net_present_value: float  # of the periods' `net`
    periods: tuple[PeriodCash, ...]


def years_of(case: Case) -> float | None:
    unit = unit_of(case.units.get("time", "").strip().lower(), TIMES)
    horizon = sum(period.duration for period in case.periods)
    return horizon / IN_A_YEAR[unit] if unit in IN_A_YEAR else None


def money_objective(case: Case) -> str | None:
    return next((name for name in ("cost", "profit_rate") if name in case.objectives), None)


def cash_of(run: Run, plan: Reading, today: Reading, rerouted: Reading | None) -> Cash:
    case = run.case
    objective = money_objective(case)
    durations = np.array([period.duration for period in case.periods])
    starts = np.cumsum(durations) - durations
    horizon = float(durations.sum())
    years = years_of(case)
    sides = [today, plan, *filter(None, [rerouted])]
    costs = np.array([_by_period(side, "operating") for side in sides])
    revenues = np.array([_by_period(side, "revenue") for side in sides])
    in_profit = objective == "profit_rate"
    outgoings = costs - revenues if in_profit else costs
    noise = _NOISE * max(np.abs(costs).sum(axis=1).max(), np.abs(revenues).sum(axis=1).max())

    def beyond_noise(amount: float) -> float:
        return float(amount) if abs(amount) > noise else 0.0

    totals = outgoings.sum(axis=1)
    saving = beyond_noise(totals[0] - totals[1])
    before, after = (-totals[:2] if in_profit else totals[:2]).tolist()
    gains = costs[0] - costs[1] + revenues[1] - revenues[0]
    gains = np.where(np.abs(gains) > noise, gains, 0.0)
    one_off = one_off_of(run, plan, today)
    net = gains - one_off.paid
    payback = payback_time(durations, gains, one_off.paid, horizon / years if years else horizon)
    worth = (1 + case.discount_rate) ** -starts
    columns = np.c_[starts, durations, costs[:2].T, revenues[:2].T, one_off.paid, net].tolist()
    return Cash(
        objective=objective,
        horizon=horizon,
        years=years,
        discount_rate=case.discount_rate,
        today=before,
        plan=after,
        saving=saving,
        saving_a_year=saving / years if years else None,
        share=saving / before if before > 0 else None,
        from_rerouting=beyond_noise(totals[0] - totals[2]) if rerouted else None,
        from_sites=beyond_noise(totals[2] - totals[1]) if rerouted else None,
        other_revenue=0.0 if in_profit else beyond_noise((revenues[1] - revenues[0]).sum()),
        one_off=float(one_off.paid.sum()),
        one_off_charged=one_off.charged,
        payback=payback,
        payback_years=payback * years / horizon if years and payback is not None else None,
        present_value=beyond_noise(worth @ (outgoings[0] - outgoings[1])),
        net_present_value=beyond_noise(worth @ net),
        periods=tuple(
            PeriodCash(period.name, *row) for period, row in zip(case.periods, columns, strict=True)
        ),
    )


def payback_time(durations: Floats, gains: Floats, paid: Floats, year: float) -> float | None:
    """When the gains so far come to cover the one-off costs so far, and go on doing so.

    After the horizon they continue as in its last `year`, or since the last payment if later.
    """
    ends = np.cumsum(durations)
    closing = np.cumsum(gains - paid)
    opening = closing - gains
    noise = _NOISE * np.abs(paid).sum()
    if closing[-1] < -noise:
        since = max(ends[-1] - year, (ends - durations)[paid != 0].max(initial=0.0))
        counted = np.clip(ends - since, 0.0, durations)
        rate = (gains / durations) @ counted / counted.sum()
        return float(ends[-1] - closing[-1] / rate) if rate > 0 else None
    if not len(owing := np.flatnonzero(opening < -noise)):
        return 0.0
    last = owing[-1]
    if closing[last] < -noise:  # ended by a one-off gain at the start of the next period
        return float(ends[last])
    return float(ends[last] - durations[last] * max(closing[last], 0.0) / gains[last])


def one_off_of(run: Run, plan: Reading, today: Reading | None) -> OneOff:
    paid = np.zeros(len(run.case.periods))
    charged = 0.0
    standing = _standing(plan, today)
    for declare in plan.network.model.hooks("terms"):
        for label, terms in declare(plan.network.model, "investment"):
            new = terms
            if label == "opening sites":
                new = terms.where(~np.isin(terms.at["site"], standing))
            charged += float(_paid(plan, new).sum())
            if label in _FIELD_OF:
                new = new * _horizons(run, plan, _FIELD_OF[label])[new.at["site"]]
            paid += _paid(plan, new)
    return OneOff(np.where(np.abs(paid) > _NOISE * np.abs(paid).max(), paid, 0.0), charged)


def _standing(plan: Reading, today: Reading | None) -> list[int]:
    """The sites that are there today, in the size that the plan has."""
    if today is None:
        return []
    now = today.choices
    then = plan.choices
    kept = np.flatnonzero(now.opened & then.opened).tolist()
    return [site for site in kept if now.sizes.get(site) == then.sizes.get(site)]


def _horizons(run: Run, plan: Reading, field: str) -> Floats:
    """By site, the number of horizons that share this cost."""
    origin = run.record.get("origin") or {}
    names = run.case.sites.name
    if "one_off_spread" not in origin:  # release 0.2 recorded one number for all
        return np.full(len(names), float(origin.get("one_off_spread_over", 1)))
    own = (row for row in origin["one_off_spread"] if row["field"] == field)
    counts = {(row["site"], row["size"]): row["horizons"] for row in own}
    sizes = plan.choices.sizes
    return np.array([counts.get((name, sizes.get(n)), 1.0) for n, name in enumerate(names)])


def _by_period(side: Reading, account: str) -> Floats:
    """From the components' own terms, which are not yet discounted."""
    model = side.network.model
    amounts = np.zeros(len(side.case.periods))
    for declare in model.hooks("terms"):
        for _, terms in declare(model, account):
            amounts += _paid(side, terms)
    return amounts


def _paid(side: Reading, terms: Sum) -> Floats:
    """By period. A term without a state is paid at the start."""
    network = side.network
    amounts = terms.factor * side.entries[terms.entry]
    period = np.zeros(len(amounts), int)
    if "state" in terms.at:
        period = network.period[terms.at["state"]]
        amounts = amounts * network.states.probability[terms.at["state"]]
    return np.bincount(period, amounts, len(side.case.periods)).astype(float)
