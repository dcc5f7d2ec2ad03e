"""Rounds of cuts that count what each site loses to its own whole numbers."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.decomposition.benders import Benders
from supplychain_cli.solvers.decomposition.master import Wish
from supplychain_cli.solvers.decomposition.site_losses import Sites, with_losses

_NODES = 300
_STALLS = 3
_INSIDE, _NEAR = 0.3, 0.02  # shares of the way to the core, from a fractional and a whole design


@dataclass(eq=False)
class Strengthener:
    """Once it has begun, the master bounds the plans, and no longer the relaxation."""

    sites: Sites
    costs: Floats  # by column of the compact
    benders: Benders
    _stalls: int = 0
    _whole: Floats | None = None  # the master's best design

    @property
    def finished(self) -> bool:
        return self._stalls >= _STALLS

    def round(self, bound: float, value: float, stop: Stop) -> float:
        """One more cut, and the bound. `value` is that of a plan, which can refute a bound."""
        benders = self.benders
        master = self.benders.master
        stalls, self._stalls = self._stalls, _STALLS  # unless it gets to the end
        if (point := self._point(stalls, stop)) is None:
            return bound
        if (costed := benders.cost([], stop, point=point)[0]) is None:
            return bound
        cut, work = with_losses(self.sites, self.costs, benders.costing, costed, stop)
        master.add([cut])
        result = master.best(Wish(_NODES), stop)[0]
        benders.work += work + result.work
        if not np.isfinite(result.bound) or result.bound > value + master.rounding:
            return bound
        self._whole = result.values
        self._stalls = stalls + (result.bound - bound < 0.02 * (value - bound))
        return result.bound

    def _point(self, stalls: int, stop: Stop) -> Floats | None:
        """Near the master's fractional design until that stalls, and then near its whole one."""
        benders = self.benders
        if stalls and self._whole is not None:
            return self._whole + _NEAR * (benders.core - self._whole)
        if (relaxed := benders.master.relaxed(stop).values) is None:
            return None
        point = relaxed + _INSIDE * (benders.core - relaxed)
        benders.core = (benders.core + relaxed) / 2
        return point
