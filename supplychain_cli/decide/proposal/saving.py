"""What a plan gains on today in its objective of money. `cash.py` has what is really paid."""

from dataclasses import dataclass

from supplychain_cli.decide.facts import Inspector
from supplychain_cli.decide.proposal.cash import Cash, years_of
from supplychain_cli.decide.proposal.reading import is_discounted
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.objectives import form_of, objective_terms
from supplychain_cli.model.today import held_to_source, wanted
from supplychain_cli.runs.baseline import todays_values
from supplychain_cli.runs.formats import counted
from supplychain_cli.runs.read import Run


@dataclass(frozen=True)
class Saving:
    """Amounts are over the horizon, discounted as the objective is, and negative for a loss.

    Only `cost` has one-off costs, and those as the case charges them.
    """

    objective: str  # cost; or profit_rate, and then the amounts are of profit gained
    amount: float
    share: float | None  # of today's amount, if that is above 0
    years: float | None  # the horizon, if the saving can be stated for a year
    a_year: float | None  # not discounted
    from_rerouting: float | None  # both None unless today's customers are held to their sources
    from_sites: float | None


def saving_of(run: Run, values: Floats, cash: Cash | None) -> Saving | None:
    """For a plan with these objectives. None without a baseline, or an objective in money."""
    case = run.case
    today = todays_values(run)
    if today is None or cash is None or (name := cash.objective) is None:
        return None
    column = case.objectives.index(name)
    years = years_of(case)
    if years and years * _spread_of(run) < 1 - 1e-9 and name == "cost" and _has_one_off_costs(case):
        years = None  # A year of such horizons would pay them several times.
    factor = 1.0 if name == "cost" else -sum(period.duration for period in case.periods)

    def saved(before: Floats, after: Floats) -> float:
        step = float(before[column] - after[column])
        return step * factor if abs(step) > 1e-9 * abs(before[column]) else 0.0

    amount = saved(today, values)
    whole = float(today[column]) * abs(factor)
    rerouted = todays_values(run, rerouted=True)
    plain = amount
    if is_discounted(case):
        plain = cash.saving - cash.one_off_charged if name == "cost" else cash.saving
    return Saving(
        objective=name,
        amount=amount,
        share=amount / whole if whole > 0 else None,
        years=years,
        a_year=plain / years if years else None,
        from_rerouting=None if rerouted is None else saved(today, rerouted),
        from_sites=None if rerouted is None else saved(rerouted, values),
    )


def _spread_of(run: Run) -> int:
    """The number of horizons that share the case's one-off costs, if that is the same for all."""
    return int((run.record.get("origin") or {}).get("one_off_spread_over", 1))


def _has_one_off_costs(case: Case) -> bool:
    model = Inspector(case).frame.model
    return bool(form_of(model, *objective_terms(model, "investment")).any())


def doubts_of_today(run: Run) -> list[str]:
    """Sentences on why a gain against today may be off."""
    entry = run.record.get("baseline", {})
    doubts = []
    if "values" not in entry:
        return []
    if entry["status"] in ("time_limit", "interrupted"):
        doubts.append("The baseline's search was cut short, so gains may be overstated.")
    if not (held := held_to_source(run.case)).any():
        return doubts
    if free := int((wanted(run.case) & ~held).any(axis=0).sum()):
        doubts.append(
            f"Today's network has no usable current_source for {counted(free, 'customer')}, and "
            "serves that demand at least cost, so gains may be understated."
        )
    if "rerouted" not in entry:
        doubts.append("No plan was found for today's sites re-routed, so the saving is not split.")
    elif entry["rerouted"]["status"] != "optimal":
        doubts.append("Re-routing today's sites is not proven best, so it may save more.")
    return doubts
