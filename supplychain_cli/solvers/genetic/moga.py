"""The resilient-network paper's MOGA: integer genes, operators that keep plans feasible, and
selection by dominance alone.

An individual is a whole plan in the paper's seven blocks. Open sites, added capacity, service
level and added recovery are rows of `genomes`, as counts of grid steps. Normal flows, disrupted
flows and repairs (also whole steps) are in its `Plan`. The remaining genes are the preferences by
which its flows and repairs were chosen, so that a part can be routed again in the same spirit.
"""

from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.kernels.decoding import BUILT
from supplychain_cli.model.arrays import Floats
from supplychain_cli.settings import Evolution
from supplychain_cli.solvers.front import Front
from supplychain_cli.solvers.genetic.archive import Archive
from supplychain_cli.solvers.genetic.decoder import Decoded, Decoder
from supplychain_cli.solvers.genetic.evolution import calibrate, starting_genomes
from supplychain_cli.solvers.genetic.loop import Lifecycle, evolve, generator
from supplychain_cli.solvers.genetic.moga_operators import GRID, Brood, MogaOperators
from supplychain_cli.solvers.job import Found, Job
from supplychain_cli.solvers.journal import Entry, nested, pack_front, part_of, unpack_front


@dataclass(frozen=True, eq=False)
class MogaGeneration:
    genomes: Floats  # whole numbers, 0 … GRID
    members: Front
    archive: Archive
    offspring: int = 0
    abandoned: int = 0

    @property
    def front(self) -> Front:
        return self.archive.front

    def archived(self) -> "MogaGeneration":
        return self

    def pack(self) -> Entry:
        own = {"genomes": self.genomes, "counts": np.array([self.offspring, self.abandoned])}
        return own | nested({"members": pack_front(self.members), "archive": self.archive.pack()})

    @classmethod
    def unpack(cls, entry: Entry) -> "MogaGeneration":
        members = unpack_front(part_of(entry, "members"))
        archive = part_of(entry, "archive")
        return cls(entry["genomes"], members, Archive.unpack(archive), *entry["counts"].tolist())


def moga(job: Job, plan: Evolution) -> Found:
    decoder = Decoder(job.network, job.workers, GRID)
    operators = MogaOperators(decoder)
    archive = calibrate(job, decoder, plan.plans)
    archive = replace(archive, genomes=operators.read_back(archive.genomes * GRID, archive.front))

    def born(genomes: Floats, decoded: Decoded, rows: np.ndarray) -> tuple[Floats, Front]:
        members = Front(tuple(map(decoded.plan, rows)), decoded.scores[rows])
        return operators.read_back(genomes[rows], members), members

    def breed(current: MogaGeneration, rng: np.random.Generator) -> MogaGeneration:
        genomes, parents = select(current, plan.population, rng)
        brood = operators.cross(Brood.of(genomes, parents.plans, decoder), plan.crossover, rng)
        brood = operators.mutate(brood, plan.mutation, rng)
        changed = np.flatnonzero(brood.changed)
        inherited = [brood.plans[row] for row in changed]
        offspring = brood.genomes[changed]
        before = decoder.evaluations
        decoded = decoder.decode(offspring / GRID, job.stop, inherited, brood.touched[changed])

        # An offspring that only the anchor could save is abandoned, and its parent stays.
        built = np.flatnonzero(decoded.origins == BUILT)
        new_genomes, children = born(offspring, decoded, built)
        staying = np.setdiff1d(np.arange(len(parents)), changed[built])
        tried = decoder.evaluations - before
        return MogaGeneration(
            np.concatenate([genomes[staying], new_genomes]),
            parents.take(staying) + children,
            current.archive.offer(new_genomes, children.scores, children.plans.__getitem__),
            current.offspring + tried,
            current.abandoned + tried - len(built),
        )

    def start() -> MogaGeneration:
        drawn = np.round(starting_genomes(decoder, generator(job, 0), plan.population) * GRID)
        decoded = decoder.decode(drawn / GRID, job.stop)
        genomes, members = born(drawn, decoded, decoded.rows)
        best = archive.offer(genomes, members.scores, members.plans.__getitem__)
        return MogaGeneration(genomes, members, best)

    found, last = evolve(job, decoder, Lifecycle(MogaGeneration.unpack, start, breed), plan)
    counts = {"offspring": last.offspring, "abandoned_offspring": last.abandoned}
    return replace(found, details=found.details | counts)


def select(current: MogaGeneration, count: int, rng: np.random.Generator) -> tuple[Floats, Front]:
    """Each parent is a member or an archived plan: whichever dominates, or else either."""
    members = current.members
    archived = current.archive.front
    member = rng.integers(len(members), size=count)
    elder = rng.integers(len(archived), size=count)
    beaten = (archived.scores[elder] <= members.scores[member]).all(axis=1)
    from_archive = beaten | (rng.random(count) < 0.75)
    member = member[~from_archive]
    elder = elder[from_archive]
    order = rng.permutation(count)
    genomes = np.concatenate([current.genomes[member], current.archive.genomes[elder]])
    return genomes[order], (members.take(member) + archived.take(elder)).take(order)
