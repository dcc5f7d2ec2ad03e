"""The plan that leads, what it changes, and the alternatives to it."""

import math
from collections.abc import Mapping

from supplychain_cli.account.amounts import relative, sentences, signed
from supplychain_cli.account.cautions import cautions_part, setback_label, setback_text
from supplychain_cli.account.document import Item, Part, TextTable
from supplychain_cli.account.saving import saving_texts
from supplychain_cli.account.style import Style
from supplychain_cli.decide.proposal.lead import MIDDLE
from supplychain_cli.decide.views import View
from supplychain_cli.runs.formats import decimals_for, in_turn, labelled, share

CHANGES_SHOWN = 3
LETTERS_A_LINE = 69  # after a label
FULL = 0.9995  # of demand: a shortfall from this is worth a sentence


def lead_part(view: View, style: Style) -> Part:
    lead = view["lead"]
    subject = f"Plan {lead['plan']}"
    part: Part = []
    if view["plans"] > 1 or lead["preferred"]:
        part.append(f"{subject} is recommended. {lead['reason']}")
        subject = "It"
    part += saving_texts(lead, subject, style)
    if "service" not in lead["values"]:
        part.append(served_text(lead, "It" if any(part) else subject))
    if lead["moves"] is not None:
        part.append(Item("Sites: ", moves_text(lead["moves"], style)))
    return part + cautions_part(lead, style)


def served_text(lead: View, subject: str) -> str:
    """A saving could hide demand that is turned away."""
    today = lead["served_today"]
    if lead["served"] >= FULL and (today is None or today >= FULL):
        return ""
    against = "" if today is None else f", and today's network {share(today)}"
    return f"{subject} serves {share(lead['served'])} of demand{against}."


def moves_text(moves: Mapping[str, list[str]], style: Style) -> str:
    """Such as "opens A, and closes B"."""
    changes = [f"{verb}s {style.names(things)}" for verb, things in moves.items() if things]
    return in_turn(changes) or "the same sites"


def alternatives_part(lead: View, style: Style, most_lines: int | None = None) -> Part:
    """With `most_lines`, in brief: without their sites, and without figures once those run out."""
    columns = ["", "buys", "costs", "sites"] if most_lines is None else ["", "buys", "costs"]
    rows = []
    for other in lead["alternatives"]:
        buys = _changes(other["buys"], lead["values"], style)
        costs = _changes(other["costs"], lead["values"], style)
        costs += [setback_text(each, style) for each in other["worse"] if not each["is_objective"]]
        row = [
            _named(other, style),
            style.names(buys, len(buys) if style.rounds else CHANGES_SHOWN) if buys else "",
            "; ".join(costs),
            moves_text(other["moves"], style),
        ]
        rows.append(row[: len(columns)])
    rest: list[str] = []
    while rows and most_lines is not None and _lines_taken([*rows, rest]) > most_lines:
        rows.pop()
        rest.insert(0, _in_a_word(lead["alternatives"][len(rows)], style))
    title = f"Alternatives to plan {lead['plan']}"
    items = [Item("  ", text) for text in rest]
    if not rows:
        return [title, *items] if items else []
    return [TextTable(columns, rows, title, remarks=len(columns) - 1, indent=2), *items]


def _named(other: View, style: Style) -> str:
    role = "the middle of the front" if other["role"] == MIDDLE else other["role"]
    return f"Plan {other['plan']}, {style.worded(role)}"


def _in_a_word(other: View, style: Style) -> str:
    worse = [style.label(name) for name in other["costs"]]
    worse += [setback_label(each, style) for each in other["worse"] if not each["is_objective"]]
    return _named(other, style) + (f": worse in {'; '.join(worse)}" if worse else "")


def _lines_taken(rows: list[list[str]]) -> int:
    return sum(math.ceil(len(cell) / LETTERS_A_LINE) for row in rows for cell in row)


def _changes(steps: Mapping[str, float], values: Mapping[str, float], style: Style) -> list[str]:
    """The largest for its objective's size first."""
    texts = []
    for name in sorted(steps, key=lambda name: -abs(steps[name] / (values[name] or 1e-30))):
        objective = style.case.objective(name)
        step = steps[name]
        part = relative(objective, values[name] + step, values[name])
        size = signed(step, decimals_for([step]))
        if style.rounds:  # no table of units stands beside it
            size = ("+" if step > 0 else "") + style.value(name, step)
            size = sentences(size, style.span_of(name))
        stands_alone = part and (objective.is_share or (len(steps) > 2 and not style.rounds))
        texts.append(f"{style.label(name)} {part if stands_alone else labelled(size, part)}")
    return texts


def title_of(plan: int | str, what: str, style: Style) -> Part:
    whose = "today's sites" if plan == "today" else f"plan {plan}"
    return [f"{style.case.name}: {whose}, {what}"]
