"""`evaluate` as text."""

from supplychain_cli.cli.text import parts
from supplychain_cli.cli.text.defending import sentences, shown, title
from supplychain_cli.cli.text.layout import joined, relative, signed, wrapped
from supplychain_cli.decide.defend.evaluate import Evaluation
from supplychain_cli.decide.defend.reroute import loss
from supplychain_cli.model.case import Case
from supplychain_cli.report import harm
from supplychain_cli.runs.formats import column, decimals_for, labelled, number, unit_of


def evaluation_lines(result: Evaluation, case: Case, everything: bool) -> list[str]:
    heading = title(case, result.plan, f", re-routed for the best {result.objective}")
    if result.changes:
        heading += wrapped("; ".join(result.changes), "Changes: ")
    most = None if everything else harm.MOST_NAMED
    findings = harm.harm_sentences(result.effects, case, "The design", most)
    if not result.effects.unmet:
        findings.append(f"{harm.demand_met([result.effects]).capitalize()}.")
    return joined(
        heading,
        sentences(findings),
        _figures(result, case),
        _unmet(result, case, everything),
        sentences(result.notes),
        [f"Written to {result.out}"] if result.out else [],
    )


def _figures(result: Evaluation, case: Case) -> list[str]:
    rows = [["Objective", "Before", "After", "Change", ""]]
    for name in case.objectives:
        before, after = result.before[name], result.values[name]
        # A tiny change is no reason for more digits.
        decimals = max(decimals_for([value]) for value in (before, after))
        change = [signed(result.change[name], decimals), relative(name, after, before)]
        if loss(case, name, after, before) < 0 and not result.effects.like_for_like:
            change = [harm.NO_GAIN, ""]
        figures = (number(value, decimals) for value in (before, after))
        rows.append([labelled(name, unit_of(name, case)), *figures, *change])
    remarks = [harm.FROM_SHOWN]
    if result.changes:
        remarks += harm.rerouting_alone(result.objective, result.rerouting_gain)
    if result.effects.unmet:
        remarks.append("The figures after are for what the design does deliver.")
    if any(harm.NO_GAIN in row[1:] for row in rows):
        remarks.append(harm.WHY_NO_GAIN)
    return parts.table(rows) + wrapped(" ".join(remarks))


def _unmet(result: Evaluation, case: Case, everything: bool) -> list[str]:
    if not result.effects.unmet:
        return []
    lines: list[str] = []
    for noun, amounts in (
        ("period", result.unmet_by_period),
        ("customer", result.unmet_by_customer),
    ):
        if noun == "customer" or len(case.periods) > 1:
            names = shown(list(amounts), everything, 12 if noun == "period" else 5)
            rows = zip(names, column([amounts[name] for name in names]), strict=True)
            lines += ["", *parts.table([[noun.title(), "Unmet"], *rows], 2)]
            lines += parts.left_out(len(amounts) - len(names), noun, 2)
    return lines[1:]
