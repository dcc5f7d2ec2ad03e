"""`show RUN` as text."""

from collections.abc import Sequence
from itertools import groupby

from supplychain_cli.cli.text import parts
from supplychain_cli.cli.text.layout import joined, wrapped
from supplychain_cli.cli.text.lead import alternative_lines, lead_lines
from supplychain_cli.cli.text.parts import names, table
from supplychain_cli.decide.certainty import Certainty
from supplychain_cli.decide.prices import caveat
from supplychain_cli.decide.views import View
from supplychain_cli.report.proof import answers_of
from supplychain_cli.runs.formats import counted, number

DESIGNS_SHOWN = 8
SPANS_SHOWN = 4


def front_lines(view: View, certainty: Certainty, everything: bool) -> list[str]:
    designs, lead = view["designs"], view["front"][view["lead"]["plan"] - 1]
    shown = designs if everything else designs[:DESIGNS_SHOWN]
    if lead["design"] > len(shown):
        shown[-1] = designs[lead["design"] - 1]
    columns = parts.extremes(view) | {f"Plan {lead['plan']}": lead}
    columns |= {"Today": view["baseline"]} if view["baseline"] else {}
    size = f"{counted(view['plans'], 'plan')} in {counted(len(designs), 'design')}"
    return joined(
        wrapped(f"{view['case']}: {size}"),
        lead_lines(view["lead"], view["plans"], everything),
        parts.objective_table(view, columns) + parts.baseline_notes(view),
        alternative_lines(view["lead"], everything),
        _sites(view, everything),
        *(_design(view, design, everything) for design in shown),
        parts.left_out(len(designs) - len(shown), "design"),
        _prices(view),
        sure_lines(certainty),
        _plans(view) if everything else [],
        [f"One plan in full: {parts.command('show', view['run'], lead['plan'])}"],
    )


def sure_lines(certainty: Certainty) -> list[str]:
    lines = (line for answer in answers_of(certainty) for line in wrapped(str(answer), "  "))
    return ["How sure", *lines]


def _sites(view: View, everything: bool) -> list[str]:
    often = sorted(view["sometimes_open"].items(), key=lambda item: -item[1])
    lists = {
        "Open in every plan": view["always_open"],
        "Open in some plans": [f"{site} ({counted(count, 'plan')})" for site, count in often],
        "Open in no plan": view["never_open"],
    }
    if not any(lists.values()):
        return ["The case has no optional sites."]
    lists |= {"Open, not optional": view["not_optional"]} if view["not_optional"] else {}
    return [
        line
        for label, sites in lists.items()
        for line in wrapped(names(sites, everything), f"{label}:".ljust(20))
    ]


def _design(view: View, design: View, everything: bool) -> list[str]:
    plans, today = design["plans"], view["baseline"]
    which = (
        f"{len(plans):,} plans ({_spans(plans, everything)})" if plans[1:] else f"plan {plans[0]}"
    )
    lines = wrapped(which, f"Design {design['design']}: ")
    sites, shared = design["choices"], set(design["choices"])
    shared.intersection_update(*(other["choices"] for other in view["designs"]))
    text = names(sites, everything)
    if shared and len(sites) > parts.NAMES_SHOWN and len(view["designs"]) > 1:
        own = [site for site in sites if site not in shared]
        text = "those of every plan" + (f", and {names(own, everything)}" if own else "")
    lines += wrapped(text if sites else "no optional site", "  Open: ")
    if today:
        lines += wrapped(parts.site_changes(design, everything), "  Against today: ")
    ends = ("best", "worst") if len(plans) > 1 else ("best",)
    header = ["Best", "Worst"] if len(plans) > 1 else ["Value"]
    rows = [["", *header, *["Against today"] * bool(today)]]
    for name, span in design["ranges"].items():
        row = [name, *(number(span[end], parts.decimals_of(view, name)) for end in ends)]
        if today:
            changes = (parts.against_today(view, name, span[end]) for end in ends)
            row.append(" to ".join(dict.fromkeys(changes)))
        rows.append(row)
    return lines + table(rows, indent=2)


def _spans(plans: Sequence[int], everything: bool) -> str:
    """Such as 1-4, 9."""
    spans = []
    for _, group in groupby(enumerate(plans), lambda item: item[1] - item[0]):
        first, *rest = (plan for _, plan in group)
        spans.append(f"{first}-{rest[-1]}" if rest else str(first))
    if everything or len(spans) <= SPANS_SHOWN:
        return ", ".join(spans)
    return ", ".join([*spans[: SPANS_SHOWN - 1], "...", spans[-1]])


def _prices(view: View) -> list[str]:
    lines = []
    for price in view["prices"]:
        way = f"from plan {price['from']} to plan {price['to']}"
        lines += wrapped(f"{number(price['value'])} {price['unit']}, {way}", "  ")
        if (least := number(price["least"])) != (most := number(price["most"])):
            lines += wrapped(f"{least} for the first step, rising to {most} for the last", "    ")
        if moved := caveat(price["also_better"], price["also_worse"]):
            lines += wrapped(f"({moved})", "    ")
    return ["Price of trade-offs", *lines] if lines else []


def _plans(view: View) -> list[str]:
    rows = [["Plan", "Design"], *([str(p["plan"]), str(p["design"])] for p in view["front"])]
    for name in view["objectives"]:
        decimals = parts.decimals_of(view, name)
        rows[0] += [name, *["vs today"] * bool(view["baseline"])]
        for row, plan in zip(rows[1:], view["front"], strict=True):
            row.append(number(plan[name], decimals))
            if view["baseline"]:
                row.append(parts.against_today(view, name, plan[name]))
    return table(rows)
