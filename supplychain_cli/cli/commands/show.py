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
        str | None, argument("PLAN", "A number, recommended or today. Default: the front.")
    ] = None,
    plan_option: Annotated[str | None, typer.Option("--plan", hidden=True)] = None,
    everything: Annotated[bool, option("--all", "Show long lists in full.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Show a run's front by design, or one of its plans in full."""
    from supplychain_cli.account.front import front_account
    from supplychain_cli.account.plan import plan_account
    from supplychain_cli.account.style import Style
    from supplychain_cli.cli.open_run import named_plan, open_run
    from supplychain_cli.cli.text import tell
    from supplychain_cli.decide.certainty import certainty_of
    from supplychain_cli.decide.run_facts import RunFacts
    from supplychain_cli.decide.views import front_view, plan_view

    if plan is not None and plan_option not in (None, plan):
        raise InputError([Fault("two plans are named", "Give one.", field="--plan")])
    run = open_run(folder)
    style = Style(run.case, everything=everything)
    if (word := plan_option if plan is None else plan) is None:
        view = front_view(RunFacts(run))
        if as_json:
            return emit(view)
        return tell(front_account(view, certainty_of(run, view["lead"]["plan"]), style), everything)
    holder, number = named_plan(run, word)
    view, facts = plan_view(RunFacts(run), number if holder is run else "today")
    return emit(view) if as_json else tell(plan_account(view, facts, style), everything)
