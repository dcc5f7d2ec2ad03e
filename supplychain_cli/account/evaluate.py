"""A design under other data, with its goods routed anew."""

from supplychain_cli.account import harm
from supplychain_cli.account.amounts import relative, sentences, signed
from supplychain_cli.account.document import Document, Part, TextTable, Verbatim, table_of
from supplychain_cli.account.style import Style
from supplychain_cli.decide.defend.evaluate import Evaluation
from supplychain_cli.decide.defend.reroute import loss
from supplychain_cli.runs.formats import column, decimals_for, labelled, number, unit_of


def evaluation_account(result: Evaluation, style: Style) -> Document:
    findings: Part = [*harm.harm_sentences(result.effects, style, "The design")]
    if not result.effects.unmet:
        findings.append(f"{harm.demand_met([result.effects]).capitalize()}.")
    by_period = result.unmet_by_period if len(style.case.periods) > 1 else {}
    unmet = [("period", by_period, 12), ("customer", result.unmet_by_customer, 5)]
    tables: Document = [
        [
            table_of(
                (noun.title(), [*amounts]),
                {"Unmet": column([*amounts.values()])},
                shown=most,
                noun=noun,
                indent=2,
            )
        ]
        for noun, amounts, most in unmet
        if amounts and result.effects.unmet
    ]
    return [
        [f"Changes: {'; '.join(result.changes)}"] if result.changes else [],
        findings,
        [_figures(result, style)],
        *tables,
        [*result.notes],
        [Verbatim(f"Written to {result.out}")] if result.out else [],
    ]


def _figures(result: Evaluation, style: Style) -> TextTable:
    case = style.case
    rows = []
    for name in case.objectives:
        before = result.before[name]
        after = result.values[name]
        # A tiny change is no reason for more digits.
        decimals = max(decimals_for([value]) for value in (before, after))
        change = [
            signed(result.change[name], decimals),
            relative(case.objective(name), after, before),
        ]
        if loss(case, name, after, before) < 0 and not result.effects.like_for_like:
            change = [harm.NO_GAIN, ""]
        figures = (number(value, decimals) for value in (before, after))
        rows.append([labelled(name, unit_of(name, case)), *figures, *change])
    remarks = [harm.FROM_SHOWN, style.discounted(case.objectives)]
    if result.changes:
        remarks.append(harm.rerouting_alone(result.objective, result.rerouting_gain, style))
    if result.effects.unmet:
        remarks.append("The figures after are for what the design does deliver.")
    if any(harm.NO_GAIN in row[1:] for row in rows):
        remarks.append(harm.WHY_NO_GAIN)
    return TextTable(["Objective", "Before", "After", "Change", ""], rows, note=sentences(*remarks))
