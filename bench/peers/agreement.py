"""Checking that the peers solve the same problem as we do."""

from dataclasses import replace
from importlib.util import find_spec

import numpy as np

from bench.peers.flow_genes import FlowGenes
from supplychain_cli.control import Stop, unobserved
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import network_of
from supplychain_cli.settings import Settings
from supplychain_cli.solvers.front import scored
from supplychain_cli.solvers.solve import solve_case


def check_agreement(case: Case) -> None:
    """Each objective's optimal plan must be open to the peers, and score there as it does here."""
    exact = Settings(algorithm="exact")
    plans = [
        solve_case(replace(case, objectives=(name,)), exact, Stop(), unobserved).plans[0]
        for name in case.objectives
    ]
    ours = scored(network_of(case), plans).scores
    model = FlowGenes(case)
    # The flows of a closed site are 0, below their genes' range, and are zeroed again.
    genes = np.clip([model.genes_of(plan) for plan in plans], model.lower, model.upper)
    theirs, violation = model.evaluate(genes)
    np.testing.assert_allclose(theirs, ours, rtol=1e-6)
    np.testing.assert_array_equal(violation, 0)
    if find_spec("pyaugmecon"):
        from bench.peers.with_pyaugmecon import program_for, pyomo_model

        program = program_for(case)
        milp = pyomo_model(program)
        for plan, scores in zip(plans, ours, strict=True):
            milp.x.set_values(dict(enumerate(program.values(plan).tolist())), skip_validation=True)
            np.testing.assert_allclose([aim() for aim in milp.obj_list.values()], scores, rtol=1e-6)
            np.testing.assert_array_less(-1e-5, [row.slack() for row in milp.rows.values()])
