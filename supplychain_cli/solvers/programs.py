"""A network's programs, and what all the questions about them share."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from supplychain_cli.control import Observer, unobserved
from supplychain_cli.milp.columns import Columns, columns_of
from supplychain_cli.milp.program import Program, program_of
from supplychain_cli.milp.screening import Screen, screen_of
from supplychain_cli.model.network import Network
from supplychain_cli.solvers.journal import Journal
from supplychain_cli.solvers.workers import Workers

if TYPE_CHECKING:  # the decomposition imports SciPy, which a small case need not wait for
    from supplychain_cli.solvers.decomposition.posing import Posed

# Above so many flows, the decomposition is quicker than the whole MILP.
SMALL = 8_000


@dataclass(frozen=True, eq=False)
class Programs:
    """Each is built when it is first needed."""

    network: Network
    journal: Journal = field(default_factory=Journal)
    workers: Workers = field(default_factory=lambda: Workers(1))
    observe: Observer = unobserved
    seed: int = 0
    doubts: list[str] = field(default_factory=list)  # the questions whose answers failed a check
    # The scores and rows are the case's own, so that a question may be put to a changed case.
    as_stated: bool = False

    @cached_property
    def columns(self) -> Columns:
        return columns_of(self.network)

    @cached_property
    def fixed(self) -> Program:
        return program_of(self.columns, "fixed")

    @cached_property
    def whole(self) -> Program:
        return program_of(self.columns, "tight")

    @cached_property
    def posed(self) -> "Posed":
        from supplychain_cli.solvers.decomposition.posing import pose

        return pose(self.fixed)

    @cached_property
    def screen(self) -> Screen:
        return screen_of(self.fixed)

    @property
    def searches_distances(self) -> bool:
        case = self.network.case
        return (
            self.as_stated and "worst_distance" in case.objectives and case.uses("worst_distance")
        )

    @property
    def decomposes_alone(self) -> bool:
        """Whether the decomposition's plans are final, with no LP to settle them and no cuts."""
        from supplychain_cli.solvers.decomposition.posing import takes_plans

        return takes_plans(self.fixed) and not self.network.model.has_cuts

    @property
    def huge(self) -> bool:
        """Its whole MILP would take gigabytes, and prove nothing in any time."""
        return self.network.flow_count > 500_000

    @property
    def large(self) -> bool:
        return self.network.flow_count > SMALL
