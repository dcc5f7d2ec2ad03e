"""One objective: a single question to the oracle."""

import numpy as np

from supplychain_cli.solvers.bounds import gap_of, least_scores
from supplychain_cli.solvers.exact.search import Search
from supplychain_cli.solvers.job import Found, WeightedBound, status_after


def optimum(search: Search) -> Found:
    (best,) = search.optima()
    score = float(best.score[0])
    name = search.job.network.case.objectives[0]
    lowest = float(search.certificates.max(initial=-np.inf))
    lowest = max(lowest, float(least_scores(search.job.network)[0]))
    gap, words = gap_of(search.job.network, score, lowest)
    details = gap | {"solves": search.tally.solves}
    if search.tally.undecided:
        notes = (f"Stopped short of a proof: {words}",)
        floors = (WeightedBound(np.ones(1), lowest),)
        return Found(
            search.front, status_after(search.stop), details=details, notes=notes, floors=floors
        )
    proven = [f"Proven: no feasible plan has a better {name}."]
    if search.job.network.far_apart:
        proven.append(
            f"The proof holds to one part in 10 million, or {1e-7 * abs(score):.2g} here. "
            "Choices that are worth less may be arbitrary."
        )
    return Found(search.front, "optimal", details=details | {"bound": 0.0}, notes=tuple(proven))
