"""A run beside today's network, with each model built and each plan read once."""

from functools import cached_property

from supplychain_cli.decide.designs import Choices, Design, choices_of, designs_of
from supplychain_cli.decide.facts import Inspector, PlanFacts
from supplychain_cli.decide.proposal.appraisal import Appraiser
from supplychain_cli.runs.baseline import read_baseline
from supplychain_cli.runs.read import Run


class RunFacts:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.case = run.case
        self.baseline = read_baseline(run)
        self.appraiser = Appraiser(run, self.baseline)

    @cached_property
    def inspector(self) -> Inspector:
        return Inspector(self.case, self.appraiser.network)

    def of_plan(self, number: int) -> PlanFacts:
        return self.inspector.facts(self.appraiser.reading(number).plan)

    @cached_property
    def today(self) -> PlanFacts | None:
        today = self.appraiser.today
        return Inspector(today.case, today.network).facts(today.plan) if today else None

    @cached_property
    def choices(self) -> list[Choices]:
        return choices_of(self.run)

    @cached_property
    def designs(self) -> list[Design]:
        return designs_of(self.run, self.choices)

    @cached_property
    def design_numbers(self) -> dict[int, int]:
        """By row of the front."""
        return {row: design.number for design in self.designs for row in design.rows.tolist()}
