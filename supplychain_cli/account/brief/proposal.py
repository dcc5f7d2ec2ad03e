"""The plan that a page is about, beside today's network."""

from supplychain_cli.account.brief.objectives import shown_objectives
from supplychain_cli.account.style import Style
from supplychain_cli.decide.run_facts import RunFacts
from supplychain_cli.decide.views import front_view
from supplychain_cli.runs.read import Run


class Proposal:
    """All that the brief's sections share. `today` is None without a baseline."""

    def __init__(self, run: Run, number: int) -> None:
        self.run = run
        self.number = number
        self.style = Style(run.case, rounds=True)
        self.objectives = shown_objectives(run)
        self.results = RunFacts(run)
        self.view = front_view(self.results, number)
        self.plan = self.results.of_plan(number)
        self.today = self.results.today
        self.reading = self.results.appraiser.reading(number)
        self.todays_reading = self.results.appraiser.today
