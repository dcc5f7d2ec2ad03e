"""The pieces of text that `show` and `pick` share."""

import shlex
from collections.abc import Mapping, Sequence
from itertools import groupby

from rich.cells import cell_len

from supplychain_cli.cli.text.layout import WIDTH, relative, signed, wrapped
from supplychain_cli.decide.prices import caveat
from supplychain_cli.decide.views import View
from supplychain_cli.printable import one_line
from supplychain_cli.report.brief import wording
from supplychain_cli.runs.formats import decimals_for, in_turn, labelled, number

NAMES_SHOWN = 12
GOODS_SHOWN = 3
_LEAST_NAME_WIDTH = 20


def table(rows: Sequence[Sequence[str]], indent: int = 0) -> list[str]:
    """Names on the left and figures on the right, under a header. Nothing is cut.

    A name that does not fit gets a line of its own, and columns that do not fit a second table.
    """
    rows = [[one_line(cell) for cell in row] for row in rows]
    widest, *widths = (max(map(cell_len, column)) for column in zip(*rows, strict=True))
    room, count = WIDTH - indent - min(widest, _LEAST_NAME_WIDTH), 0
    while count < len(widths) and (not count or widths[count] + 2 <= room):
        room, count = room - widths[count] - 2, count + 1
    most = min(widest, _LEAST_NAME_WIDTH) + room
    first = max((size for row in rows if (size := cell_len(row[0])) <= most), default=0)
    lines: list[str] = []
    for name, *cells in rows:
        if cell_len(name) > first:
            lines, name = lines + wrapped(name, " " * indent), ""
        figures = (" " * (widths[k] + 2 - cell_len(cells[k])) + cells[k] for k in range(count))
        gap = " " * (first - cell_len(name))
        lines.append(f"{' ' * indent}{name}{gap}{''.join(figures)}".rstrip())
    if count < len(widths):
        lines += ["", *table([[row[0], *row[1 + count :]] for row in rows], indent)]
    return lines


def left_out(count: int, noun: str, indent: int = 0) -> list[str]:
    text = f"... and {count:,} more {noun}{'s' * (count > 1)}; --all lists them."
    return [" " * indent + text] if count > 0 else []


def names(listed: Sequence[str], everything: bool = False) -> str:
    """Joined as in front.csv, since a name may hold a comma."""
    rest = 0 if everything else len(listed) - NAMES_SHOWN
    if rest > 1:
        return f"{'; '.join(listed[:NAMES_SHOWN])} and {rest:,} more"
    return "; ".join(listed) or "none"


def decimals_of(view: View, name: str) -> int:
    span = view["ranges"][name]
    # The ends may be whole numbers where the plans between them are not.
    return decimals_for([span["min"], span["max"], *(p[name] for p in view.get("front", [view]))])


def against_today(view: View, name: str, value: float) -> str:
    """As a share of today's value, or the difference itself where that is 0."""
    today = view["baseline"][name]
    return relative(name, value, today) or signed(value - today, decimals_of(view, name))


def objective_table(view: View, columns: Mapping[str, Mapping[str, float]]) -> list[str]:
    rows = [["Objective", *columns]]
    for name in view["objectives"]:
        figures = (number(values[name], decimals_of(view, name)) for values in columns.values())
        rows.append([labelled(name, view["units"][name]), *figures])
    return table(rows)


def extremes(view: View) -> dict[str, dict[str, float]]:
    """The front's best and worst values as columns, unless all its plans are alike."""
    best, worst = (
        {name: span[end] for name, span in view["ranges"].items()} for end in ("best", "worst")
    )
    return {} if best == worst else {"Best": best, "Worst": worst}


def site_changes(view: View, everything: bool) -> str:
    changes = [f"{verb}s {names(things, everything)}" for verb, things in view["moves"].items()]
    return in_turn(changes) or "the same sites"


def baseline_notes(view: View) -> list[str]:
    text = view["baseline_finding"] or " ".join(view["baseline_doubts"])
    return wrapped(text) if text else []


def style_of(view: View) -> wording.Style:
    return wording.Style(view["case_units"], _figure)


def _figure(value: float) -> str:
    """Without decimals that are only a solver's rounding."""
    return number(float(f"{value:.10g}"))


def saving_lines(view: View, subject: str) -> list[str]:
    """Such as "Plan 3 saves 120,000 EUR a year (4.1%) against today", and all that it takes."""
    if not (cash := view["cash"]):
        return []
    style, lines = style_of(view), []
    if cash["objective"]:
        saving = f"{wording.saving_text(cash, subject, style)}."
        lines = wrapped(f"{saving} {wording.extent_text(cash, style)}") + _split(view)
    texts = [wording.one_off_text(cash, style)]
    if cash["objective"] or cash["one_off"]:
        texts += [wording.revenue_text(cash, style), wording.present_value_text(cash, style)]
    return lines + [line for text in texts if text for line in wrapped(text)]


def _split(view: View) -> list[str]:
    cash = view["cash"]
    if cash["from_rerouting"] is None:
        return []
    if cash["from_sites"] == 0 and not view["moves"]:
        return ["All of it comes from re-routing today's sites."] if cash["saving"] else []
    rest = "changing the sites" if view["moves"] else "meeting other objectives and constraints"
    steps = {"re-routing today's sites": cash["from_rerouting"], rest: cash["from_sites"]}
    years = cash["years"] or 1
    decimals = decimals_for([float(f"{cash['saving'] / years:.10g}")])
    figures = {how: number(step / years, decimals) for how, step in steps.items()}
    width = max(map(len, figures.values()))
    gained = "saved" if cash["objective"] == "cost" else "gained"
    return [f"  {figure:>{width}} {gained} by {how}" for how, figure in figures.items()]


def worse_lines(view: View) -> list[str]:
    text = wording.worse_text(view["worse"], style_of(view))
    return wrapped(text) if text else []


def caution_lines(view: View, everything: bool = False) -> list[str]:
    """What the plan's figures would hide: discounting, and goods that no delivery needs."""
    style, goods = style_of(view), view["needless_goods"]
    shown = goods if everything else goods[:GOODS_SHOWN]
    texts = [wording.discounted_text(view["discounted"], view["discount_rate"], style)]
    texts += [wording.needless_text(each, style) for each in shown]
    if rest := len(goods) - len(shown):
        texts.append(f"... and {rest:,} more like these; show --all lists them.")
    return [line for text in texts if text for line in wrapped(text)]


def today_lines(view: View, everything: bool = False) -> list[str]:
    if not view["baseline"] or view["plan"] == "today":
        return baseline_notes(view) + caution_lines(view, everything)
    rows = [["Against today", "Today", "Change", ""]]
    for name in view["objectives"]:
        decimals, today = decimals_of(view, name), view["baseline"][name]
        step = signed(view["change"][name], decimals)
        rows.append([name, number(today, decimals), step, relative(name, view[name], today)])
    lines = table(rows) + wrapped(site_changes(view, everything), "Sites: ")
    lines += saving_lines(view, "It") + worse_lines(view)
    return lines + baseline_notes(view) + caution_lines(view, everything)


def price_lines(view: View, own: int | str | None) -> list[str]:
    """`own` is what the prices call the plan itself."""

    def called(plan: int | str | None) -> str:
        return "this plan" if plan == own else "today" if plan == "today" else f"plan {plan}"

    lines = []
    for (start, end), group in groupby(view["prices"], lambda price: (price["from"], price["to"])):
        prices = list(group)
        gained = [price["gained"] for price in prices]
        better = [name for name in prices[0]["also_better"] if name not in gained]
        lines.append(f"  From {called(start)} to {called(end)}:")
        for price in prices:
            lines += wrapped(f"{number(price['value'])} {price['unit']}", "    ")
        remarks = ["each is charged the whole amount"] * (len(prices) > 1)
        remarks += filter(None, [caveat(better, prices[0]["also_worse"])])
        lines += wrapped(f"({'; '.join(remarks)})", "    ") if remarks else []
    return ["Price of trade-offs", *lines] if lines else []


def command(*words: object) -> str:
    """One that can be copied, so it is never wrapped."""
    return one_line(shlex.join(["supplychain", *map(str, words)]))
