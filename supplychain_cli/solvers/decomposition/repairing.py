"""From the relaxation's solutions to plans."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.decomposition.costing import Costed, Costing
from supplychain_cli.solvers.decomposition.neighbourhoods import Neighbourhoods
from supplychain_cli.solvers.decomposition.options import ranking_of
from supplychain_cli.solvers.decomposition.posing import Posed


class Repair(NamedTuple):
    values: Floats | None
    work: int
    around: Neighbourhoods


@dataclass(frozen=True, eq=False)
class Repairer:
    """Values and costs are by column of the compact."""

    posed: Posed
    costing: Costing
    costs: Floats

    def values(self, costed: Costed) -> Floats:
        """A plan if the split is exact. Otherwise some whole numbers are fractions."""
        relaxation = self.costing.split.compact
        compact = self.posed.compact
        values = self.costing.values(costed)
        return values if relaxation is compact else relaxation.expanded(values)[compact.column]

    def repaired(self, costed: Costed, merits: Floats, stop: Stop, *, careful: bool) -> Repair:
        """`merits` are the reduced costs of the design's columns."""
        compact = self.posed.compact
        options = self.posed.options
        split = self.costing.split
        own = self.costing.reduced(costed.design, costed.prices)
        own[split.design] = merits
        reduced = np.zeros(len(compact))
        reduced[compact.column.searchsorted(split.compact.column)] = own
        merit = np.argsort(np.argsort(np.append(reduced, np.inf)[options.open]))
        around = Neighbourhoods(compact, self.costs, ranking_of(compact, options, reduced), merit)
        return Repair(*around.first(self.values(costed), stop, careful=careful), around)
