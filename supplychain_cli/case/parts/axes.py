"""The products, periods and scenarios along which values vary."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from supplychain_cli.case.input_limits import PERIODS, PRODUCTS, SCENARIOS, STATES
from supplychain_cli.case.schema import Document
from supplychain_cli.model.arrays import Bools, Ints
from supplychain_cli.model.case import Period, Scenario, Stage
from supplychain_cli.model.states import scenario_tree
from supplychain_cli.tables.findings import figure, suggest

PROBABILITY_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Axes:
    products: tuple[str, ...]
    periods: tuple[Period, ...]
    scenarios: tuple[Scenario, ...]
    stages: tuple[Stage, ...]

    def names(self, axis: str) -> tuple[str, ...]:
        if axis == "product":
            return self.products
        return tuple(row.name for row in (self.periods if axis == "period" else self.scenarios))

    def stages_of(self, period: int, scenario: int) -> Bools:
        """The stages that a period and a scenario name; -1 stands for each."""
        periods, scenarios = self._stage_owners
        return ((periods == period) | (period == -1)) & ((scenarios == scenario) | (scenario == -1))

    @cached_property
    def _stage_owners(self) -> Ints:
        return np.array([[s.period for s in self.stages], [s.scenario for s in self.stages]])

    def shared_period(self, period: int, scenario: int) -> tuple[str, str]:
        """The message and fix for a period that is not the scenario's own."""
        child = self.scenarios[scenario]
        return (
            f"scenario '{child.name}' shares period '{self.periods[period].name}' with its parent",
            f"Name a period from '{self.periods[child.branches_at].name}' on, or the parent.",
        )


def read_axes(document: Document) -> Axes | None:
    """None where errors leave the axes unknown."""
    if document.broken & {"products", "periods", "scenarios"}:
        return None
    given = document.given
    findings = document.findings
    for key, limit in (("products", PRODUCTS), ("periods", PERIODS), ("scenarios", SCENARIOS)):
        limit.require(len(getattr(given, key)), "the case has", document.place(key), key)
    states = len(given.periods) * len(given.scenarios)
    place = document.place("scenarios")
    STATES.require(states, "the periods and scenarios make", place, "scenarios")
    total = sum(row.probability for row in given.scenarios)
    if given.scenarios and abs(total - 1) > PROBABILITY_TOLERANCE:
        message = f"the probabilities sum to {figure(total)}"
        findings.error(place, "scenarios.probability", message, "Make them sum to 1.")
    known_errors = len(findings.errors)
    require_distinct(document, "products", given.products)
    require_distinct(document, "periods", [row.name for row in given.periods])
    require_distinct(document, "scenarios", [row.name for row in given.scenarios])
    scenarios = [_scenario(document, index) for index in range(len(given.scenarios))]
    for index, scenario in enumerate(scenarios):
        if _descends_from_itself(scenarios, index):
            message = f"scenario '{scenario.name}' descends from itself"
            document.error(("scenarios", index, "parent"), message, "Leave one without a parent.")
    if len(findings.errors) > known_errors:
        return None
    periods = tuple(Period(row.name, row.duration) for row in given.periods)
    stages = scenario_tree(len(periods), scenarios)
    return Axes(tuple(given.products), periods, tuple(scenarios), stages)


def require_distinct(document: Document, key: str, names: Sequence[str]) -> None:
    if not names:
        document.error([key], "the list is empty", "Give at least one.")
    last = {name: index for index, name in enumerate(names)}
    for name, count in Counter(names).items():
        if count > 1:
            document.error((key, last[name]), f"'{name}' is listed twice", "List it once.")


def _scenario(document: Document, index: int) -> Scenario:
    row = document.given.scenarios[index]
    if row.parent is None and row.branches_at is None:
        return Scenario(row.name, row.probability)

    def position(key: str, name: str | None, names: list[str], noun: str) -> int | None:
        path = "scenarios", index, key
        if name is None:
            fix = "Give both parent and branches_at, or neither."
            document.error(path, "the row leaves it out", fix)
        elif name not in names:
            document.error(path, f"there is no {noun} '{name}'", suggest(name, names))
        else:
            return names.index(name)
        return None

    given = document.given
    parent = position("parent", row.parent, [s.name for s in given.scenarios], "scenario")
    period = position("branches_at", row.branches_at, [p.name for p in given.periods], "period")
    return Scenario(row.name, row.probability, parent, period or 0)


def _descends_from_itself(scenarios: Sequence[Scenario], index: int) -> bool:
    ancestor = scenarios[index].parent
    for _ in scenarios:
        if ancestor is None or ancestor == index:
            break
        ancestor = scenarios[ancestor].parent
    return ancestor == index
