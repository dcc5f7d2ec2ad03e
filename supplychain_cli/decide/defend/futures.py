"""A case with its uncertainty taken out: by averaging it, or by knowing the outcome."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.case import Case, Scenario
from supplychain_cli.model.states import outcomes_of, owner_of, scenario_tree, state_tree


class Future(NamedTuple):
    """One scenario with one disruption or none, over the whole horizon."""

    scenario: int
    disruption: int  # -1 for none
    probability: float


def futures_of(case: Case) -> Iterator[Future]:
    for scenario, disruption, chance, _ in zip(*outcomes_of(case, state_tree(case)), strict=True):
        if chance > 1e-12:
            yield Future(int(scenario), int(disruption), float(chance))


def mean_case(case: Case) -> Case:
    """Each period has the probability-weighted mean of its data, and nothing is disrupted."""
    shares = np.zeros((len(case.periods), len(case.stages)))
    for number, stage in enumerate(case.stages):
        shares[stage.period, number] = stage.probability
    return replace(_mixed(case, shares, "mean"), disruptions=())


def known_case(case: Case, future: Future) -> Case:
    periods = range(len(case.periods))
    path = [(t, owner_of(case.scenarios, future.scenario, t)) for t in periods]
    shares = np.array([[(s.period, s.scenario) == own for s in case.stages] for own in path], float)
    struck = [case.disruptions[future.disruption]] if future.disruption >= 0 else []
    certain = tuple(replace(event, probability=1.0) for event in struck)
    return replace(_mixed(case, shares, case.scenarios[future.scenario].name), disruptions=certain)


def _mixed(case: Case, shares: Floats, name: str) -> Case:
    """One scenario, whose data in each period mix those of the stages in these shares."""
    carries = case.spread(case.lanes.carries)
    scenarios = (Scenario(name, 1.0),)

    def mixed(part: Any, of_lanes: bool = False) -> Any:
        varying = {
            spec.name: _mean(value, shares, carries if of_lanes or "lane" in spec.name else None)
            for spec in fields(part)
            if np.ndim(value := getattr(part, spec.name)) == 3 and len(value) > 1
        }
        if more := getattr(part, "more", None):
            varying["more"] = {
                key: _mean(value, shares, carries if of_lanes else None)
                if value.ndim == 3 and len(value) > 1
                else value
                for key, value in more.items()
            }
        return replace(part, **varying)

    customers = mixed(case.customers)
    if customers.outlet.any():  # a mean with an unlimited demand is unlimited
        customers = replace(customers, demand=customers.demand * ~customers.outlet)
    return replace(
        case,
        scenarios=scenarios,
        stages=scenario_tree(len(case.periods), scenarios),
        sites=mixed(case.sites),
        sizes=case.sizes and mixed(case.sizes),
        customers=customers,
        lanes=mixed(case.lanes, of_lanes=True),
        measures=tuple(map(mixed, case.measures)),
    )


def _mean(field: Any, shares: Floats, carries: Bools | None) -> Any:
    """A lane exists if it does in any of the stages, with the mean of its figures in those."""
    periods = []
    for own in shares:
        values = field[own > 0]
        weights = own[own > 0, None, None]
        if field.dtype == bool:
            periods.append(values.any(axis=0))
            continue
        if carries is not None:
            given = carries[own > 0]
            given = given if field.shape[1] > 1 else given.any(axis=1, keepdims=True)
            weights = weights * (given | ~given.any(axis=0))
        mean = (np.where(weights > 0, values, 0.0) * weights).sum(axis=0) / weights.sum(axis=0)
        periods.append(np.where((values == values[0]).all(axis=0), values[0], mean))
    return np.array(periods)
