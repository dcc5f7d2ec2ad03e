"""From today's cost to the plan's, one component at a time."""

import math
from dataclasses import asdict, dataclass
from itertools import accumulate

from supplychain_cli.decide.proposal.reading import is_discounted
from supplychain_cli.report.brief import wording
from supplychain_cli.report.brief.amounts import about, horizon_of, scale_for
from supplychain_cli.report.brief.parts import Proposal, sentences


@dataclass(frozen=True)
class Bar:
    label: str
    kind: str  # total, better or worse
    left: float  # in per cent of the axis, as is the width
    width: float
    figure: str
    today: str = ""
    plan: str = ""


@dataclass(frozen=True)
class Bridge:
    title: str
    intro: str
    unit: str
    bars: list[Bar]
    change: str
    note: str


def bridge_of(proposal: Proposal) -> Bridge | None:
    if not (business := proposal.business) or not business.bridge:
        return None
    start, end, steps = business.todays_cost, business.cost, business.bridge
    levels = [*accumulate((step.change for step in steps), initial=start)]
    low, high = min(levels), max(levels)
    # The changes are small beside the totals, so the axis starts near them.
    floor = 0.0
    if high - low > 1e-9 * abs(high):
        tick = 10 ** math.floor(math.log10(high - low) - 0.3)
        floor = math.floor((low - 0.2 * (high - low)) / tick) * tick
    floor = max(floor, 0.0) if low >= 0 else floor
    scale, length = scale_for([*levels, *(step.change for step in steps)]), (high - floor) or 1.0

    def bar(label: str, kind: str, ends: tuple[float, float], *figures: str) -> Bar:
        left, width = (min(ends) - floor) / length, abs(ends[1] - ends[0]) / length
        return Bar(label, kind, round(100 * left, 2), round(100 * width, 2), *figures)

    cash = business.cash
    is_spread = not math.isclose(cash.one_off, cash.one_off_charged)
    one_off = " (one-off, as charged)" if is_spread else " (one-off)"
    bars = [bar("Today", "total", (floor, start), scale.figure(start))]
    for step, before, after in zip(steps, levels, levels[1:], strict=False):
        label = step.component + one_off if step.one_off else step.component
        kind = "better" if step.change < 0 else "worse"
        figures = scale.change(step.change), scale.figure(step.today), scale.figure(step.plan)
        bars.append(bar(label[0].upper() + label[1:], kind, (before, after), *figures))
    bars.append(bar("The plan", "total", (floor, end), scale.figure(end)))
    case = proposal.run.case
    unit = f"{scale.unit(proposal.money)} {horizon_of(case)}".strip()
    discounted = ["cost"] if is_discounted(case) else []
    return Bridge(
        title="Where the saving comes from" if end < start else "Where the cost changes",
        intro=sentences(_split(proposal), _today_is(proposal), *business.doubts),
        unit=f"{unit}, as present values" if discounted else unit,
        bars=bars,
        change=scale.change(end - start),
        note=sentences(
            f"The bars start at {scale.figure(floor)}, not at 0." * (floor != 0),
            wording.discounted_text(discounted, case.discount_rate, proposal.style),
            _revenue(proposal),
            wording.one_off_text(asdict(cash), proposal.style),
        ),
    )


def _split(proposal: Proposal) -> str:
    cash, business = proposal.cash, proposal.business
    if not (cash and business and cash["objective"]) or cash["from_rerouting"] is None:
        return ""
    gains, loses = ("saves", "costs") if cash["objective"] == "cost" else ("gains", "loses")
    first, rest = (
        f"{gains if amount >= 0 else loses} {wording.recurring(cash, amount, proposal.style)}"
        for amount in (cash["from_rerouting"], cash["from_sites"])
    )
    text = f"Serving each customer from the best of today's sites {first}, with no site"
    text += " opened or closed."
    if cash["from_sites"]:
        step = "Changing the sites" if business.moves else "Meeting the other objectives"
        text += f" {step} then {rest}{', before one-off costs' if cash['one_off'] else ''}."
    return text


def _revenue(proposal: Proposal) -> str:
    """Without it, a bridge of costs seems to contradict a gain in profit."""
    assert proposal.today
    before, after = proposal.today.facts.revenue, proposal.plan.facts.revenue
    if abs(after - before) <= 1e-6 * before:
        return ""
    way = "rises" if after > before else "falls"
    return f"Revenue is not shown: it {way} by {about(abs(after - before), proposal.money)}."


def _today_is(proposal: Proposal) -> str:
    assert proposal.today
    if (proposal.today.case.customers.current_source >= 0).any():
        return "Today is the network as it is run, with each customer served by its present source."
    return (
        "Today is today's sites with the solver's flows, since the case gives no customer's "
        "present source. The real cost may be higher."
    )
