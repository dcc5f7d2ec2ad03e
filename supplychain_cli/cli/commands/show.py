"""`supplychain show`."""

from typing import Annotated

import typer

from supplychain_cli.cli.console import emit
from supplychain_cli.cli.options import (
    JsonOption,
    RunArgument,
    argument,
    option,
)
from supplychain_cli.errors import Fault, InputError


def show(
    folder: RunArgument,
    plan: Annotated[
        str | None, argument("PLAN", "A plan's number, or 'today'. Default: the front.")
    ] = None,
    plan_option: Annotated[str | None, typer.Option("--plan", hidden=True)] = None,
    everything: Annotated[bool, option("--all", "Show long lists in full.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Show a run's front by design, or one of its plans in full."""
    from supplychain_cli.cli.open_run import named_plan, open_run
    from supplychain_cli.cli.text.front import front_lines
    from supplychain_cli.cli.text.plan import plan_lines
    from supplychain_cli.decide.certainty import certainty_of
    from supplychain_cli.decide.details import listings_of
    from supplychain_cli.decide.facts import Inspector
    from supplychain_cli.decide.views import front_view, plan_view, with_baseline
    from supplychain_cli.runs.plans import plans_of

    if plan is not None and plan_option not in (None, plan):
        raise InputError([Fault("two plans are named", "Give one.", field="--plan")])
    results = with_baseline(run := open_run(folder))
    if (word := plan_option if plan is None else plan) is None:
        view = front_view(results)
        certainty = certainty_of(run, view["lead"]["plan"])
        return emit(view if as_json else front_lines(view, certainty, everything))

    holder, number = named_plan(run, word)
    label = number if holder is run else "today"
    facts = Inspector(holder.case).facts(*plans_of(holder, [number]))
    view = plan_view(results, label, holder.values[number - 1], facts)
    if as_json:
        return emit(view)
    return emit(plan_lines(view, listings_of(holder.case, facts), run.case.units, everything))
