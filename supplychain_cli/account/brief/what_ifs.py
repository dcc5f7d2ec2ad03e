"""A batch's scenarios side by side, and the sites that they agree on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from supplychain_cli.account.amounts import few, percent, relative, scale_for, sentences
from supplychain_cli.account.brief.objectives import ShownObjective, shown_objectives
from supplychain_cli.account.document import Card, TextTable
from supplychain_cli.account.lead import FULL
from supplychain_cli.account.proof import CUT_SHORT
from supplychain_cli.account.style import Style
from supplychain_cli.decide.designs import site_detail
from supplychain_cli.decide.proposal.cash import Cash
from supplychain_cli.decide.proposal.lead import leading_plan, served_by
from supplychain_cli.decide.run_facts import RunFacts
from supplychain_cli.model.today import open_today
from supplychain_cli.runs.formats import counted, labelled
from supplychain_cli.runs.read import read_run
from supplychain_cli.studies.scenarios import WhatIfRuns

ACROSS = 8  # scenarios that the table of sites has room for as columns


@dataclass(frozen=True)
class WhatIfPlan:
    """A scenario's recommended plan."""

    scenario: str
    run: str
    plan: int
    values: Mapping[str, float]
    objectives: Mapping[str, ShownObjective]
    style: Style
    saving: Cash | None  # where an objective is in money
    served: float
    opened: Mapping[str, str]  # by site, its size and timing
    choices: Sequence[str]  # the sites that are optional or existing
    today: Sequence[str] | None
    caution: str


@dataclass(frozen=True)
class SideBySide:
    """Of one case's scenarios."""

    title: str
    headline: str
    intro: str
    cards: Sequence[Card]
    tables: Sequence[TextTable]
    remarks: Sequence[str]


def side_by_side(case: str, scenarios: Sequence[WhatIfRuns]) -> SideBySide:
    answers = [_best_answer(scenario) for scenario in scenarios if scenario.runs]
    remarks = [f"{each.name} has no plan: {each.error}" for each in scenarios if not each.runs]
    remarks += [f"{each.scenario}: {each.caution}" for each in answers if each.caution]
    if not answers:
        return SideBySide(case, "No scenario has a plan.", "", (), (), remarks)
    count = {
        site: sum(site in answer.opened for answer in answers)
        for answer in answers
        for site in answer.choices
    }
    always, never = ([site for site in count if count[site] == n] for n in (len(answers), 0))
    some = sorted((s for s in count if 0 < count[s] < len(answers)), key=lambda s: -count[s])
    among = counted(len(answers), "scenario")
    if len(answers) < len(scenarios):
        among += " with a plan"
    if not count:
        headline = f"No site is a choice in the {among}."
    elif not some:
        headline = f"The same sites are open in {'all' if answers[1:] else 'the'} {among}."
    elif always:
        verb = "are" if always[1:] else "is"
        headline = f"{few(always, most=8)} {verb} open in all {among}."
    else:
        headline = f"No site that is a choice is open in all {among}."
    intro = sentences(
        f"{few(some)} {'depends' if len(some) == 1 else 'depend'} on the scenario." if some else "",
        "Each scenario was solved afresh, and is shown by its recommended plan.",
    )
    groups = [
        ("Open in all", always),
        ("Open in some", [f"{site} ({count[site]} of {len(answers)})" for site in some]),
        ("Open in none", never),
    ]
    cards = [Card(title, f"{len(sites):,}", note="; ".join(sites)) for title, sites in groups]
    tables = [_figures(answers)]
    if always or some:
        tables.append(_sites(answers, always, some))
    return SideBySide(case, headline, intro, cards if count else [], tables, remarks)


def _best_answer(scenario: WhatIfRuns) -> WhatIfPlan:
    """Of several seeds or algorithms, the one whose leading plan is best in the first objective."""

    def score(answer: WhatIfPlan) -> float:
        name, shown = next(iter(answer.objectives.items()))
        return answer.values[name] * shown.objective.sign

    return min((_answer(scenario.name, folder) for folder in scenario.runs), key=score)


def _answer(scenario: str, folder: Path) -> WhatIfPlan:
    run = read_run(folder)
    case = run.case
    plan = leading_plan(run).plan
    names = case.sites.name
    results = RunFacts(run)
    choices = results.choices[plan - 1]
    values = run.values[plan - 1]
    opened = np.flatnonzero(choices.opened).tolist()
    appraiser = results.appraiser
    cash = appraiser.cash(appraiser.reading(plan)) if appraiser.today else None
    return WhatIfPlan(
        scenario=scenario,
        run=folder.name,
        plan=plan,
        values=dict(zip(case.objectives, values.tolist(), strict=True)),
        objectives=shown_objectives(run),
        style=Style(case, rounds=True),
        saving=cash if cash and cash.objective else None,
        served=float(served_by(run)[plan - 1]),
        opened={names[n]: site_detail(case, choices, n) for n in opened},
        choices=[names[n] for n in np.flatnonzero(case.sites.optional | case.sites.closed)],
        today=[names[n] for n in np.flatnonzero(open_today(case))] if case.baseline else None,
        caution=CUT_SHORT.get(run.record["status"], ""),
    )


def _figures(answers: Sequence[WhatIfPlan]) -> TextTable:
    columns = {"Scenario": [answer.scenario for answer in answers]}
    for name, shown in {k: m for a in answers for k, m in a.objectives.items()}.items():
        # A scenario may have other units or another horizon, and then each gets its own column.
        units = [_unit(answer, name) for answer in answers]
        for unit in dict.fromkeys(unit for unit in units if unit is not None):
            own = [
                a.values[name] if u == unit else None for a, u in zip(answers, units, strict=True)
            ]
            scale = scale_for((value * shown.scale for value in own if value is not None), 4)
            columns[labelled(shown.objective.label, scale.unit(unit))] = [
                "-"
                if value is None
                else scale.figure(value * shown.scale) + _against(shown, value, own[0])
                for value in own
            ]
    if any(a.served < FULL for a in answers) and "service" not in answers[0].values:
        columns["Demand met"] = [percent(answer.served) for answer in answers]
    if any(answer.saving for answer in answers):
        columns["Gain against today's network"] = [_gain(answer) for answer in answers]
    columns["Sites open"] = [f"{len(answer.opened):,}" for answer in answers]
    columns["Plan and run"] = [f"{answer.plan} in {answer.run}" for answer in answers]
    notes = [f"In brackets is the change from {answers[0].scenario}."] if answers[1:] else []
    if any(answer.saving for answer in answers):
        notes.append(
            "Today's network is costed under each scenario too, "
            "and a dash means that it has no plan."
        )
    note = sentences(*notes)
    rows = list(zip(*columns.values(), strict=True))
    return TextTable(list(columns), rows, "Side by side", note, (0, len(columns) - 1), shown=40)


def _unit(answer: WhatIfPlan, name: str) -> str | None:
    if name not in answer.objectives:
        return None
    return sentences(answer.objectives[name].unit, answer.style.span_of(name))


def _against(shown: ShownObjective, value: float, first: float | None) -> str:
    if first is None or abs(value - first) <= shown.noise:
        return ""
    if first <= 0 and not shown.objective.is_share:
        return ""
    return f" ({relative(shown.objective, value, first)})"


def _gain(answer: WhatIfPlan) -> str:
    if not (saving := answer.saving):
        return "-"
    amount = saving.saving / (saving.years or 1)
    when = "a year" if saving.years else answer.style.horizon
    share = f" ({percent(saving.share)})" if saving.share else ""
    once = f", before {answer.style.amount(saving.one_off)} once" if saving.one_off > 0 else ""
    return f"{answer.style.amount(amount)} {when}{share}{once}"


def _sites(answers: Sequence[WhatIfPlan], always: Sequence[str], some: Sequence[str]) -> TextTable:
    today = answers[0].today
    sides = [("Today", dict.fromkeys(today, ""))] if today is not None else []
    sides += [(answer.scenario, dict(answer.opened)) for answer in answers]
    closing = [s for s in today or () if s in answers[0].choices and s not in (*always, *some)]
    sites = [*always, *some, *closing]

    def mark(opened: Mapping[str, str], site: str) -> str:
        return f"● {opened[site]}".strip() if site in opened else "·"

    cells = [["Site", *(name for name, _ in sides)]]
    cells += [[site, *(mark(opened, site) for _, opened in sides)] for site in sites]
    if len(sides) > max(ACROSS, len(sites)):
        cells = [list(row) for row in zip(*cells, strict=True)]
        cells[0][0] = "Scenario"
    note = "A dot marks an open site. Sites that are given, or open nowhere, are left out."
    return TextTable(
        cells[0], cells[1:], "Which sites are open", note, range(len(cells[0])), shown=60
    )
