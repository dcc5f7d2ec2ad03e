"""Whether a case has a plan at all: one from HiGHS if it has, and the reason if it has not."""

import numpy as np

from supplychain_cli.control import Progress
from supplychain_cli.errors import InfeasibleError, NoPlanError
from supplychain_cli.milp.explanation import HEADLINE, explanation
from supplychain_cli.milp.fixes import find_fixes
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.job import Job
from supplychain_cli.solvers.oracle import Oracle
from supplychain_cli.solvers.programs import Programs

# The search for fixes is bounded in nodes, but a huge case can take long over a single node.
_EXPLAINING_SECONDS = 60.0


def feasible_plan(job: Job) -> Plan:
    """Any plan, for a case so tight that no genome could be routed."""
    if not job.stop.due():
        # With nothing to minimise, the first plan that HiGHS meets ends its search.
        count = len(job.network.linear)
        programs = Programs(job.network, as_stated=True)
        reply = Oracle(programs, np.ones(count)).minimise(np.zeros(count), job.stop)
        if reply.plan is not None:
            return reply.plan
        if reply.status == "infeasible":
            raise infeasible(job)
    fix = "Allow more time." if job.stop.due() else "The case may be at the very edge of feasible."
    raise NoPlanError(f"no feasible plan was found, and none is proven impossible. {fix}")


def infeasible(job: Job) -> InfeasibleError:
    """The error to raise once HiGHS has proven that the case has no plan."""
    job.observe(Progress("explaining"))
    if fixes := find_fixes(job.network, job.stop.after(_EXPLAINING_SECONDS)):
        return InfeasibleError(explanation(job.network, fixes))
    return InfeasibleError(f"{HEADLINE}. The cause was not found in the time and work allowed.")
