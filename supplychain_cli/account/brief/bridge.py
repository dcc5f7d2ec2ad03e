"""From today's cost to the plan's, one component at a time."""

import math
from itertools import accumulate

from supplychain_cli.account.amounts import scale_for, sentences
from supplychain_cli.account.brief.proposal import Proposal
from supplychain_cli.account.document import Bar, Document, TextTable
from supplychain_cli.decide.proposal.bridge import steps_between
from supplychain_cli.decide.proposal.reading import is_discounted


def bridge_of(proposal: Proposal) -> tuple[str, Document]:
    """With its title."""
    steps = steps_between(proposal.today, proposal.plan) if proposal.today else ()
    if not steps:
        return "", []
    start = sum(step.today for step in steps)
    end = sum(step.plan for step in steps)
    levels = [*accumulate((step.change for step in steps), initial=start)]
    low = min(levels)
    high = max(levels)
    # The changes are small beside the totals, so the axis starts near them.
    floor = 0.0
    if high - low > 1e-9 * abs(high):
        tick = 10 ** math.floor(math.log10(high - low) - 0.3)
        floor = math.floor((low - 0.2 * (high - low)) / tick) * tick
    floor = max(floor, 0.0) if low >= 0 else floor
    scale = scale_for([*levels, *(step.change for step in steps)])
    length = (high - floor) or 1.0

    def bar(kind: str, *ends: float) -> Bar:
        left = (min(ends) - floor) / length
        width = (max(ends) - min(ends)) / length
        return Bar(kind, round(100 * left, 2), round(100 * width, 2))

    cash = proposal.view["lead"]["cash"]
    is_spread = not math.isclose(cash["one_off"], cash["one_off_charged"])
    one_off = " (one-off, as charged)" if is_spread else " (one-off)"
    rows = [["Today", scale.figure(start), "", ""]]
    bars = [bar("total", floor, start)]
    for step, before, after in zip(steps, levels, levels[1:], strict=False):
        label = step.component + one_off if step.one_off else step.component
        figures = scale.figure(step.today), scale.figure(step.plan), scale.change(step.change)
        rows.append([label[0].upper() + label[1:], *figures])
        bars.append(bar("better" if step.change < 0 else "worse", before, after))
    rows.append(["The plan", "", scale.figure(end), scale.change(end - start)])
    bars.append(bar("total", floor, end))
    style = proposal.style
    unit = scale.unit(style.unit("money"))
    caption = f"Cost, in {unit} {style.horizon}" if unit else f"Cost {style.horizon}"
    if is_discounted(style.case):
        caption += ", as present values"
    axis = f"The bars start at {scale.figure(floor)}, not at 0." if floor else ""
    note = sentences(axis, style.discounted(["cost"]), _revenue(proposal))
    intro = sentences(_today_is(proposal), *proposal.view["baseline_doubts"])
    title = "Where the saving comes from" if end < start else "Where the cost changes"
    return title, [
        [intro, TextTable(["", "Today", "Plan", "Change"], rows, caption, note, bars=bars)]
    ]


def _revenue(proposal: Proposal) -> str:
    """Without it, a bridge of costs seems to contradict a gain in profit."""
    assert proposal.today
    before = proposal.today.revenue
    after = proposal.plan.revenue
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
