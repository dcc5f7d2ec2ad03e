"""A plan with its case's model, from which any of its totals can be read."""

from dataclasses import dataclass, replace
from functools import cached_property

from supplychain_cli.decide.designs import Choices, choices_in
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import Network, network_of
from supplychain_cli.model.objectives import form_of, objective_terms
from supplychain_cli.model.plan import Plan
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.runs.read import Run


@dataclass(frozen=True, eq=False)
class Reading:
    network: Network
    plan: Plan

    @property
    def case(self) -> Case:
        return self.network.case

    @cached_property
    def entries(self) -> Floats:
        return self.network.entries_of(self.plan)

    @cached_property
    def choices(self) -> Choices:
        return choices_in(self.case, self.network.layout, self.plan)

    def undiscounted(self, values: Floats) -> Floats:
        """The plan's objectives, which are `values`, with money as it is paid."""
        if not is_discounted(self.case):
            return values
        return network_of(undiscounted(self.case)).values([self.plan])[0]

    def total(self, name: str) -> float:
        """Of any linear objective, whether or not the case has it."""
        model = self.network.model
        return float(form_of(model, *objective_terms(model, name)) @ self.entries)


def reading_of(run: Run, number: int) -> Reading:
    return Reading(network_of(run.case), *plans_of(run, [number]))


def is_discounted(case: Case) -> bool:
    """Money of the first period counts in full."""
    return bool(case.discount_rate) and len(case.periods) > 1


def discounted_objectives(case: Case) -> list[str]:
    money = [name for name in case.objectives if case.objective(name).kind == "money"]
    return money if is_discounted(case) else []


def undiscounted(case: Case) -> Case:
    return replace(case, discount_rate=0.0) if case.discount_rate else case
