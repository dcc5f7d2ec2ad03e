"""One feasible plan from HiGHS, for a case so tight that no genome could be routed."""

import numpy as np

from supplychain_cli.errors import InfeasibleError, NoPlanError
from supplychain_cli.milp.columns import columns_of
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.program import program_of
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.job import Job


def feasible_plan(job: Job) -> Plan:
    if not job.stop.due():
        columns = columns_of(job.network)
        whole = program_of(columns, "plain")
        result = Highs(whole.matrix, whole.lower, whole.upper, whole.integers).solve(job.stop)
        if result.status == "infeasible":
            raise infeasible(job)
        if result.values is not None:
            # A MILP's solution may leak a little through a closed site; an LP's cannot.
            fixed = program_of(columns, "fixed")
            bounds = fixed.bounds_for(result.values[columns.binaries] > 0.5)
            result = Highs(fixed.matrix, *bounds, np.zeros(0, int)).solve(job.stop)
            if result.values is not None:
                return fixed.plan(np.clip(result.values, *bounds))
    raise NoPlanError("No feasible plan was found before the stop. Allow more time.")


def infeasible(job: Job) -> InfeasibleError:
    """The error to raise once HiGHS has proven that the case has no plan."""
    return InfeasibleError("the case has no feasible plan")
