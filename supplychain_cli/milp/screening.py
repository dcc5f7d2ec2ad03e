"""What a program's shape and loose relaxation tell about its objectives, before any MILP."""

from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.program import Program
from supplychain_cli.milp.scaling import unit_for
from supplychain_cli.model.arrays import Floats, Ints

_DECIMALS = 6


class Screen(NamedTuple):
    """By objective and whole column, the least score of a plan that raises that column."""

    columns: Ints
    least: Floats

    def ruled_out(self, limits: Floats) -> Ints:
        """The columns that no plan within these scores raises."""
        margin = 1e-6 * np.abs(limits) + 1e-9
        return self.columns[(self.least > (limits + margin)[:, None]).any(axis=0)]


def screen_of(program: Program) -> Screen:
    """The program is `fixed`. With its design left free it is a small LP, and a relaxation."""
    network = program.columns.network
    whole = program.columns.whole
    least = np.full((len(network.linear), len(whole)), -np.inf)
    model = Highs(program.matrix, program.lower, program.upper, whole[:0])
    for objective, form in enumerate(program.forms[: len(least)]):
        unit = float(unit_for(np.abs(form).max(initial=0.0)))
        model.set_costs(form / unit)
        if model.solve(Stop()).status == "optimal":
            bound, reduced = model.priced()
            rise = np.maximum(reduced[whole], 0.0)
            least[objective] = (bound + rise) * unit + network.constants[objective]
    return Screen(whole, least)


def grains_of(program: Program) -> Floats:
    """By objective, the step by which any two plans' scores differ, or 0 if there is none."""
    matrix = program.matrix
    count = len(program.columns.network.linear)
    whole = np.isin(np.arange(len(program.scale)), program.integers)
    # A single-source flow is a multiple of its choice, by an equation of two terms.
    pairs = (np.diff(matrix.start) == 2) & (matrix.lower == 0) & (matrix.upper == 0)
    first = matrix.start[:-1][pairs]
    first = first[whole[matrix.column[first]] != whole[matrix.column[first + 1]]]
    led = whole[matrix.column[first]]
    leader = first + ~led
    follower = first + led
    once = np.unique(matrix.column[follower], return_index=True)[1]
    leader = leader[once]
    follower = follower[once]
    ratio = -matrix.value[leader] / matrix.value[follower]

    grains = np.zeros(count)
    for objective, form in enumerate(program.forms[:count] * (program.lower < program.upper)):
        np.add.at(form, matrix.column[leader], ratio * form[matrix.column[follower]])
        form[matrix.column[follower]] = 0.0
        if not form[~whole].any():
            grains[objective] = _common_step(np.abs(form[form != 0]))
    return grains


def _common_step(values: Floats) -> float:
    for decimals in range(_DECIMALS + 1):
        scaled = values * 10**decimals
        if (scaled < 1e11).all() and np.allclose(scaled, np.round(scaled), rtol=1e-14, atol=0):
            return float(np.gcd.reduce(np.round(scaled).astype(np.int64), initial=0) / 10**decimals)
    return 0.0
