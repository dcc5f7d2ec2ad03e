"""From the relaxation's solutions to plans."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.decomposition.costing import Costed, Costing
from supplychain_cli.solvers.decomposition.neighbourhoods import Care, Neighbourhoods
from supplychain_cli.solvers.decomposition.options import ranking_of
from supplychain_cli.solvers.decomposition.parts import Move
from supplychain_cli.solvers.decomposition.posing import Posed
from supplychain_cli.solvers.decomposition.pricing import Prices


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

    def repaired(self, costed: Costed, merits: Floats, stop: Stop, care: Care) -> Move:
        around = self.around(costed.design, costed.prices, merits)
        return around.first(self.values(costed), stop, care)

    def around(self, design: Floats, prices: list[Prices], merits: Floats) -> Neighbourhoods:
        """By the prices at some design. `merits` are the reduced costs of its columns."""
        compact = self.posed.compact
        options = self.posed.options
        split = self.costing.split
        own = self.costing.reduced(design, prices)
        own[split.design] = merits
        reduced = np.zeros(len(compact))
        reduced[compact.column.searchsorted(split.compact.column)] = own
        merit = np.argsort(np.argsort(np.append(reduced, np.inf)[options.open]))
        return Neighbourhoods(compact, self.costs, ranking_of(compact, options, reduced), merit)
