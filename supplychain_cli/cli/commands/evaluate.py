"""`supplychain evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.cli.console import emit, warn
from supplychain_cli.cli.defending import (
    SECONDS,
    AllOption,
    JobsOption,
    PlanArgument,
    TimedWork,
    TimeLimitOption,
    open_subject,
)
from supplychain_cli.cli.options import JsonOption, RunArgument, SetOption, WhatIfOption, option


def evaluate(
    context: typer.Context,
    folder: RunArgument,
    plan: PlanArgument = None,
    what_if: WhatIfOption = None,
    sets: SetOption = None,
    keep: Annotated[Path | None, option("--out DIR", "Keep the re-routed plan as a run.")] = None,
    overwrite: Annotated[bool, option("--overwrite", "Replace an earlier run there.")] = False,
    time_limit: TimeLimitOption = SECONDS,
    jobs: JobsOption = None,
    everything: AllOption = False,
    as_json: JsonOption = False,
) -> None:
    """Keep a plan's design, change the data, and route the goods anew."""
    work = TimedWork(context, time_limit, jobs)
    with work.effort() as effort:
        from supplychain_cli.account.evaluate import evaluation_account
        from supplychain_cli.account.lead import title_of
        from supplychain_cli.account.style import Style
        from supplychain_cli.case.inputs import Changes
        from supplychain_cli.cli.text import tell
        from supplychain_cli.decide.defend import evaluate as evaluating

        subject = open_subject(folder, plan, effort)
        changes = Changes(tuple(what_if or ()), tuple(sets or ()))
        destination = evaluating.destination_outside(subject.run, keep, overwrite) if keep else None
        loaded = evaluating.changed_case(subject.run, changes)
        warn(loaded.warnings)
        result = evaluating.evaluate(subject, loaded, changes, effort, destination)
    if as_json:
        emit(evaluating.evaluation_json(result))
    else:
        style = Style(loaded.case, everything=everything)
        title = title_of(result.plan, f"re-routed for the best {result.objective}", style)
        tell([title, *evaluation_account(result, style)], everything)
    raise typer.Exit(work.exit_code)
