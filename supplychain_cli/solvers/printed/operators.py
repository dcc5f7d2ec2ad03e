"""The second paper's start, crossover and mutation, each of which gives only feasible plans."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from supplychain_cli.kernels.printed.mending import mend
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.solvers.job import Job
from supplychain_cli.solvers.printed.coding import Coding

_DRAWS = 40  # of a starting design, each more generous than the last
_BLOCK_CHANCE = 2 / 7  # that a mutation touches a given block
# The chances of these choices of `mend`.
_AFRESH = 0.25
_MAKING_UP = 0.75


@dataclass(frozen=True, eq=False)
class PrintedOperators:
    job: Job
    coding: Coding

    def start(self, count: int, rng: np.random.Generator) -> Floats:
        """Random feasible genomes; none if no design that was drawn gives the least service."""
        at = self.coding.at
        upper = self.coding.upper
        genomes = np.zeros((count, len(upper)))
        waiting = np.arange(count)
        for generosity in np.linspace(0, 1.2, _DRAWS):
            drawn = self._drawn(np.tile(np.arange(len(upper)), (len(waiting), 1)), rng)
            design = drawn[:, : at.level]
            raised = rng.random(design.shape) < generosity
            design[:] = np.where(raised, upper[: at.level], design)
            feasible = self._mended(drawn, np.full((len(drawn), 2), -1), 1.0, rng)
            genomes[waiting] = drawn
            waiting = waiting[~feasible]
            if not len(waiting) or self.job.stop.due():
                break
        found = np.delete(genomes, waiting, axis=0)
        return found[np.arange(count) % len(found)] if len(found) else found

    def offspring(
        self, parents: Floats, crossover: float, mutation: float, rng: np.random.Generator
    ) -> Floats:
        """A child for each parent. Rows 0 and 1, 2 and 3, … are mates."""
        children = self._crossed(parents, crossover, rng)
        shaken = self._mutate(children, mutation, rng)
        changed = np.flatnonzero((children != parents).any(axis=1) | (shaken >= 0).any(axis=1))
        brood = children[changed]
        design = slice(self.coding.at.level)
        failed = ~self._mended(brood, shaken[changed], _AFRESH, rng)
        # Where the new design cannot give the least service, its parent's can.
        again = brood[failed]
        again[:, design] = parents[changed[failed], design]
        self._mended(again, shaken[changed[failed]], _AFRESH, rng)
        brood[failed] = again
        children[changed] = brood
        return children

    def _crossed(self, parents: Floats, chance: float, rng: np.random.Generator) -> Floats:
        unit = self.coding.unit
        pairs = len(parents) // 2
        swapped = rng.random((pairs, unit.max() + 1)) < 0.5 * (rng.random((pairs, 1)) < chance)
        swapped = swapped[:, unit]
        children = parents.copy()
        first = slice(0, 2 * pairs, 2)
        second = slice(1, 2 * pairs, 2)
        np.copyto(children[first], parents[second], where=swapped)
        np.copyto(children[second], parents[first], where=swapped)
        return children

    def _mutate(self, genomes: Floats, chance: float, rng: np.random.Generator) -> Ints:
        """Draw a gene of some blocks again, in place. For flows, give the layers to be shaken."""
        coding = self.coding
        at = self.coding.at
        count = len(genomes)
        hit = rng.random((len(at), count)) < _BLOCK_CHANCE * (rng.random(count) < chance)
        free = np.flatnonzero(coding.lower < coding.upper)
        for block, genes in enumerate(np.split(free, free.searchsorted(at[1:]))):
            if len(genes):
                rows = np.flatnonzero(hit[block])
                gene = rng.choice(genes, len(rows))
                genomes[rows, gene] = self._drawn(gene, rng) if block else 1 - genomes[rows, gene]
        layers = np.c_[
            np.zeros(count, int), rng.integers(1, len(coding.circuit.parent), size=count)
        ]
        flows = [at._fields.index("normal"), at._fields.index("disrupted")]
        return np.where(hit[flows].T, layers, -1)

    def _drawn(self, genes: Ints, rng: np.random.Generator) -> Floats:
        """Uniform whole numbers, but for a sixth of the draws at each end: none, or all."""
        lower = self.coding.lower[genes]
        upper = self.coding.upper[genes]
        share = np.clip(rng.uniform(-0.25, 1.25, genes.shape), 0, 1)
        return np.minimum(lower + np.floor(share * (upper - lower + 1)), upper)

    def _mended(
        self, genomes: Floats, shaken: Ints, afresh: float, rng: np.random.Generator
    ) -> Bools:
        """Fit each genome to its design, in place, and say for which that could be done."""
        count = len(genomes)
        workers = self.job.workers
        allowed = self._within_limits(genomes, rng)
        choices = rng.random(count) < afresh, rng.random(count) < _MAKING_UP
        by_row = genomes, rng.integers(2**63, size=count), np.ascontiguousarray(shaken), *choices
        size = max(-(-count // workers.jobs), 1)

        def mend_from(first: int) -> Bools:
            parts: list[Any] = [part[first : first + size] for part in by_row]
            return mend(self.coding.circuit, self.coding.at, *parts)

        return allowed & np.concatenate(workers.map(mend_from, range(0, max(count, 1), size)))

    def _within_limits(self, genomes: Floats, rng: np.random.Generator) -> Bools:
        """Open or close random sites to meet each limit, and say where all of them then hold."""
        limits = self.job.network.case.limits
        coding = self.coding
        for limit in limits:
            sites = np.array(limit.sites, int)
            free = sites[coding.lower[sites] < coding.upper[sites]]
            wanted = np.clip(genomes[:, sites].sum(axis=1), limit.min_open, limit.max_open)
            open_first = rng.random((len(genomes), len(free))) - genomes[:, free]
            place = open_first.argsort(axis=1).argsort(axis=1)
            genomes[:, free] = place < (wanted - coding.lower[sites].sum())[:, None]
        allowed = np.ones(len(genomes), bool)
        for limit in limits:
            opened = genomes[:, list(limit.sites)].sum(axis=1)
            allowed &= (limit.min_open <= opened) & (opened <= limit.max_open)
        return allowed
