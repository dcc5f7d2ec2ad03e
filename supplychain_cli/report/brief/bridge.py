"""From today's cost to the plan's, one component at a time."""

import math
from dataclasses import dataclass
from itertools import accumulate

from supplychain_cli.account.amounts import scale_for, sentences
from supplychain_cli.decide.proposal.bridge import steps_between
from supplychain_cli.decide.proposal.reading import is_discounted
from supplychain_cli.report.brief.proposal import Proposal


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
    caption: str
    bars: list[Bar]
    change: str
    note: str


def bridge_of(proposal: Proposal) -> Bridge | None:
    steps = steps_between(proposal.today.facts, proposal.plan.facts) if proposal.today else ()
    if not steps:
        return None
    start = sum(step.today for step in steps)
    end = sum(step.plan for step in steps)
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

    cash = proposal.view["lead"]["cash"]
    is_spread = not math.isclose(cash["one_off"], cash["one_off_charged"])
    one_off = " (one-off, as charged)" if is_spread else " (one-off)"
    bars = [bar("Today", "total", (floor, start), scale.figure(start))]
    for step, before, after in zip(steps, levels, levels[1:], strict=False):
        label = step.component + one_off if step.one_off else step.component
        kind = "better" if step.change < 0 else "worse"
        figures = scale.change(step.change), scale.figure(step.today), scale.figure(step.plan)
        bars.append(bar(label[0].upper() + label[1:], kind, (before, after), *figures))
    bars.append(bar("The plan", "total", (floor, end), scale.figure(end)))
    style = proposal.style
    unit = scale.unit(style.unit("money"))
    caption = f"Cost, in {unit} {style.horizon}" if unit else f"Cost {style.horizon}"
    return Bridge(
        title="Where the saving comes from" if end < start else "Where the cost changes",
        intro=sentences(_today_is(proposal), *proposal.view["baseline_doubts"]),
        caption=f"{caption}, as present values" if is_discounted(style.case) else caption,
        bars=bars,
        change=scale.change(end - start),
        note=sentences(
            f"The bars start at {scale.figure(floor)}, not at 0." * (floor != 0),
            style.discounted(["cost"]),
            _revenue(proposal),
        ),
    )


def _revenue(proposal: Proposal) -> str:
    """Without it, a bridge of costs seems to contradict a gain in profit."""
    assert proposal.today
    before, after = proposal.today.facts.revenue, proposal.plan.facts.revenue
    if abs(after - before) <= 1e-6 * before:
        return ""
    way = "rises" if after > before else "falls"
    return f"Revenue is not shown: it {way} by {proposal.style.amount(abs(after - before))}."


def _today_is(proposal: Proposal) -> str:
    assert proposal.today
    if (proposal.today.case.customers.current_source >= 0).any():
        return "Today is the network as it is run, with each customer served by its present source."
    return (
        "Today is today's sites with the solver's flows, since the case gives no customer's "
        "present source. The real cost may be higher."
    )
