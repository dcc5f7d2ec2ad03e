"""The first paper's search: NSGA-II on its own variables, with Deb's constraint-domination."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from supplychain_cli.errors import NoPlanError
from supplychain_cli.kernels.printed.crossover import cross_pairs
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.settings import Evolution
from supplychain_cli.solvers.front import Front, undominated
from supplychain_cli.solvers.genetic.loop import EvaluationCount, Lifecycle, evolve, generator
from supplychain_cli.solvers.genetic.selection import Select, array_tournament, toolbox_for
from supplychain_cli.solvers.job import Found, Job
from supplychain_cli.solvers.journal import Entry
from supplychain_cli.solvers.printed.scorer import require_known
from supplychain_cli.solvers.printed.variables import Variables, variables_of

MUTATION_INDEX = 20
_ARRAYS = ("genomes", "scores", "violation", "crowding")


@dataclass(frozen=True, eq=False)
class PrintedNsga2Generation:
    variables: Variables
    genomes: Floats
    scores: Floats
    violation: Floats
    crowding: Floats
    front: Front  # as of the last call of `archived`
    barren: int = 0  # the generations so far that had no feasible plan

    def archived(self) -> "PrintedNsga2Generation":
        """There is no archive: the front is the population's feasible, non-dominated part."""
        rows = np.flatnonzero(self.violation == 0)
        rows = rows[undominated(self.scores[rows])]
        plans = self.variables.scorer.plans(self.genomes[rows])
        return replace(self, front=Front(plans, self.scores[rows]))

    def members(self) -> Floats:
        return np.column_stack([self.scores, self.violation])

    def pack(self) -> Entry:
        return {name: np.asarray(getattr(self, name)) for name in (*_ARRAYS, "barren")}

    @staticmethod
    def unpack(variables: Variables, entry: Entry) -> "PrintedNsga2Generation":
        arrays = {name: entry[name] for name in _ARRAYS}
        front = Front((), entry["scores"][:0])
        return PrintedNsga2Generation(variables, **arrays, front=front, barren=int(entry["barren"]))


def nsga2(job: Job, plan: Evolution) -> Found:
    require_known(job.network, "nsga2")
    variables = variables_of(job.network)
    tally = EvaluationCount()
    toolbox = toolbox_for(plan.selection, len(job.network.case.objectives))
    tournament = toolbox.mates if plan.selection == "deap" else array_tournament

    def survive(parents: PrintedNsga2Generation, children: Floats) -> PrintedNsga2Generation:
        scores, violation = variables.evaluate(children)
        tally.evaluations += len(children)
        scores = np.concatenate([parents.scores, scores])
        violation = np.concatenate([parents.violation, violation])
        chosen, crowding = survivors(toolbox.select, scores, violation, plan.population)
        order = np.argsort(chosen)
        chosen = chosen[order]
        crowding = crowding[order]
        held = len(parents.genomes)
        # Joining parents and children first would copy three times as much.
        genomes = np.empty_like(children)
        old = chosen.searchsorted(held)
        parents.genomes.take(chosen[:old], 0, genomes[:old], "clip")
        children.take(chosen[old:] - held, 0, genomes[old:], "clip")
        barren = parents.barren + int(violation.all())
        return PrintedNsga2Generation(
            variables, genomes, scores[chosen], violation[chosen], crowding, parents.front, barren
        )

    def breed(parents: PrintedNsga2Generation, rng: np.random.Generator) -> PrintedNsga2Generation:
        mates = tournament(ranking(parents.scores, parents.violation), parents.crowding, rng)
        pairs = plan.population // 2
        bounds = (variables.lower, variables.upper)
        crossed = rng.random(pairs) < plan.crossover
        draws = rng.random((pairs, len(bounds[0])))
        children = cross_pairs(parents.genomes, np.asarray(mates), crossed, *bounds, draws)
        mutate(children, *bounds, plan.mutation, rng)
        return survive(parents, children)

    def start() -> PrintedNsga2Generation:
        none = np.zeros(0)
        scores = np.zeros((0, len(job.network.case.objectives)))
        genomes = variables.uniform(plan.population, generator(job, 0))
        nobody = PrintedNsga2Generation(
            variables, genomes[:0], scores, none, none, Front((), scores)
        )
        return survive(nobody, genomes)

    unpack = partial(PrintedNsga2Generation.unpack, variables)
    found, last = evolve(
        job, tally, Lifecycle(unpack, start, breed, PrintedNsga2Generation.members), plan
    )
    if not len(found.front):
        more = "time" if found.status == "time_limit" else "--generations or a larger --population"
        raise NoPlanError(
            f"no feasible plan was found with flows as genes by generation "
            f"{found.details['generations']:,}, and none is proven impossible. Allow more {more}, "
            "or use --genes design, which finds a plan if there is one."
        )
    counts = {"binary": variables.binary, "continuous": len(variables) - variables.binary}
    note = (
        f"The genes were the first paper's variables: {counts['binary']:,} binary and "
        f"{counts['continuous']:,} continuous. The first feasible plan came in generation "
        f"{last.barren:,}."
    )
    details = {"variables": counts, "first_feasible_generation": last.barren}
    return replace(found, details=found.details | details, notes=(note,))


def survivors(select: Select, scores: Floats, violation: Floats, count: int) -> tuple[Ints, Floats]:
    """The feasible by rank and crowding; then the others by violation, each a rank of its own."""
    order = np.argsort(violation, kind="stable")
    feasible, others = np.split(order, [np.count_nonzero(violation == 0)])
    chosen, crowding = select(scores[feasible], count) if len(feasible) else (feasible, np.zeros(0))
    others = others[: count - len(chosen)]
    return np.r_[feasible[chosen], others], np.r_[crowding, np.full(len(others), np.inf)]


def ranking(scores: Floats, violation: Floats) -> Floats:
    """Scores among which plain dominance is constraint-domination."""
    above_all = (1 + np.abs(scores).max()) * (2 + violation)
    return np.where(violation[:, None] > 0, above_all[:, None], scores)


def mutate(
    genomes: Floats, lower: Floats, upper: Floats, chance: float, rng: np.random.Generator
) -> None:
    """Bounded polynomial mutation, in place, of one gene on average in each genome that is hit."""
    if not len(lower):
        return
    hit = np.flatnonzero(rng.random(len(genomes)) < chance)
    row = np.repeat(hit, rng.binomial(len(lower), 1 / len(lower), len(hit)))
    gene = rng.integers(len(lower), size=len(row))
    draw = rng.random(len(row))
    low = lower[gene]
    high = upper[gene]
    value = genomes[row, gene]
    power = MUTATION_INDEX + 1
    down = draw < 0.5
    mass = 2 * np.minimum(draw, 1 - draw)
    behind = np.where(down, high - value, value - low) / np.maximum(high - low, 1e-300)
    move = (1 - (mass + (1 - mass) * behind**power) ** (1 / power)) * (high - low)
    genomes[row, gene] = np.clip(np.where(down, value - move, value + move), low, high)
