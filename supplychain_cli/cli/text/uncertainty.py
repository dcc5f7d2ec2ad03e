"""`uncertainty` as text."""

from supplychain_cli.cli.text import parts
from supplychain_cli.cli.text.defending import percent, sentences, shown
from supplychain_cli.cli.text.layout import joined, wrapped
from supplychain_cli.decide.defend.uncertainty import Chosen, Uncertainty
from supplychain_cli.model.case import Case
from supplychain_cli.report.harm import MOST_NAMED, harm_sentences
from supplychain_cli.runs.formats import column, labelled, number, share, unit_of


def uncertainty_lines(result: Uncertainty, case: Case, everything: bool) -> list[str]:
    name, mean = result.objective, result.mean_design
    failure = []
    if mean and mean.effects:
        most = None if everything else MOST_NAMED
        failure = harm_sentences(mean.effects, case, "The design for the mean data", most)
    figures = {
        "Designed for the mean data, then re-routed": mean.value if mean and not failure else None,
        "Designed for all that may happen": result.optimum,
        "Designed with the outcome known in advance": result.foreseen,
    }
    cells = column(list(figures.values()))
    if failure:
        cells[0] = "fails"
        failure.append(f"So its {name} cannot be compared (no VSS).")
    rows = zip(figures, cells, strict=True)
    designs = wrapped(_design(result.design, everything), "For all that may happen: ")
    designs += wrapped(_design(mean, everything), "For the mean data:       ") if mean else []
    return joined(
        wrapped(f"{case.name}: what uncertainty does to {name}"),
        sentences(failure),
        parts.table([["", labelled(f"Expected {name}", unit_of(name, case))], *rows]),
        sentences(_findings(result, case)),
        designs,
        _outcomes(result, case, everything),
        sentences(result.notes),
    )


def _findings(result: Uncertainty, case: Case) -> list[str]:
    def amount(value: float) -> str:
        text = f"{number(value)} {unit_of(result.objective, case)}".strip()
        return (
            f"{text}, or {percent(value, abs(result.optimum))}"
            if value and result.optimum
            else text
        )

    texts = []
    if result.vss is not None:
        texts.append(f"Planning for the uncertainty is worth {amount(result.vss)} (VSS).")
    if result.evpi is not None:
        texts.append(f"A perfect forecast would be worth a further {amount(result.evpi)} (EVPI).")
    return texts


def _design(design: Chosen, everything: bool) -> str:
    added = [f"{number(x)} more capacity at {site}" for site, x in design.added_capacity.items()]
    added += [f"{number(design.added_recovery)} more recovery"] * bool(design.added_recovery)
    return parts.names([*design.choices, *added], everything)


def _outcomes(result: Uncertainty, case: Case, everything: bool) -> list[str]:
    if len(result.outcomes) < 2:
        return []
    outcomes = shown(result.outcomes, everything)
    rows = [["Outcome", "Probability", "Best if known"]]
    for own, best in zip(outcomes, column([own.optimum for own in outcomes]), strict=True):
        names = [own.scenario] * (len(case.scenarios) > 1)
        names += [own.disruption or "no disruption"] * bool(case.disruptions)
        rows.append([", ".join(names), share(own.probability), best])
    return parts.table(rows) + parts.left_out(len(result.outcomes) - len(outcomes), "outcome")
