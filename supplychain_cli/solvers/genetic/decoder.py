"""From genes to plans, shared among threads. No algorithm knows which build does the work."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.kernels.decoding import BUILT, FAILED, Packed
from supplychain_cli.kernels.genes import slots_of, span
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.front import Front
from supplychain_cli.solvers.genetic.loop import EvaluationCount
from supplychain_cli.solvers.genetic.lp_build import LpBuild
from supplychain_cli.solvers.genetic.router import Router, pack
from supplychain_cli.solvers.workers import Workers

# Plan entries per call of the kernel: few enough that a stop is noticed within a moment.
_ENTRIES_PER_CALL = 1_000_000
# Calls per population, at least. It does not follow --jobs, so that the plans do not either.
_CALLS = 12


class Build(Protocol):
    """A way from genomes to plans: the compiled router, or the LP."""

    size: int  # the work of one plan, in entries
    active: dict[str, Ints]  # by group, the genes that can change a plan

    def calibrate(self, spread: Floats, anchor: Plan) -> None:
        """Take the objectives' ranges, and a feasible plan to fall back on."""

    def build(
        self, genomes: Floats, inherited: Sequence[Plan], touched: Bools, stop: Stop
    ) -> tuple[Packed, Floats, Ints]:
        """The plans, their totals and their origins. Untouched inherited parts may stay."""


@dataclass(frozen=True, eq=False)
class Decoded:
    """A population's plans. Rows whose origin is FAILED, or that a stop cut off, have none."""

    scores: Floats
    origins: Ints
    chunks: Sequence[Packed]
    chunk_size: int
    turns: Ints  # by row: its place in the order of decoding

    @property
    def rows(self) -> Ints:
        return np.flatnonzero(self.origins != FAILED)

    @staticmethod
    def of(front: Front) -> "Decoded":
        count = len(front)
        origins = np.full(count, BUILT)
        turns = np.arange(count)
        return Decoded(
            front.scores, origins, [pack(front.plans, kind=np.int64)], max(count, 1), turns
        )

    def front(self) -> Front:
        return Front(tuple(map(self.plan, self.rows)), self.scores[self.rows])

    def plan(self, row: int) -> Plan:
        number, position = divmod(int(self.turns[row]), self.chunk_size)
        chunk = self.chunks[number]
        entries = slice(chunk.start[position], chunk.start[position + 1])
        return Plan(chunk.entry[entries].copy(), chunk.value[entries].copy())


class Decoder(EvaluationCount):
    """Turns genomes into plans. The result does not depend on the number of threads."""

    def __init__(self, network: Network, workers: Workers, grid: int = 0) -> None:
        self.network = network
        self.workers = workers
        self.slots = slots_of(network)
        self.build: Build = Router(network, grid) if network.routable else LpBuild(network)
        self.active = self.build.active
        self.calibrate = self.build.calibrate
        self.evaluations = 0

    def decode(
        self,
        genomes: Floats,
        stop: Stop,
        inherited: Sequence[Plan] | None = None,
        touched: Bools | None = None,
    ) -> Decoded:
        count = len(genomes)
        disruptions = len(self.network.case.disruptions)
        parts = np.ones((count, 1 + disruptions), bool) if touched is None else touched
        size = max(min(-(-count // _CALLS), _ENTRIES_PER_CALL // self.build.size), 1)
        order = self._alike_together(genomes)
        totals = np.zeros((count, self.network.forms.shape[1]))
        origins = np.full(count, FAILED)

        def build(first: int) -> Packed:
            if stop.due():
                return pack([])
            rows = order[first : first + size]
            before = [inherited[row] for row in rows] if inherited else []
            plans, totals[rows], origins[rows] = self.build.build(
                genomes[rows], before, parts[rows], stop
            )
            return plans

        chunks = self.workers.map(build, range(0, count, size))
        self.evaluations += sum(len(chunk.start) - 1 for chunk in chunks)
        return Decoded(self.network.scores(totals), origins, chunks, size, np.argsort(order))

    def _alike_together(self, genomes: Floats) -> Ints:
        """An order in which each routing can start from the last one's basis."""
        opened = genomes[:, self.active["open"]] >= 0.5
        design = opened @ np.random.default_rng(0).integers(2**40, size=opened.shape[1])
        weights = genomes[:, span(self.slots, "weight")] ** 2 + 1e-9
        leaning = weights / weights.sum(axis=1, keepdims=True)
        fill = np.round(3 * genomes[:, self.slots.fill])
        turn = genomes[:, span(self.slots, "priority")].argmax(axis=1)
        return np.lexsort((leaning[:, -1], np.round(2 * leaning[:, 0]), fill, turn, design))
