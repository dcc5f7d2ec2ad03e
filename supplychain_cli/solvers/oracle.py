"""Asking HiGHS for the best plan of any design, and for proof that there is no better."""

import hashlib
import json
import threading
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from supplychain_cli.milp.columns import Columns, columns_of
from supplychain_cli.milp.program import Program, program_of
from supplychain_cli.milp.tradeoffs import Tradeoffs
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.control import Stop
from supplychain_cli.solvers.journal import Entry, Journal, pack_plans, unpack_plans

# What a plan found at the deadline may still take to be made exactly feasible.
_SETTLING_SECONDS = 0.3
# What takes most of the time of a small MILP, and gains little once it has a good start.
_EXTRAS = (
    "mip_allow_restart",
    "mip_detect_symmetry",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_root_reduced_cost",
)


class Programs:
    """A network's programs, each built when first needed, and the journal of their replies."""

    def __init__(self, network: Network, journal: Journal | None = None) -> None:
        self.network, self.journal = network, journal or Journal()

    @cached_property
    def columns(self) -> Columns:
        return columns_of(self.network)

    @cached_property
    def fixed(self) -> Program:
        return program_of(self.columns, "fixed")

    @cached_property
    def whole(self) -> Program:
        return program_of(self.columns, "tight")


@dataclass(frozen=True, eq=False)
class Reply:
    """As `Answer`, with a plan that holds every constraint exactly."""

    status: str  # "optimal", "infeasible" or "cut_short"
    bound: float
    work: int
    plan: Plan | None = None

    def pack(self) -> Entry:
        figures = {"status": self.status, "bound": self.bound, "work": self.work}
        plans = pack_plans([self.plan] if self.plan else [])
        return {**plans, "figures": np.array(json.dumps(figures, default=float))}

    @staticmethod
    def unpack(entry: Entry) -> "Reply":
        plan = next(iter(unpack_plans(entry)), None)
        return Reply(**json.loads(str(entry["figures"])), plan=plan)


class Oracle:
    """Safe to share among threads. A reply does not depend on the questions before it.

    A `lean` oracle is for a long series of questions that each come with a start.
    """

    def __init__(self, programs: Programs, spread: Floats, *, lean: bool = False) -> None:
        self.programs, self.spread, self._lean = programs, spread, lean
        self._models = threading.local()

    def minimise(
        self,
        weights: Floats,
        stop: Stop,
        ceiling: Floats | None = None,
        *,
        start: Plan | None = None,
        nodes: int | None = None,
        **overshoot: Any,
    ) -> Reply:
        """See `Tradeoffs.minimise`."""
        if stop.due():
            return Reply("cut_short", -np.inf, 0)
        begun = start and (start.index.astype(np.int64), start.value)
        name = _name_of(self.spread, self._lean, weights, ceiling, nodes, overshoot, *begun or ())
        if entry := self.programs.journal.recall(name):
            return Reply.unpack(entry)
        reply = self._solve(weights, stop, ceiling, start, nodes, overshoot)
        # HiGHS may give up a little before the deadline; a later solve should try again.
        if reply.status != "cut_short" or (stop.remaining() > 1 and not stop.due()):
            self.programs.journal.note(name, reply.pack)
        return reply

    def _solve(
        self,
        weights: Floats,
        stop: Stop,
        ceiling: Floats | None,
        start: Plan | None,
        nodes: int | None,
        overshoot: dict[str, Any],
    ) -> Reply:
        whole = self._model_of_this_thread()
        known = None if start is None else whole.program.values(start)
        whole.highs.forget()
        answer = whole.minimise(weights, stop, ceiling, start=known, nodes=nodes, **overshoot)
        if answer.values is None:
            return Reply(answer.status, answer.bound, answer.work)

        # A MILP's solution may leak a little through a closed site; an LP's cannot.
        # The model is new, as the last bits of a used one's solution depend on its earlier LPs.
        fixed = Tradeoffs(self.programs.fixed, self.spread)
        if fixed.fix(answer.values[self.programs.columns.binaries] > 0.5):
            grace = Stop().after(max(stop.remaining(), 0.0) + _SETTLING_SECONDS)
            settled = fixed.minimise(weights, grace, ceiling, **overshoot)
            if settled.status == "optimal" and settled.values is not None:
                # If the leak was worth something, the plan is feasible but not proven best.
                leak = settled.objective - answer.objective > 1e-7 * max(abs(answer.objective), 1)
                status = "cut_short" if leak else answer.status
                return Reply(status, answer.bound, answer.work, fixed.plan(settled.values))
        return Reply("cut_short", answer.bound, answer.work)

    def _model_of_this_thread(self) -> Tradeoffs:
        if not hasattr(self._models, "whole"):
            self._models.whole = Tradeoffs(self.programs.whole, self.spread)
            if self._lean:
                self._models.whole.highs.set_options(**dict.fromkeys(_EXTRAS, False))
        return self._models.whole


def _name_of(*question: object) -> str:
    digest = hashlib.sha256()
    for part in question:
        digest.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
    return f"milp-{digest.hexdigest()[:32]}"
