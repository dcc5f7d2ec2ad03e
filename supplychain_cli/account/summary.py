"""What a planner reads when a solve ends, on one screen."""

from supplychain_cli.account.document import Document, Item, Part, TextTable, Verbatim
from supplychain_cli.account.front import beyond, leading_designs, shared_by
from supplychain_cli.account.lead import alternatives_part, lead_part
from supplychain_cli.account.objectives import (
    against_today,
    change_cells,
    extremes,
    objective_table,
)
from supplychain_cli.account.proof import answers_of, effort_of
from supplychain_cli.account.style import LIST_WIDTH, Style
from supplychain_cli.case.places.coordinates import credit_of
from supplychain_cli.decide.certainty import certainty_of
from supplychain_cli.decide.designs import chooses_more_than_sites
from supplychain_cli.decide.run_facts import RunFacts
from supplychain_cli.decide.views import View, front_view
from supplychain_cli.printable import cut
from supplychain_cli.runs.candidates import proof_scope
from supplychain_cli.runs.formats import counted
from supplychain_cli.runs.read import Run

SETS_SHOWN = 6
FEWEST_SETS = 2
LONGEST_UNIT = 20  # that leaves the figures room in the same table
COMPARING_LINES = 11  # for the objectives and the alternatives, so that all fits a screen
STATUS = {
    "optimal": "Proven optimal",
    "complete": "The front is proven complete",
    "finished": "Finished",
    "time_limit": "Stopped at the time limit",
    "interrupted": "Interrupted",
}


def summary_account(run: Run) -> Document:
    view = front_view(RunFacts(run), priced=False)
    style = Style(run.case)
    lead = view["front"][view["lead"]["plan"] - 1]
    status = STATUS[view["status"]]
    if view["status"] in ("optimal", "complete"):
        status += proof_scope(run.case)
    # For a front, so that the notes on its bound are not taken for a doubt about the plan.
    plan, *front = answers_of(certainty_of(run, lead["plan"]))
    return [
        [
            f"{cut(run.case.name, 50)}: {counted(view['plans'], 'verified plan')}",
            f"{status} ({effort_of(run)}).",
        ],
        lead_part(view, style),
        [_objectives(view, lead)],
        _against_today(view, lead, style) if view["baseline"] else [],
        alternatives_part(view["lead"], style, COMPARING_LINES - len(run.case.objectives)),
        _designs(view, lead, style),
        [f"{plan} {front[0].headline}" if front else "", *run.record["notes"]],
        [credit_of(run.case) or ""],
        [
            Verbatim(f"Written to {run.folder}"),
            Item("  front.csv   ", "one row per plan"),
            Item("  summary.md  ", "each objective's statistics"),
            Item("  plans/      ", "every plan's sites, flows, stocks, repairs and promises"),
            Item("  baseline/   ", "today's network, as a run of its own")
            if view["baseline"]
            else "",
        ],
    ]


def _objectives(view: View, lead: View) -> TextTable:
    own = f"Plan {lead['plan']}" if view["plans"] > 1 else "Value"
    table = objective_table(view, extremes(view) | {own: lead})
    units = view["units"]
    rows = [[name, *row[1:], units[name]] for name, row in zip(units, table.rows, strict=True)]
    if max(map(len, units.values())) > LONGEST_UNIT:
        note = "; ".join(f"{name}: {unit}" for name, unit in units.items() if unit)
        return TextTable(table.columns, [row[:-1] for row in rows], note=f"Units: {note}")
    columns = [*table.columns, "Unit" if any(units.values()) else ""]
    return TextTable(columns, rows, words=(0, len(table.columns)))


def _against_today(view: View, lead: View, style: Style) -> Part:
    columns = ["Against today", "Today", f"Plan {lead['plan']}", ""]
    rows = [
        [name, *change_cells(view, lead, style.case.objective(name))] for name in view["objectives"]
    ]
    if view["plans"] > 1:
        columns.append("At best")
        for row, (name, span) in zip(rows, view["ranges"].items(), strict=True):
            row.append(against_today(view, style.case.objective(name), span["best"]))
    opened = style.short_names([style.case.sites.name[site] for site in style.case.baseline])
    return [TextTable(columns, rows), Item("Open today: ", opened), *view["baseline_doubts"]]


def _designs(view: View, lead: View, style: Style) -> Part:
    detailed = chooses_more_than_sites(style.case)
    if not detailed and not style.case.sites.optional.any():
        return []
    designs = view["designs"]
    title = "Chosen" if detailed else "Optional sites opened"
    width = 2 * LIST_WIDTH if detailed else LIST_WIDTH
    if len(designs) == 1:
        return [Item(f"{title}: ", style.short_names(designs[0]["choices"], width))]
    part: Part = [f"{title}, in {len(designs):,} distinct sets:"]
    if shared := shared_by([design["choices"] for design in designs]):
        part.append(Item(f"{'every plan':>13}  ", style.short_names(shared, width)))
    # Where many objectives crowd the screen, the sets give way to the alternatives.
    room = max(COMPARING_LINES - len(style.case.objectives), 0)
    shown = leading_designs(view, min(SETS_SHOWN, FEWEST_SETS + room))
    for design in shown:
        text = beyond(shared, design["choices"], style)
        if design["design"] == lead["design"]:
            text += f" (as in plan {lead['plan']})"
        part.append(Item(f"{counted(len(design['plans']), 'plan'):>13}  ", text))
    if others := len(designs) - len(shown):
        rest = view["plans"] - sum(len(design["plans"]) for design in shown)
        part.append(Item(f"{counted(rest, 'plan'):>13}  ", f"in {counted(others, 'other set')}"))
    return part
