"""NSGA-II's tournament and survival: DEAP's own, and quicker twins on arrays."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import FunctionType

import moocore
import numpy as np
from deap import base, tools

from supplychain_cli.model.arrays import Floats, Ints

Select = Callable[[Floats, int], tuple[Ints, Floats]]


@dataclass(eq=False, slots=True)
class Member:
    """A row of the population, in the form that DEAP selects from."""

    row: int
    fitness: base.Fitness


def toolbox_for(selection: str, objectives: int) -> base.Toolbox:
    fitness = type("Scores", (base.Fitness,), {"weights": (-1.0,) * objectives})
    toolbox = base.Toolbox()
    toolbox.register("mates", crowded_tournament, fitness)
    if selection == "deap":
        toolbox.register("select", stock_selection, fitness)
    else:
        toolbox.register("select", compiled_selection)
    return toolbox


def members_of(fitness: type[base.Fitness], scores: Floats) -> list[Member]:
    # DEAP's constructor only checks the class's weights, which takes longer than a tournament.
    members = [Member(row, object.__new__(fitness)) for row in range(len(scores))]
    for member, weighted in zip(members, (-scores).tolist(), strict=True):
        member.fitness.wvalues = tuple(weighted)
    return members


def crowded_tournament(
    fitness: type[base.Fitness], scores: Floats, crowding: Floats, rng: np.random.Generator
) -> Sequence[int]:
    members = members_of(fitness, scores)
    for member, distance in zip(members, crowding.tolist(), strict=True):
        member.fitness.crowding_dist = distance
    # DEAP wants a multiple of four.
    entrants = members + [
        members[row] for row in rng.integers(len(members), size=-len(members) % 4)
    ]
    # It draws from the global `random`, which all threads share, and takes no generator.
    # So its function runs with a private one under that name.
    stock = tools.selTournamentDCD
    private = random.Random(int(rng.integers(2**63)))
    tournament = FunctionType(stock.__code__, stock.__globals__ | {"random": private})
    winners = tournament(entrants, len(entrants))
    return [winner.row for winner in winners[: len(members)]]


def array_tournament(scores: Floats, crowding: Floats, rng: np.random.Generator) -> Ints:
    """By the rules of `selTournamentDCD`: each enters twice, and dominance goes before crowding."""
    entrants = np.concatenate([rng.permutation(len(scores)) for _ in range(2)])
    one = entrants[::2]
    other = entrants[1::2]
    lead = np.ascontiguousarray((scores[other] - scores[one]).T)
    better = (lead > 0).any(axis=0)
    worse = (lead < 0).any(axis=0)
    # The order is random, so a tie may go to the first.
    return np.where(np.where(better != worse, better, crowding[one] >= crowding[other]), one, other)


def stock_selection(fitness: type[base.Fitness], scores: Floats, count: int) -> tuple[Ints, Floats]:
    """The surviving rows and their crowding distances, by DEAP's `selNSGA2`."""
    sorting = "log" if scores.shape[1] > 1 else "standard"
    chosen = tools.selNSGA2(members_of(fitness, scores), count, nd=sorting)
    return np.array([m.row for m in chosen]), np.array([m.fitness.crowding_dist for m in chosen])


def compiled_selection(scores: Floats, count: int) -> tuple[Ints, Floats]:
    """The same ranks and crowding as `selNSGA2`, without its loops in Python."""
    if scores.shape[1] > 1:
        ranks = moocore.pareto_rank(scores)
    else:
        ranks = np.unique(scores[:, 0], return_inverse=True)[1]
    last = np.sort(ranks)[min(count, len(ranks)) - 1]
    rows = np.flatnonzero(ranks <= last)
    crowding = _crowding(scores[rows], ranks[rows])
    chosen = np.lexsort((-crowding, ranks[rows]))[:count]
    return rows[chosen], crowding[chosen]


def _crowding(scores: Floats, ranks: Ints) -> Floats:
    """Crowding distances within each rank, for all ranks at once."""
    ordered = np.sort(ranks)
    firsts = np.searchsorted(ordered, ordered)
    lasts = np.searchsorted(ordered, ordered, "right") - 1
    position = np.arange(len(ranks))
    inner = position[(position != firsts) & (position != lasts)]
    distance = np.zeros(len(ranks))
    for column in scores.T:
        order = np.lexsort((column, ranks))
        values = column[order]
        width = (values[lasts] - values[firsts])[inner] * scores.shape[1]
        gaps = np.full(len(ranks), np.inf)
        gaps[inner] = (values[inner + 1] - values[inner - 1]) / np.where(width > 0, width, np.inf)
        distance[order] += gaps
    return distance
