"""The second paper's search: whole numbers, feasible offspring, and dominance alone."""

from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.errors import NoPlanError
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.settings import Evolution
from supplychain_cli.solvers.front import Front
from supplychain_cli.solvers.genetic.archive import Archive, empty_archive
from supplychain_cli.solvers.genetic.loop import EvaluationCount, Lifecycle, evolve, generator
from supplychain_cli.solvers.job import Found, Job
from supplychain_cli.solvers.journal import Entry, nested, part_of
from supplychain_cli.solvers.printed.coding import coding_of
from supplychain_cli.solvers.printed.operators import PrintedOperators
from supplychain_cli.solvers.printed.scorer import require_known


@dataclass(frozen=True, eq=False)
class PrintedMogaGeneration:
    genomes: Floats
    scores: Floats
    archive: Archive  # the paper's auxiliary population

    @property
    def front(self) -> Front:
        return self.archive.front

    def archived(self) -> "PrintedMogaGeneration":
        return self

    def pack(self) -> Entry:
        own = {"genomes": self.genomes, "scores": self.scores}
        return own | nested({"archive": self.archive.pack()})

    @staticmethod
    def unpack(entry: Entry) -> "PrintedMogaGeneration":
        archive = Archive.unpack(part_of(entry, "archive"))
        return PrintedMogaGeneration(entry["genomes"], entry["scores"], archive)


def moga(job: Job, plan: Evolution) -> Found:
    require_known(job.network, "moga")
    coding = coding_of(job.network)
    tally = EvaluationCount()
    operators = PrintedOperators(job, coding)
    scorer = coding.scorer

    def judged(genomes: Floats, archive: Archive) -> PrintedMogaGeneration:
        scores, _, values = scorer.score(genomes, job.network.stored[0])
        tally.evaluations += len(genomes)
        archive = archive.offer(genomes, scores, lambda row: scorer.plan(values[row]))
        return PrintedMogaGeneration(genomes, scores, archive)

    def breed(current: PrintedMogaGeneration, rng: np.random.Generator) -> PrintedMogaGeneration:
        children = operators.offspring(select(current, rng), plan.crossover, plan.mutation, rng)
        return judged(children, current.archive)

    def start() -> PrintedMogaGeneration:
        genomes = operators.start(plan.population, generator(job, 0))
        if not len(genomes):
            raise NoPlanError(
                "no random design could give every customer its min_service in whole units, and "
                "no plan is proven impossible. Use --genes design, which finds a plan if there "
                "is one."
            )
        sizes = len(job.network.case.objectives), genomes.shape[1], plan.plans
        return judged(genomes, empty_archive(*sizes, scorer.plans(genomes[:1])[0]))

    found, _ = evolve(job, tally, Lifecycle(PrintedMogaGeneration.unpack, start, breed), plan)
    note = f"The genes were the second paper's seven blocks: {len(coding.unit):,} whole numbers."
    details = found.details | {"variables": {"whole": len(coding.unit)}}
    return replace(found, details=details, notes=(note,))


def select(current: PrintedMogaGeneration, rng: np.random.Generator) -> Floats:
    """The parents, in random order. A dominated member gives way to a random archived one."""
    order = rng.permutation(len(current.genomes))
    archive = current.archive
    parents = current.genomes[order]
    beaten = _dominated(current.scores[order], archive.front.scores)
    parents[beaten] = archive.genomes[rng.integers(len(archive), size=beaten.sum())]
    return parents


def _dominated(scores: Floats, rivals: Floats) -> Bools:
    no_worse = np.ones((len(scores), len(rivals)), bool)
    better = ~no_worse
    for own, theirs in zip(scores.T, rivals.T.copy(), strict=True):
        no_worse &= theirs <= own[:, None]
        better |= theirs < own[:, None]
    return np.asarray((no_worse & better).any(axis=1))
