"""What planning for the scenarios and disruptions is worth, and what a forecast would be."""

from supplychain_cli.account.document import Document, Item, Part, TextTable, table_of
from supplychain_cli.account.harm import harm_sentences
from supplychain_cli.account.style import Style
from supplychain_cli.decide.defend.uncertainty import Chosen, Uncertainty
from supplychain_cli.runs.formats import column, labelled, number, share, unit_of


def uncertainty_account(result: Uncertainty, style: Style) -> Document:
    name = result.objective
    mean = result.mean_design
    failure: Part = []
    if mean and mean.effects:
        failure += harm_sentences(mean.effects, style, "The design for the mean data")
    figures = {
        "Designed for the mean data, then re-routed": mean.value if mean and not failure else None,
        "Designed for all that may happen": result.optimum,
        "Designed with the outcome known in advance": result.foreseen,
    }
    cells = column(list(figures.values()))
    if failure:
        cells[0] = "fails"
        failure.append(f"So its {name} cannot be compared (no VSS).")
    expected = labelled(f"Expected {name}", unit_of(name, style.case))
    designs = {"For all that may happen: ": result.design, "For the mean data:       ": mean}
    return [
        [f"{style.case.name}: what uncertainty does to {name}"],
        failure,
        [table_of(("", [*figures]), {expected: cells}, note=style.discounted([name]))],
        _findings(result, style),
        [Item(label, _design(design, style)) for label, design in designs.items() if design],
        [_outcomes(result, style)] if len(result.outcomes) > 1 else [],
        [*result.notes],
    ]


def _findings(result: Uncertainty, style: Style) -> Part:
    def amount(value: float) -> str:
        text = style.value(result.objective, value)
        return (
            f"{text}, or {share(value / abs(result.optimum))}" if value and result.optimum else text
        )

    texts: Part = []
    if result.vss is not None:
        texts.append(f"Planning for the uncertainty is worth {amount(result.vss)} (VSS).")
    if result.evpi is not None:
        texts.append(f"A perfect forecast would be worth a further {amount(result.evpi)} (EVPI).")
    return texts


def _design(design: Chosen, style: Style) -> str:
    added = [f"{number(x)} more capacity at {site}" for site, x in design.added_capacity.items()]
    if design.added_recovery:
        added.append(f"{number(design.added_recovery)} more recovery")
    return style.names([*design.choices, *added])


def _outcomes(result: Uncertainty, style: Style) -> TextTable:
    rows = []
    for own, best in zip(
        result.outcomes, column([x.optimum for x in result.outcomes]), strict=True
    ):
        names = [own.scenario] if len(style.case.scenarios) > 1 else []
        if style.case.disruptions:
            names.append(own.disruption or "no disruption")
        rows.append([", ".join(names), share(own.probability), best])
    return TextTable(["Outcome", "Probability", "Best if known"], rows, shown=15, noun="outcome")
