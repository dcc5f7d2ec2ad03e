"""What the opposite with each site would cost, and what each full capacity is worth."""

from supplychain_cli.account.amounts import Scale, few, joined, sentences, signed
from supplychain_cli.account.document import Document, TextTable
from supplychain_cli.account.lead import moves_text
from supplychain_cli.account.style import Style
from supplychain_cli.decide.defend.bottlenecks import Bottleneck
from supplychain_cli.decide.defend.why import Reason, Why
from supplychain_cli.runs.formats import labelled, unit_of

_LIMITS = {"max_rate": "most that it can supply", "max_flow": "most that it can carry"}


def why_account(result: Why, style: Style) -> Document:
    return [*_opposites(result, style), *_bottlenecks(result, style), [*result.notes]]


def _opposites(result: Why, style: Style) -> Document:
    if not result.sites:
        return [["No site is a choice in this case."]]
    name = result.objective
    premise = "The best plan that does the opposite with each site"
    if others := [
        style.label(key)
        for key in result.values
        if key != name and style.case.objective(key).linear
    ]:
        premise += f", and no worse in {' or '.join(others)} where that is possible"
    scale = style.scale([reason.extra or 0.0 for reason in result.sites])
    title = "Extra cost" if style.is_cost(name) else f"{style.label(name)} worse by"
    columns = [
        "Instead",
        labelled(title, scale.unit(unit_of(name, style.case))),
        "",
        "What else changes",
    ]
    rows = [_opposite(reason, result, scale, style) for reason in result.sites]
    notes = [f"Costs are {style.for_horizon}."] if style.is_cost(name) else []
    notes.append(style.discounted([name]))
    if any((reason.extra or 0) < 0 and not reason.worse_in for reason in result.sites):
        notes.append(f"A figure below 0 is a plan with a better {style.label(name)} than this one.")
    table = TextTable(
        columns,
        rows,
        note=sentences(*notes),
        remarks=1,
        shown=40,
        noun="site",
        caption="The opposite with each site",
    )
    return [[f"{premise}. The closest call comes first."], [table]]


def _opposite(reason: Reason, result: Why, scale: Scale, style: Style) -> list[str]:
    action = f"{'Close' if reason.open else 'Open'} {reason.site}"
    if reason.extra is None and reason.proven:
        return [action, "impossible", "", "no such plan meets the case's demand, limits and rules"]
    if reason.extra is None:
        return [action, "not finished", "", ""]
    remarks = []
    if reason.opens or reason.closes:
        moves = {"open": [*reason.opens], "close": [*reason.closes]}
        remarks.append(f"also {moves_text(moves, style)}")
    if reason.worse_in:
        remarks.append(f"worse in {joined(map(style.label, reason.worse_in))}")
    if not reason.proven and reason.at_least is None:
        remarks.append("not proven")
    elif not reason.proven:
        remarks.append(f"not proven: it may be as low as {scale.change(reason.at_least or 0.0)}")
    remarks[1:] = [text[0].upper() + text[1:] for text in remarks[1:]]
    base = abs(result.values[result.objective])
    part = f"{signed(100 * reason.extra / base, 2)}%" if base else ""
    return [action, scale.change(reason.extra), part, ". ".join(remarks)]


def _bottlenecks(result: Why, style: Style) -> Document:
    if not result.bottlenecks:
        return [["No capacity binds."]] if result.proven else []
    name = result.objective
    scale = style.scale([row.worth or 0.0 for row in result.bottlenecks])
    gain = (
        "saving, over the whole horizon,"
        if style.is_cost(name)
        else f"improvement in {style.label(name)}"
    )
    premise = f"Each is worth the {gain} from one more unit of it in every period."
    columns = ["Bottleneck", "Full", labelled("Worth", scale.unit(unit_of(name, style.case)))]
    rows = [_bottleneck(row, scale, style) for row in result.bottlenecks]
    note = ""
    if style.discounted([name]):
        columns[2:] = [columns[2].replace("Worth", "Present value"), "Undiscounted"]
        note = f"A present value is discounted at {style.discount_rate}."
    table = TextTable(
        columns,
        [row[: len(columns)] for row in rows],
        note=note,
        shown=10,
        noun="bottleneck",
        caption="Capacity that is used in full",
    )
    return [[f"These capacities are used in full. {premise}"], [table]]


def _bottleneck(row: Bottleneck, scale: Scale, style: Style) -> list[str]:
    limit = _LIMITS.get(row.field, row.field) if style.rounds else row.field
    if row.product and len(style.case.products) > 1:
        limit += f" of {row.product}"
    when = (
        "always"
        if len(row.periods) == len(style.case.periods)
        else few(row.periods, noun="periods", most=4)
    )
    worths = (
        "not finished" if x is None else scale.figure(x) for x in (row.worth, row.undiscounted)
    )
    return [f"{row.site or row.lane}: {limit}", when, *worths]
