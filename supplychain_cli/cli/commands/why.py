"""`supplychain why`."""

from typing import Annotated

import typer

from supplychain_cli.cli.console import emit
from supplychain_cli.cli.defending import (
    SECONDS,
    AllOption,
    JobsOption,
    PlanArgument,
    TimedWork,
    TimeLimitOption,
    open_subject,
)
from supplychain_cli.cli.options import JsonOption, RunArgument, option


def why(
    context: typer.Context,
    folder: RunArgument,
    plan: PlanArgument = None,
    site: Annotated[list[str] | None, option("--site NAME", "Only this site. Repeatable.")] = None,
    time_limit: TimeLimitOption = SECONDS,
    jobs: JobsOption = None,
    everything: AllOption = False,
    as_json: JsonOption = False,
) -> None:
    """Price the opposite of each choice of site, and each full capacity."""
    work = TimedWork(context, time_limit, jobs)
    with work.effort() as effort:
        from supplychain_cli.account.lead import title_of
        from supplychain_cli.account.style import Style
        from supplychain_cli.account.why import why_account
        from supplychain_cli.cli.text import tell
        from supplychain_cli.decide.defend import why as asking

        subject = open_subject(folder, plan)
        result = asking.why(subject, effort, site or ())
    if as_json:
        emit(asking.why_json(result))
    else:
        style = Style(subject.run.case, everything=everything)
        value = style.value(result.objective, result.values[result.objective])
        title = title_of(result.plan, f"whose {result.objective} is {value}", style)
        tell([title, *why_account(result, style)], everything)
    raise typer.Exit(work.exit_code)
