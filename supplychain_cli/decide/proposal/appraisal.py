"""What must be said of any plan of a run: its cash, what it makes worse, and needless goods."""

from dataclasses import dataclass, field
from functools import cached_property

from supplychain_cli.decide.proposal.cash import Cash, cash_of
from supplychain_cli.decide.proposal.reading import Reading, is_discounted, reading_of, undiscounted
from supplychain_cli.decide.proposal.setbacks import Setback, figures_of, setbacks
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.network import Network, network_of
from supplychain_cli.runs.baseline import Baseline, read_rerouted
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.runs.read import Run


@dataclass(frozen=True, eq=False)
class Appraiser:
    """It builds each model, and reads each plan, once."""

    run: Run
    baseline: Baseline | None
    _readings: dict[int, Reading] = field(default_factory=dict)

    @cached_property
    def network(self) -> Network:
        return network_of(self.run.case)

    @cached_property
    def today(self) -> Reading | None:
        return reading_of(self.baseline.run, self.baseline.row + 1) if self.baseline else None

    @cached_property
    def undiscounted_front(self) -> Floats:
        if not is_discounted(self.run.case):
            return self.run.values
        return network_of(undiscounted(self.run.case)).values(plans_of(self.run))

    def reading(self, number: int) -> Reading:
        if number not in self._readings:
            self._readings[number] = Reading(self.network, *plans_of(self.run, [number]))
        return self._readings[number]

    def cash(self, plan: Reading) -> Cash | None:
        if self.today is None:
            return None
        rerouted = read_rerouted(self.run)
        return cash_of(self.run, plan, self.today, reading_of(rerouted, 1) if rerouted else None)

    def worse_than_today(self, plan: Reading, values: Floats) -> tuple[Setback, ...]:
        if self.today is None or self.baseline is None:
            return ()
        before = figures_of(self.today, self.baseline.values)
        return setbacks(before, figures_of(plan, values), self.run.case.objectives)

    def worse_than_plan(self, number: int, other: int) -> tuple[Setback, ...]:
        """Where plan `number` is worse than plan `other`."""
        values = self.run.values
        before, after = (figures_of(self.reading(n), values[n - 1]) for n in (other, number))
        return setbacks(before, after, self.run.case.objectives)
