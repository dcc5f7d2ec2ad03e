"""`stress` as text."""

from supplychain_cli.cli.text import parts
from supplychain_cli.cli.text.defending import percent, quantity_unit, sentences, shown, title
from supplychain_cli.cli.text.layout import joined, signed, wrapped
from supplychain_cli.decide.defend.samples import Samples
from supplychain_cli.decide.defend.stress import Loss, Stress
from supplychain_cli.model.case import Case
from supplychain_cli.report import harm
from supplychain_cli.runs.formats import column, counted, decimals_for, labelled, number, unit_of

LOSSES_TOLD = 5
_QUANTILES = {"p5": "Low (5%)", "p50": "Median", "mean": "Mean", "p95": "High (95%)"}


def stress_lines(result: Stress, case: Case, everything: bool) -> list[str]:
    rows, money = shown(result.sites, everything), unit_of("cost", case)
    heading = title(case, result.plan, ", with each open site lost in turn")
    heading += wrapped(
        "A site is lost with its stock for the whole horizon, and is still paid for. With none "
        f"lost, the cost is {number(result.cost)} {money}".strip()
        + f" and {number(result.unmet)} {quantity_unit(case)} go unmet" * bool(result.unmet)
        + "."
    )
    findings = harm.loss_sentences(result, case, None if everything else LOSSES_TOLD)
    return joined(
        heading,
        *map(wrapped, findings),
        _table(result, case, list(rows)) + parts.left_out(len(result.sites) - len(rows), "site"),
        wrapped(" ".join(harm.stress_remarks(result))) if rows else [],
        _sample_lines(result.samples, result, case) if result.samples else [],
        sentences(result.notes),
    )


def _table(result: Stress, case: Case, losses: list[Loss]) -> list[str]:
    def lasts(row: Loss) -> str:
        periods = row.time_to_survive
        return "to the end" if periods is None else counted(periods, "period")

    def steps(values: list[float]) -> list[str]:
        decimals = decimals_for([max(map(abs, values))])
        return [
            harm.NO_GAIN if harm.looks_better(row, value) else signed(value, decimals)
            for row, value in zip(losses, values, strict=True)
        ]

    if not losses:
        return []
    columns = {
        "Site lost": [row.site for row in losses],
        labelled("Unmet", case.units.get("quantity", "")): column([row.unmet for row in losses]),
        "": [percent(row.unmet, result.required) if row.unmet else "" for row in losses],
        harm.lasting_title(result): [lasts(row) for row in losses],
        **harm.loss_columns(result, losses),
        labelled(result.harm.capitalize(), unit_of("cost", case)): steps([x.harm for x in losses]),
    }
    for name in harm.worse_objectives(result):
        unit, factor = harm.unit_of_change(name, case)
        changes = [factor * row.worse_by[name] for row in losses]
        columns[labelled(f"{name} worse by", unit)] = steps(changes)
    return parts.table([list(columns), *zip(*columns.values(), strict=True)])


def _sample_lines(samples: Samples, result: Stress, case: Case) -> list[str]:
    if not samples.count:
        return []
    lines = wrapped(
        f"Random demand: {counted(samples.count, 'draw')}, in which each customer's varies by "
        f"{100 * samples.demand_noise:g}% (one standard deviation), partly all together."
    )
    own = {"Today's sites" if result.plan == "today" else "Plan": vars(samples)}
    rows = [["", *_QUANTILES.values()]]
    for name, unit in (("cost", unit_of("cost", case)), ("unmet", case.units.get("quantity", ""))):
        for whose, figures in (
            own | ({"Today's sites": samples.today} if samples.today else {})
        ).items():
            cells = column([figures[name][key] for key in _QUANTILES])
            rows.append([labelled(f"{whose}: {name}", unit), *cells])
    verdict = " ".join(harm.draws_sentences(samples, result.required))
    if samples.ties_today == 1:
        verdict += " Today's sites, also re-routed, do just as well in each."
    elif samples.beats_today is not None:
        verdict += (
            f" The plan beats today's sites, also re-routed, in {samples.beats_today:.1%}: it "
            "leaves less unmet, or as little while it keeps its rules and has a better "
            f"{samples.objective}."
        )
    return [*lines, "", *parts.table(rows), "", *wrapped(verdict)]
