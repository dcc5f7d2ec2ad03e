"""Closing the sites that a plan opens and does not use."""

import numpy as np

from supplychain_cli.milp.program import Program
from supplychain_cli.model.arrays import Bools, Ints
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan

_ROUNDING = 1e-9  # in a row of the scaled program


def without_idle_sites(program: Program, plan: Plan) -> Plan:
    """Each is closed if every row still holds and no objective is worse."""
    network = program.columns.network
    case = program.columns.network.case
    for site in np.flatnonzero(_idle(network, plan)).tolist():
        entries = network.entries_of(plan)[:-2]
        entries[_design_entries(network, site)] = 0.0
        closed = network.plan_of(entries)
        before, after = network.scores(network.totals([plan, closed]))
        # What is open today stays so, unless closing it gains something.
        today = case.sites.existing[site] or site in case.baseline
        if (after > before).any() or (today and (after == before).all()):
            continue
        if _excess(program, closed) <= _excess(program, plan) + _ROUNDING:
            plan = closed
    return plan


def _idle(network: Network, plan: Plan) -> Bools:
    case = network.case
    (_, _, lane), _ = plan.entries(network.layout[FLOW.name])
    ends = np.r_[case.lanes.origin[lane], case.lanes.destination[lane]]
    used = np.isin(np.arange(len(case.sites.name)), ends)
    return (plan.block(network.layout[OPEN.name]) > 0) & case.sites.optional & ~used


def _design_entries(network: Network, site: int) -> Ints:
    """Those of the site itself, of its sizes and of its lanes out."""
    found = []
    for decision in network.model.entries:
        if decision.designed and decision.axes:
            axis = decision.axes.split()[-1]
            labels = network.labels(axis)
            if owner := labels.get("site", labels.get("from")):
                terms = network.model[decision]
                found.append(terms.entry[owner[1][terms.at[axis]] == site])
    return np.concatenate(found)


def _excess(program: Program, plan: Plan) -> float:
    values = program.values(plan)
    of_design = program.columns.design_rows.excess(values * program.scale)
    upper = program.bounds_for(program.design_of(plan))[1]
    beyond = np.maximum(values - upper, program.lower - values).max()
    return max(program.matrix.excess(values), of_design, beyond)
