"""The plan that leads, at the head of `solve`'s summary and of `show RUN`."""

import math
from collections.abc import Mapping

from supplychain_cli.cli.text import parts
from supplychain_cli.cli.text.layout import relative, signed, wrapped
from supplychain_cli.decide.views import View
from supplychain_cli.model.senses import SHARES
from supplychain_cli.report.brief.wording import setback_text
from supplychain_cli.runs.formats import decimals_for, labelled, share

CHANGES_SHOWN = 3
FULL = 0.9995  # a share that would be shown as 100.0%


def lead_lines(lead: View, plans: int, everything: bool = False) -> list[str]:
    name = f"Plan {lead['plan']}"
    chosen = plans > 1 or lead["preferred"]
    lines = wrapped(f"{name} is recommended. {lead['reason']}") if chosen else []
    lines += parts.saving_lines(lead, "It" if chosen else name)
    today = lead["served_today"]
    # Where no objective shows it, a saving could hide demand that is turned away.
    if (
        "service" not in lead["values"]
        and min(lead["served"], 1 if today is None else today) < FULL
    ):
        against = "" if today is None else f", and today's network {share(today)}"
        lines += wrapped(
            f"{'It' if lines else name} serves {share(lead['served'])} of demand{against}."
        )
    if lead["moves"] is not None:
        lines += wrapped(parts.site_changes(lead, everything), "Sites: ")
    return lines + parts.worse_lines(lead) + parts.caution_lines(lead, everything)


def alternative_lines(lead: View, everything: bool = False, room: float = math.inf) -> list[str]:
    """As many as fit in so many lines."""
    lines: list[str] = []
    for other in lead["alternatives"]:
        own = wrapped(f"Plan {other['plan']}, {other['role']}", "  ")
        buys = _changes(other["buys"], lead["values"])
        if not everything and len(buys) > CHANGES_SHOWN:
            buys[CHANGES_SHOWN:] = [f"{len(buys) - CHANGES_SHOWN} more"]
        costs = _changes(other["costs"], lead["values"])
        unasked = (each for each in other["worse"] if not each["is_objective"])
        costs += [setback_text(each, parts.style_of(lead)) for each in unasked]
        for side, changes in (("buys", buys), ("costs", costs)):
            own += wrapped("; ".join(changes), f"    {side:<7}") if changes else []
        if len(lines + own) > room:
            break
        lines += own
    return [f"Alternatives to plan {lead['plan']}", *lines] if lines else []


def _changes(steps: Mapping[str, float], values: Mapping[str, float]) -> list[str]:
    """The largest for its objective's size first. Among many, a percentage stands alone."""
    texts = []
    for name in sorted(steps, key=lambda name: -abs(steps[name] / (values[name] or 1e-30))):
        part = relative(name, values[name] + steps[name], values[name])
        size = signed(steps[name], decimals_for([steps[name]]))
        brief = part and (name in SHARES or len(steps) > 2)
        texts.append(f"{name} {part if brief else labelled(size, part)}")
    return texts
