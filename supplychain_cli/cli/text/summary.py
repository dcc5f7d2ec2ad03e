"""What a planner reads when a solve ends, in 80 columns."""

from rich.cells import cell_len

from supplychain_cli.case.places.coordinates import credit_of
from supplychain_cli.cli.text.layout import (
    LIST_WIDTH,
    WIDTH,
    aligned,
    joined,
    listed,
    relative,
    signed,
    wrapped,
)
from supplychain_cli.cli.text.lead import alternative_lines, lead_lines
from supplychain_cli.decide.certainty import certainty_of
from supplychain_cli.decide.designs import chooses_more_than_sites, designs_of
from supplychain_cli.decide.proposal.saving import doubts_of_today
from supplychain_cli.decide.views import lead_view, with_baseline
from supplychain_cli.printable import cut, one_line
from supplychain_cli.report.proof import answers_of
from supplychain_cli.runs.candidates import proof_scope
from supplychain_cli.runs.formats import counted, decimals_for, duration, number, unit_of
from supplychain_cli.runs.front import best_and_worst, sign_of
from supplychain_cli.runs.read import Run

SETS_SHOWN = 6
COMPARING_LINES = 11  # for the objectives and the alternatives, so that all fits a screen
STATUS = {
    "optimal": "Proven optimal",
    "complete": "The front is proven complete",
    "finished": "Finished",
    "time_limit": "Stopped at the time limit",
    "interrupted": "Interrupted",
}


def summary_lines(run: Run) -> list[str]:
    record, count = run.record, run.front.num_rows
    lead = lead_view(with_baseline(run))
    row = lead["plan"] - 1
    work = counted(record["evaluations"], "evaluation")
    if "weightings" in record:
        work = counted(record["weightings"], "weighting")
    elif not record["evaluations"]:
        work = counted(record.get("solves", 0), "MILP")
    effort = f"{record['settings']['algorithm']}, {work}"
    status = STATUS[record["status"]]
    if record["status"] in ("optimal", "complete"):
        status += proof_scope(run.case)
    credit = credit_of(run.case)
    sections = [
        wrapped(f"{cut(run.case.name, 50)}: {counted(count, 'verified plan')}")
        + wrapped(f"{status} ({effort}, {duration(record['timings']['total'])})."),
        lead_lines(lead, count),
        _objectives(run, row),
        _against_today(run, row),
        alternative_lines(lead, room=COMPARING_LINES - len(run.case.objectives)),
        _designs(run, row),
        _sure(run, row) + [line for note in record["notes"] for line in wrapped(note)],
        [credit] if credit else [],
        # A path stays whole, however long, so that it can be copied.
        [
            f"Written to {run.folder}",
            "  front.csv   one row per plan",
            "  summary.md  each objective's statistics",
            "  plans/      every plan's sites, flows, stocks, repairs and promises",
            *["  baseline/   today's network, as a run of its own"] * bool(_today(run)),
        ],
    ]
    return joined(*sections)


def _sure(run: Run, lead: int) -> list[str]:
    """For a front, so that the notes on its bound are not taken for a doubt about the plan."""
    plan, *front = answers_of(certainty_of(run, lead + 1))
    return wrapped(f"{plan} {front[0].headline}") if front else []


def _objectives(run: Run, lead: int) -> list[str]:
    several = run.front.num_rows > 1
    rows = [["Objective", *(["Best", "Worst", f"Plan {lead + 1}"] if several else ["Value"])]]
    units = ["Unit"]
    for name, column in zip(run.case.objectives, run.values.T, strict=True):
        ends = best_and_worst(column, sign_of(run.case, name))
        figures = [*ends, column[lead]] if several else ends[:1]
        rows.append([name, *(number(figure, decimals_for(figures)) for figure in figures)])
        units.append(one_line(unit_of(name, run.case)))
    if not any(units[1:]):
        units[0] = ""
    lines = aligned(rows)
    with_units = [f"{line}  {unit}".rstrip() for line, unit in zip(lines, units, strict=True)]
    if max(map(cell_len, with_units)) <= WIDTH:
        lines = with_units
    else:
        pairs = zip(run.case.objectives, units[1:], strict=True)
        lines += wrapped("; ".join(f"{name}: {unit}" for name, unit in pairs if unit), "Units  ")
    return lines


def _today(run: Run) -> dict[str, float]:
    return dict(run.record.get("baseline", {}).get("values", {}))


def _against_today(run: Run, lead: int) -> list[str]:
    if not (today := _today(run)):
        return []
    several = run.front.num_rows > 1
    rows = [["Against today", "Today", f"Plan {lead + 1}", "", *["At best"] * several]]
    for name, column in zip(run.case.objectives, run.values.T, strict=True):
        now, best = today[name], best_and_worst(column, sign_of(run.case, name))[0]
        decimals = decimals_for([now, *column])
        step = signed(column[lead] - now, decimals)
        at_best = relative(name, best, now) or signed(best - now, decimals)
        cells = [number(now, decimals), step, relative(name, column[lead], now)]
        rows.append([name, *cells, *[at_best] * several])
    lines = [line.rstrip() for line in aligned(rows)]
    lines += wrapped(listed([run.case.sites.name[s] for s in run.case.baseline]), "Open today: ")
    return lines + [line for doubt in doubts_of_today(run) for line in wrapped(doubt)]


def _designs(run: Run, lead: int) -> list[str]:
    detailed = chooses_more_than_sites(run.case)
    if not detailed and not run.case.sites.optional.any():
        return []
    designs, title = designs_of(run), "Chosen" if detailed else "Optional sites opened"
    width = LIST_WIDTH * (2 if detailed else 1)
    if len(designs) == 1:
        return wrapped(listed(designs[0].choices, width), f"{title}: ")
    shared = [site for site in designs[0].choices if all(site in d.choices for d in designs)]
    shown, marked = designs[:SETS_SHOWN], next(d for d in designs if lead in d.rows)
    if marked not in shown:
        shown[-1] = marked
    lines = [f"{title}, in {len(designs):,} distinct sets:"]
    if shared:
        lines += wrapped(listed(shared, width), f"{'every plan':>13}  ")
    for design in shown:
        own = [site for site in design.choices if site not in shared]
        text = (
            listed(own, width) if not shared else f"+ {listed(own, width)}" if own else "no others"
        )
        mark = f" (as in plan {lead + 1})" if design is marked else ""
        lines += wrapped(text + mark, f"{counted(len(design.rows), 'plan'):>13}  ")
    if others := len(designs) - len(shown):
        rest = run.front.num_rows - sum(len(design.rows) for design in shown)
        lines.append(f"{counted(rest, 'plan'):>13}  in {counted(others, 'other set')}")
    return lines
