"""How both genetic algorithms start, when their genes state a design."""

import numpy as np

from supplychain_cli.kernels.genes import plain_genes, span
from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.front import ranges_of, scored, tidy
from supplychain_cli.solvers.genetic.archive import Archive, empty_archive
from supplychain_cli.solvers.genetic.decoder import Decoder
from supplychain_cli.solvers.job import Job


def calibrate(job: Job, decoder: Decoder, plans: int) -> Archive:
    """Find the objectives' ranges and one feasible plan, and start an archive with what is met."""
    genomes = starting_genomes(decoder, np.random.default_rng(job.seed), 24)
    # A deadline that has all but passed still gets a plan, out of the second that it may overrun.
    decoded = decoder.decode(genomes, job.stop.sooner(min(job.stop.remaining() - 0.05, 0.0)))
    genomes = genomes[decoded.rows]
    known = decoded.front()
    if not len(known):
        from supplychain_cli.solvers.feasible import feasible_plan

        genomes = plain_genes(decoder.slots)[None]
        known = scored(job.network, [feasible_plan(job)])
    decoder.calibrate(ranges_of(tidy(known).scores), known.plans[0])
    archive = empty_archive(known.scores.shape[1], genomes.shape[1], plans, known.plans[0])
    return archive.offer(genomes, known.scores, known.plans.__getitem__)


def starting_genomes(decoder: Decoder, rng: np.random.Generator, size: int) -> Floats:
    """Random designs and trade-offs, without biases, led by each objective's likely extremes."""
    slots = decoder.slots
    plain = plain_genes(decoder.slots)
    genomes = np.tile(plain, (size, 1))
    for group in ("recovery", "fill", "weight", "safety_stock", "priority"):
        genes = decoder.active[group]
        genomes[:, genes] = rng.random((size, len(genes)))
    # Each genome has its own density, or a large network would always have half its sites open.
    for group in ("open", "added"):
        genes = decoder.active[group]
        genomes[:, genes] = rng.random((size, len(genes))) + rng.uniform(-0.5, 0.5, (size, 1))
    weights = span(slots, "weight")
    extremes = np.eye(weights.stop - weights.start)
    for row in range(min(2 * len(extremes), size // 2)):
        if row < len(extremes):
            genomes[row] = plain
        else:
            genomes[row, decoder.active["open"]] *= 0.3
            genomes[row, decoder.active["added"]] = genomes[row, slots.recovery] = 0.0
        genomes[row, weights] = extremes[row % len(extremes)]
    return np.clip(genomes, 0.0, 1.0)
