"""What the components find wrong with their fields, reported at the rows that give these."""

import numpy as np

from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.model.case import Case
from supplychain_cli.model.components import misfits_of


def report_misfits(case: Case, nodes: Nodes, lanes: ListedLanes) -> None:
    """For a case with no other error, since a row that is lost would make more things misfit."""
    tables = {"sites": nodes.sites, "customers": nodes.customers, "lanes": lanes.values}
    for misfit in misfits_of(case):
        table, field = misfit.path.split(".")
        things = misfit.things
        if table == "lanes":
            things = np.zeros(len(lanes.origin), bool)
            things[lanes.in_case] = misfit.things
        report = tables[table].reject_each if misfit.is_error else tables[table].warn
        report(things, field, misfit.message, misfit.fix)
