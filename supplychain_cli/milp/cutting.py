"""Solving a program again with the components' cuts, until its solution breaks none."""

from collections.abc import Callable
from dataclasses import replace

from supplychain_cli.milp.highs import Highs, Result
from supplychain_cli.milp.program import Program

_ROUNDS = 500
BROKEN = 2e-7  # just above HiGHS's tolerance, within which a cut would not move the solution


def solve_with_cuts(highs: Highs, program: Program, solve: Callable[[], Result]) -> Result:
    """`highs` begins with the program's columns, and keeps the cuts.

    Only an optimal result's values are sure to break none.
    """
    result = solve()
    if not program.columns.network.model.has_cuts:
        return result
    for _ in range(_ROUNDS):
        if result.status != "optimal" or result.values is None:
            return result
        values = result.values[: len(program.scale)]
        cuts = program.cuts(values)
        if cuts.excess(values) <= BROKEN:
            return result
        highs.add_rows(cuts)
        again = solve()
        result = replace(again, bound=max(again.bound, result.bound), work=result.work + again.work)
    return replace(result, status="cut_short")
