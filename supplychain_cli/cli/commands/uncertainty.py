"""`supplychain uncertainty`."""

from typing import Annotated

import typer

from supplychain_cli.cli.console import emit, warn
from supplychain_cli.cli.defending import SECONDS, AllOption, JobsOption, TimedWork, TimeLimitOption
from supplychain_cli.cli.options import CaseArgument, JsonOption, SetOption, WhatIfOption, option

_OBJECTIVE = "Any but social. Default: cost if the case has it, or else its first."


def uncertainty(
    context: typer.Context,
    case: CaseArgument,
    objective: Annotated[str | None, option("--objective NAME", _OBJECTIVE)] = None,
    what_if: WhatIfOption = None,
    sets: SetOption = None,
    time_limit: TimeLimitOption = SECONDS,
    jobs: JobsOption = None,
    everything: AllOption = False,
    as_json: JsonOption = False,
) -> None:
    """Say what it is worth to plan for a case's scenarios and disruptions."""
    work = TimedWork(context, time_limit, jobs)
    with work.effort() as effort:
        from supplychain_cli.account.style import Style
        from supplychain_cli.account.uncertainty import uncertainty_account
        from supplychain_cli.cli.text import tell
        from supplychain_cli.decide.defend import uncertainty as valuing

        loaded = valuing.load_for(case, objective, what_if or [], sets or [])
        warn(loaded.warnings)
        result = valuing.uncertainty(loaded.case, effort)
    if as_json:
        emit(valuing.uncertainty_json(result))
    else:
        style = Style(loaded.case, everything=everything)
        tell(uncertainty_account(result, style), everything)
    raise typer.Exit(work.exit_code)
