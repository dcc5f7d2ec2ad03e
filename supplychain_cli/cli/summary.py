"""What a planner reads when a solve ends, in 80 columns."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.text import Text

from supplychain_cli.cli.console import out
from supplychain_cli.model.senses import SENSES
from supplychain_cli.printable import one_line
from supplychain_cli.runs.formats import counted, decimals_for, duration, number, unit_of
from supplychain_cli.runs.front import balanced_row
from supplychain_cli.runs.read import Run

WIDTH = 80
SETS_SHOWN = 6
LIST_WIDTH = 120  # of one list of sites: about two lines
STATUS = {
    "optimal": "Proven optimal",
    "complete": "The front is proven complete",
    "finished": "Finished",
    "time_limit": "Stopped at the time limit",
    "interrupted": "Interrupted",
}


def summary_lines(run: Run) -> list[str]:
    record, count = run.record, run.front.num_rows
    balanced = balanced_row(run.values, run.case.objectives)
    work = counted(record["evaluations"], "evaluation")
    if not record["evaluations"]:
        work = counted(record.get("solves", 0), "MILP")
    effort = f"{record['settings']['algorithm']}, {work}"
    sections = [
        _wrapped(f"{_cut(run.case.name, 50)}: {counted(count, 'verified plan')}")
        + _wrapped(
            f"{STATUS[record['status']]} ({effort}, {duration(record['timings']['total'])})."
        ),
        _objectives(run, balanced),
        _against_today(run, balanced),
        _designs(run, balanced),
        [line for note in record["notes"] for line in _wrapped(note)],
        # A path stays whole, however long, so that it can be copied.
        [
            f"Written to {run.folder}",
            "  front.csv   one row per plan",
            "  summary.md  each objective's statistics",
            "  plans/      every plan's sites, flows, stocks, repairs and promises",
            *["  baseline/   today's network, as a run of its own"] * bool(_today(run)),
        ],
    ]
    return [line for section in sections if section for line in ("", *section)][1:]


def _objectives(run: Run, balanced: int) -> list[str]:
    several = run.front.num_rows > 1
    rows = [["Objective", *(["Best", "Worst", f"Plan {balanced + 1}"] if several else ["Value"])]]
    units = ["Unit"]
    for name, column in zip(run.case.objectives, run.values.T, strict=True):
        ends = sorted([column.min(), column.max()], reverse=SENSES[name] == "max")
        figures = [*ends, column[balanced]] if several else ends[:1]
        rows.append([name, *(number(figure, decimals_for(figures)) for figure in figures)])
        units.append(one_line(unit_of(name, run.case.units)))
    if not any(units[1:]):
        units[0] = ""
    lines = aligned(rows)
    with_units = [f"{line}  {unit}".rstrip() for line, unit in zip(lines, units, strict=True)]
    if max(map(cell_len, with_units)) <= WIDTH:
        lines = with_units
    else:
        pairs = zip(run.case.objectives, units[1:], strict=True)
        lines += _wrapped("; ".join(f"{name}: {unit}" for name, unit in pairs if unit), "Units  ")
    if several:
        lines += _wrapped(
            f"Plan {balanced + 1} is the balanced plan: "
            "equal weights on objectives scaled to their ranges."
        )
    return lines


def _today(run: Run) -> dict[str, float]:
    return dict(run.record.get("baseline", {}).get("values", {}))


def _against_today(run: Run, balanced: int) -> list[str]:
    if not (today := _today(run)):
        return []
    several = run.front.num_rows > 1
    rows = [["Against today", "Today", f"Plan {balanced + 1}", "", *["At best"] * several]]
    for name, column in zip(run.case.objectives, run.values.T, strict=True):
        now, best = today[name], column.min() if SENSES[name] == "min" else column.max()
        decimals = decimals_for([now, column.min(), column.max()])
        step = signed(column[balanced] - now, decimals)
        at_best = relative(name, best, now) or signed(best - now, decimals)
        cells = [number(now, decimals), step, relative(name, column[balanced], now)]
        rows.append([name, *cells, *[at_best] * several])
    lines = [line.rstrip() for line in aligned(rows)]
    lines += _wrapped(listed([run.case.sites.name[s] for s in run.case.baseline]), "Open today: ")
    if run.record["baseline"]["status"] in ("time_limit", "interrupted"):
        lines += _wrapped("The baseline's search was cut short, so gains may be overstated.")
    return lines


def signed(change: float, decimals: int) -> str:
    return "+" * bool(round(change, decimals) > 0) + number(change, decimals)


def relative(objective: str, value: float, today: float) -> str:
    """A percentage, points for service, and nothing for a change from 0."""
    if objective == "service":
        return f"{signed(100 * (value - today), 1)} pts"
    return f"{signed(100 * (value - today) / abs(today), 1)}%" if today else ""


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for name, *cells in rows
    ]


def _designs(run: Run, balanced: int) -> list[str]:
    sites = run.case.sites
    if not sites.optional.any():
        return []
    opened = run.tables.sites["open"].to_numpy().reshape(-1, len(sites.name)) > 0.5
    designs = [tuple(np.flatnonzero(row & sites.optional).tolist()) for row in opened]
    plans_with = Counter(designs)

    def named(design: Sequence[int]) -> str:
        return listed([sites.name[site] for site in design])

    if len(plans_with) == 1:
        return _wrapped(named(designs[0]), "Optional sites opened: ")
    shared = set(designs[0]).intersection(*plans_with)
    shown = [design for design, _ in plans_with.most_common(SETS_SHOWN)]
    if designs[balanced] not in shown:
        shown[-1] = designs[balanced]
    lines = [f"Optional sites opened, in {len(plans_with):,} distinct sets:"]
    if shared:
        lines += _wrapped(named(sorted(shared)), f"{'every plan':>13}  ")
    for design in shown:
        own = [site for site in design if site not in shared]
        text = named(own) if not shared else f"+ {named(own)}" if own else "no others"
        mark = f" (as in plan {balanced + 1})" if design == designs[balanced] else ""
        lines += _wrapped(text + mark, f"{counted(plans_with[design], 'plan'):>13}  ")
    if others := len(plans_with) - len(shown):
        rest = len(designs) - sum(plans_with[design] for design in shown)
        lines.append(f"{counted(rest, 'plan'):>13}  in {counted(others, 'other set')}")
    return lines


def listed(names: Sequence[str]) -> str:
    """As many names as fit, joined as in front.csv since a name may hold a comma."""
    text = _cut(names[0], LIST_WIDTH) if names else "none"
    for shown, name in enumerate(names[1:], 1):
        if cell_len(text + name) > LIST_WIDTH - 25:
            return f"{text} and {len(names) - shown:,} more"
        text += f"; {name}"
    return text


def _cut(text: str, width: int) -> str:
    return text if cell_len(text) <= width else f"{set_cell_size(text, width - 3)}..."


def _wrapped(text: str, lead: str = "") -> list[str]:
    """The text after a lead, continued under its own beginning."""
    lines = Text(one_line(text)).wrap(out, WIDTH - len(lead), overflow="fold")
    margins = [lead] + [" " * len(lead)] * len(lines)
    return [(margin + line.plain).rstrip() for margin, line in zip(margins, lines, strict=False)]
