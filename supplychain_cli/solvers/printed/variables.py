"""The first paper's variables as genes: the open sites, then flows and production, then stocks."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.components.stock import INTAKE, STOCK
from supplychain_cli.model.network import Network
from supplychain_cli.solvers.printed.scorer import Genes, Scorer, scorer_of


@dataclass(frozen=True, eq=False)
class Variables:
    """The bounds are those of the free genes. The balance equations set the stocks."""

    scorer: Scorer
    lower: Floats
    upper: Floats
    binary: int
    stocks: Ints  # their entries

    def __len__(self) -> int:
        return len(self.lower) + len(self.stocks)

    def uniform(self, count: int, rng: np.random.Generator) -> Floats:
        genomes = np.zeros((count, len(self)))
        genomes[:, : len(self.lower)] = rng.uniform(
            self.lower, self.upper, (count, len(self.lower))
        )
        return genomes

    def evaluate(self, genomes: Floats) -> tuple[Floats, Floats]:
        """Set each genome's stocks, and give its scores and its violation: 0 if it is feasible."""
        scores, violation, genomes[:, len(self.lower) :] = self.scorer.score(genomes, self.stocks)
        return scores, violation


def variables_of(network: Network) -> Variables:
    model = network.model
    case = network.case
    opened = model[OPEN]
    flow = model[FLOW]
    intake = model[INTAKE]
    opened = opened.where(case.sites.optional[opened.at["site"]])
    summed = np.concatenate([entries for entries, _ in model.definitions])
    made = intake.where(~np.isin(intake.entry, summed))
    entries = np.r_[opened.entry, flow.entry, made.entry]
    least = np.r_[
        np.zeros(len(opened.entry)),
        network.read(case.lanes.min_flow, flow.at, "lane"),
        network.read(case.sites.min_rate, made.at, "site"),
    ]
    genes = Genes(np.arange(len(entries)), entries, np.ones(len(entries)))
    scorer = scorer_of(network, genes, constrained=True)
    upper = model.upper[entries]
    return Variables(scorer, np.minimum(least, upper), upper, len(opened.entry), model[STOCK].entry)
