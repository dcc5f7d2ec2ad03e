"""The states, worked out afresh by following each scenario through the periods."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case


@dataclass(frozen=True, eq=False)
class Tree:
    """One entry per state, parents before their children."""

    number: Ints  # by (period, scenario, 1 + disruption); -1 where there is no such state
    label: tuple[str, ...]
    stage: Ints  # where the case keeps the state's data
    period: Ints
    event: Ints  # 1 + its disruption, or 0
    parent: Ints
    calm: Bools
    probability: Floats
    calm_probability: Floats
    duration: Floats
    impact: Floats  # (states, sites)
    horizon: float
    paths: Ints  # (outcomes, periods): the states of one scenario with one disruption or none
    path_probability: Floats

    @property
    def weight(self) -> Floats:
        return self.probability * self.duration


def tree_of(case: Case) -> Tree:
    parents: dict[tuple[int, int, int], tuple[int, int, int] | None] = {}
    shares: dict[tuple[int, int], float] = {}
    paths = []
    chances = []
    for followed, scenario in enumerate(case.scenarios):
        owners = [_owner(case, followed, period) for period in range(len(case.periods))]
        for place in enumerate(owners):
            shares[place] = shares.get(place, 0.0) + scenario.probability
        for event, starts in enumerate([0, *(d.starts for d in case.disruptions)]):
            path = [(t, owner, event if t >= starts else 0) for t, owner in enumerate(owners)]
            parents.update(zip(path, [None, *path], strict=False))
            paths.append(path)
            chances.append(scenario.probability * _chance(case, len(case.periods) - 1, event))

    keys = sorted(parents, key=lambda key: (key[2], key[0], key[1]))
    number = np.full((len(case.periods), len(case.scenarios), len(case.disruptions) + 1), -1)
    for state, key in enumerate(keys):
        number[key] = state
    stages = {(stage.period, stage.scenario): n for n, stage in enumerate(case.stages)}
    impacts = [np.zeros(len(case.sites.name)), *(d.impact for d in case.disruptions)]
    return Tree(
        number=number,
        label=tuple(_label(case, *key) for key in keys),
        stage=np.array([stages[t, s] for t, s, _ in keys]),
        period=np.array([t for t, _, _ in keys]),
        event=np.array([event for _, _, event in keys]),
        parent=np.array([-1 if (up := parents[key]) is None else number[up] for key in keys]),
        calm=np.array([event == 0 for _, _, event in keys]),
        probability=np.array([shares[t, s] * _chance(case, t, event) for t, s, event in keys]),
        calm_probability=np.array([shares[t, s] for t, s, _ in keys]),
        duration=np.array([case.periods[t].duration for t, _, _ in keys], float),
        impact=np.array([impacts[event] for _, _, event in keys]),
        horizon=sum(period.duration for period in case.periods),
        paths=np.array([[number[key] for key in path] for path in paths]),
        path_probability=np.array(chances),
    )


def _owner(case: Case, followed: int, period: int) -> int:
    scenario = case.scenarios[followed]
    if scenario.parent is None or period >= scenario.branches_at:
        return followed
    return _owner(case, scenario.parent, period)


def _chance(case: Case, period: int, event: int) -> float:
    if event:
        return case.disruptions[event - 1].probability
    return 1.0 - sum(d.probability for d in case.disruptions if d.starts <= period)


def _label(case: Case, period: int, scenario: int, event: int) -> str:
    parts = [f"period {case.periods[period].name}"]
    if len(case.scenarios) > 1:
        parts.append(f"scenario {case.scenarios[scenario].name}")
    if event:
        parts.append(f"disruption {case.disruptions[event - 1].name}")
    return ", ".join(parts)
