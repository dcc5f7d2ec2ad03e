"""A front, by its designs."""

from collections.abc import Sequence
from itertools import groupby

from supplychain_cli.account.amounts import command, left_out
from supplychain_cli.account.document import Document, Item, Part, TextTable, Verbatim
from supplychain_cli.account.lead import alternatives_part, lead_part, moves_text
from supplychain_cli.account.objectives import (
    against_today,
    baseline_note,
    decimals_of,
    extremes,
    front_prices,
    objective_table,
)
from supplychain_cli.account.proof import sure_part
from supplychain_cli.account.style import NAMES_SHOWN, Style
from supplychain_cli.decide.certainty import Certainty
from supplychain_cli.decide.views import View
from supplychain_cli.runs.formats import counted, number

DESIGNS_SHOWN = 8
SPANS_SHOWN = 4
WEAK = 0.75  # of the way from the best to the worst


def front_account(view: View, certainty: Certainty, style: Style) -> Document:
    designs = view["designs"]
    lead = view["front"][view["lead"]["plan"] - 1]
    shown = designs if style.everything else leading_designs(view, DESIGNS_SHOWN)
    columns = extremes(view) | {f"Plan {lead['plan']}": lead}
    columns |= {"Today": view["baseline"]} if view["baseline"] else {}
    return [
        [f"{view['case']}: {counted(view['plans'], 'plan')} in {counted(len(designs), 'design')}"],
        lead_part(view, style),
        [objective_table(view, columns), baseline_note(view), weak_point(view, style)],
        alternatives_part(view["lead"], style),
        settled_sites(view, style),
        *(_design(view, design, style) for design in shown),
        [left_out(len(designs) - len(shown), "design")],
        front_prices(view, style),
        sure_part(certainty),
        [_plans(view, style)] if style.everything else [],
        [Verbatim(f"One plan in full: {command('show', view['run'], lead['plan'])}")],
    ]


def leading_designs(view: View, most: int) -> list[View]:
    """The first few, with the recommended plan's among them."""
    own = view["front"][view["lead"]["plan"] - 1]["design"]
    shown = view["designs"][:most]
    return shown if own <= most else [*shown[:-1], view["designs"][own - 1]]


def weak_point(view: View, style: Style) -> str:
    """The objective in which the leading plan is near the front's worst, and worse than today."""
    values = view["lead"]["values"]
    worse = [each["name"] for each in view["lead"]["worse"]] if view["baseline"] else values
    along = {
        name: (values[name] - span["best"]) / (span["worst"] - span["best"])
        for name, span in view["ranges"].items()
        if name in worse and span["max"] - span["min"] > 1e-9 * max(abs(span["max"]), 1e-3)
    }
    if max(along.values(), default=0) < WEAK:
        return ""
    name = max(along, key=along.__getitem__)
    own, best = (
        number(x, decimals_of(view, name)) for x in (values[name], view["ranges"][name]["best"])
    )
    own = f"{own} {view['units'][name]}".strip()
    return f"Its weak point is {style.label(name)}: {own}, where the best plan has {best}."


def settled_sites(view: View, style: Style) -> Part:
    """The optional sites, by whether all, some or none of the plans open them."""
    often = sorted(view["sometimes_open"].items(), key=lambda item: -item[1])
    lists = {
        "Open in every plan": view["always_open"],
        "Open in some plans": [f"{site} ({counted(count, 'plan')})" for site, count in often],
        "Open in no plan": view["never_open"],
    }
    if not any(lists.values()):
        return ["The case has no optional sites."]
    lists |= {"Open, not optional": view["not_optional"]} if view["not_optional"] else {}
    return [Item(f"{label}:".ljust(20), style.names(sites)) for label, sites in lists.items()]


def shared_by(designs: Sequence[Sequence[str]]) -> list[str]:
    """The choices that they all make, where there are several."""
    if len(designs) < 2:
        return []
    return [choice for choice in designs[0] if all(choice in other for other in designs)]


def beyond(shared: Sequence[str], choices: Sequence[str], style: Style) -> str:
    """What a design adds to the choices that are shared."""
    own = [choice for choice in choices if choice not in shared]
    if not own:
        return "no others" if shared else "no optional site"
    return f"+ {style.short_names(own)}" if shared else style.short_names(own)


def _design(view: View, design: View, style: Style) -> Part:
    plans = design["plans"]
    which = (
        f"{len(plans):,} plans ({_spans(plans, style.everything)})"
        if plans[1:]
        else f"plan {plans[0]}"
    )
    choices = design["choices"]
    text = style.names(choices) if choices else "no optional site"
    if len(choices) > NAMES_SHOWN and (
        shared := shared_by([d["choices"] for d in view["designs"]])
    ):
        own = [choice for choice in choices if choice not in shared]
        text = "those of every plan" + (f", and {style.names(own)}" if own else "")
    part: Part = [Item(f"Design {design['design']}: ", which), Item("  Open: ", text)]
    ends = ("best", "worst") if plans[1:] else ("best",)
    columns = ["", "Best", "Worst"] if plans[1:] else ["", "Value"]
    if view["baseline"]:
        part.append(Item("  Against today: ", moves_text(design["moves"], style)))
        columns.append("Against today")
    rows = []
    for name, span in design["ranges"].items():
        row = [name, *(number(span[end], decimals_of(view, name)) for end in ends)]
        if view["baseline"]:
            changes = (against_today(view, style.case.objective(name), span[end]) for end in ends)
            row.append(" to ".join(dict.fromkeys(changes)))
        rows.append(row)
    return [*part, TextTable(columns, rows, indent=2)]


def _spans(plans: Sequence[int], everything: bool) -> str:
    """Such as 1-4, 9."""
    spans = []
    for _, group in groupby(enumerate(plans), lambda item: item[1] - item[0]):
        first, *rest = (plan for _, plan in group)
        spans.append(f"{first}-{rest[-1]}" if rest else str(first))
    if everything or len(spans) <= SPANS_SHOWN:
        return ", ".join(spans)
    return ", ".join([*spans[: SPANS_SHOWN - 1], "...", spans[-1]])


def _plans(view: View, style: Style) -> TextTable:
    rows = [["Plan", "Design"], *([str(p["plan"]), str(p["design"])] for p in view["front"])]
    for name in view["objectives"]:
        decimals = decimals_of(view, name)
        rows[0] += [name, "vs today"] if view["baseline"] else [name]
        for row, plan in zip(rows[1:], view["front"], strict=True):
            row.append(number(plan[name], decimals))
            if view["baseline"]:
                row.append(against_today(view, style.case.objective(name), plan[name]))
    return TextTable(rows[0], rows[1:])
