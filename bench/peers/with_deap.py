"""NSGA-II from DEAP's stock operators and selection, on flows as genes."""

import random
from collections.abc import Iterable

import numpy as np
from deap import base, tools

from bench.peers.flow_genes import OBJECTIVES, FlowGenes
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case

# Above any real score. Scaling it by the violation gives constraint domination, in a form that
# DEAP's faster sort can use.
_INFEASIBLE = 1e12
_Fitness = type("Scores", (base.Fitness,), {"weights": (-1.0,) * len(OBJECTIVES)})


class Individual(list[float]):
    def __init__(self, genes: Iterable[float]) -> None:
        super().__init__(genes)
        self.fitness = _Fitness()


def on_flows(case: Case, population: int, generations: int, seed: int) -> Floats:
    """With pymoo's default rates and indices. DEAP's tournament needs a multiple of four."""
    model = FlowGenes(case)
    size = population + -population % 4
    bounds = {"low": model.lower.tolist(), "up": model.upper.tolist()}
    random.seed(seed)

    def evaluated(members: list[Individual]) -> list[Individual]:
        scores, violation = model.evaluate(np.array(members))
        scores[violation > 0] = _INFEASIBLE * (1 + violation[violation > 0, None])
        for member, values in zip(members, scores.tolist(), strict=True):
            member.fitness.values = values
        return members

    first = np.random.default_rng(seed).uniform(model.lower, model.upper, (size, len(model.lower)))
    parents = tools.selNSGA2(evaluated(list(map(Individual, first.tolist()))), size, nd="log")
    for _ in range(generations):
        children = list(map(Individual, tools.selTournamentDCD(parents, size)))
        for one, other in zip(children[::2], children[1::2], strict=True):
            if random.random() < 0.9:
                tools.cxSimulatedBinaryBounded(one, other, eta=15, **bounds)
        for child in children:
            tools.mutPolynomialBounded(child, eta=20, indpb=1 / len(child), **bounds)
        parents = tools.selNSGA2(parents + evaluated(children), size, nd="log")
    scores = np.array([member.fitness.values for member in parents])
    return scores[scores[:, 0] < _INFEASIBLE]
