"""NSGA-II (Deb et al., 2002) from DEAP's parts, on genes that always decode to a feasible plan."""

from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.kernels.variation import vary
from supplychain_cli.model.arrays import Floats
from supplychain_cli.settings import Evolution
from supplychain_cli.solvers.front import Front
from supplychain_cli.solvers.genetic.archive import Archive
from supplychain_cli.solvers.genetic.decoder import Decoded, Decoder
from supplychain_cli.solvers.genetic.evolution import calibrate, starting_genomes
from supplychain_cli.solvers.genetic.loop import Lifecycle, evolve, generator
from supplychain_cli.solvers.genetic.selection import toolbox_for
from supplychain_cli.solvers.job import Found, Job
from supplychain_cli.solvers.journal import Entry, nested, pack_front, part_of, unpack_front

# Mutations per offspring in each group of genes, so that a large group cannot drown a small one.
_MUTATIONS = {
    "open": 0.8,
    "added": 0.5,
    "recovery": 0.2,
    "weight": 1.0,
    "fill": 0.4,
    "safety_stock": 0.3,
}
_OTHER_MUTATIONS = 0.15


@dataclass(frozen=True, eq=False)
class Nsga2Generation:
    genomes: Floats
    scores: Floats
    crowding: Floats
    archive: Archive
    waiting: tuple[Decoded, ...] = ()  # offspring not yet offered to the archive

    @property
    def front(self) -> Front:
        return self.archive.front

    def archived(self) -> "Nsga2Generation":
        if not self.waiting:
            return self
        rows = [(decoded, row) for decoded in self.waiting for row in decoded.rows.tolist()]
        archive = self.archive.offer(
            np.zeros((len(rows), 0)),
            np.concatenate([decoded.scores[decoded.rows] for decoded in self.waiting]),
            lambda position: rows[position][0].plan(rows[position][1]),
        )
        return replace(self, archive=archive, waiting=())

    def pack(self) -> Entry:
        own = {"genomes": self.genomes, "scores": self.scores, "crowding": self.crowding}
        waiting = {f"waiting{n}": pack_front(d.front()) for n, d in enumerate(self.waiting)}
        parts = nested({"archive": self.archive.pack(), **waiting})
        return {**own, **parts, "waiting": np.array(len(waiting))}

    @classmethod
    def unpack(cls, entry: Entry) -> "Nsga2Generation":
        fronts = (unpack_front(part_of(entry, f"waiting{n}")) for n in range(int(entry["waiting"])))
        archive = Archive.unpack(part_of(entry, "archive"))
        waiting = tuple(map(Decoded.of, fronts))
        return cls(entry["genomes"], entry["scores"], entry["crowding"], archive, waiting)


def nsga2(job: Job, plan: Evolution) -> Found:
    decoder = Decoder(job.network, job.workers)
    archive = calibrate(job, decoder, plan.plans)
    toolbox = toolbox_for(plan.selection, len(job.network.case.objectives))
    genes = np.concatenate(list(decoder.active.values()))
    rates = np.concatenate(
        [
            np.full(len(group), _MUTATIONS.get(name, _OTHER_MUTATIONS) / max(len(group), 1))
            for name, group in decoder.active.items()
        ]
    )

    def survive(parents: Nsga2Generation, children: Floats) -> Nsga2Generation:
        # Filtering a large archive costs the same for few newcomers as for many.
        held = len(parents.waiting)
        due = held == 5 or 2 * held * plan.population >= len(parents.archive)
        archiving = job.workers.start(parents.archived) if due else None
        decoded = decoder.decode(children, job.stop)
        parents = archiving() if archiving else parents
        scores = np.concatenate([parents.scores, decoded.scores[decoded.rows]])
        if not len(scores):
            return parents
        chosen, crowding = toolbox.select(scores, plan.population)
        genomes = np.concatenate([parents.genomes, children[decoded.rows]])[chosen]
        waiting = (*parents.waiting, decoded)
        return Nsga2Generation(genomes, scores[chosen], crowding, parents.archive, waiting)

    def breed(parents: Nsga2Generation, rng: np.random.Generator) -> Nsga2Generation:
        children = parents.genomes[toolbox.mates(parents.scores, parents.crowding, rng)]
        draws = rng.random((3, len(children), len(genes) + 1))
        before = np.ascontiguousarray(children[:, genes])
        children[:, genes] = vary(before, rates, plan.crossover, plan.mutation, draws)
        return survive(parents, children)

    def start() -> Nsga2Generation:
        geneless = replace(archive, genomes=archive.genomes[:, :0])
        nobody = Nsga2Generation(
            archive.genomes[:0], archive.front.scores[:0], np.zeros(0), geneless
        )
        return survive(nobody, starting_genomes(decoder, generator(job, 0), plan.population))

    return evolve(job, decoder, Lifecycle(Nsga2Generation.unpack, start, breed), plan)[0]
