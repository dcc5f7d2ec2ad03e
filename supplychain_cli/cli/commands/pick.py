"""`supplychain pick`."""

import math
import time
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.cli.console import emit, err
from supplychain_cli.cli.options import (
    JsonOption,
    RunArgument,
    option,
)
from supplychain_cli.cli.signals import catching_signals
from supplychain_cli.errors import Fault, InfeasibleError, InputError, NoPlanError

REFINE_SECONDS = 60.0
WEIGHTS = "What matters more, as in cost=2,service=1. Unnamed objectives weigh 0. Default: equal."
REQUIRE = "Such as 'service>=95%', 'cost<=today', open:SITE or closed:SITE. Repeatable."


_refining = partial(option, panel="Refining")


def pick(
    context: typer.Context,
    folder: RunArgument,
    weights: Annotated[list[str] | None, option("--weights A=2,B=1", WEIGHTS)] = None,
    knee: Annotated[bool, option("--knee", "Choose where the front bends.")] = False,
    require: Annotated[list[str] | None, option("--require RULE", REQUIRE)] = None,
    refine: Annotated[
        bool, _refining("--refine", "Solve exactly, also between the front's plans.")
    ] = False,
    time_limit: Annotated[
        float | None,
        _refining("--time-limit SECONDS", f"When to stop refining. Default: {REFINE_SECONDS:g}."),
    ] = None,
    keep: Annotated[Path | None, _refining("--out DIR", "Keep the refined plan as a run.")] = None,
    overwrite: Annotated[bool, _refining("--overwrite", "Replace an earlier run there.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Choose one plan of a run, by weights or the knee, within requirements."""
    started = context.obj or time.monotonic()
    _check_usage(bool(weights), knee, refine, time_limit, keep)

    from supplychain_cli.account.pick import choice_account, closest_account
    from supplychain_cli.account.style import Style
    from supplychain_cli.case.requirement_words import read_weights
    from supplychain_cli.cli.open_run import open_run
    from supplychain_cli.cli.text import lines_of
    from supplychain_cli.control import Stop
    from supplychain_cli.decide.choose import knee_weights
    from supplychain_cli.decide.pick import destination_beside, front_choice, refined_choice
    from supplychain_cli.decide.preferences import read_requirements
    from supplychain_cli.decide.run_facts import RunFacts
    from supplychain_cli.decide.views import by_objective

    results = RunFacts(run := open_run(folder))
    today = results.baseline
    objectives = run.case.objectives
    asked = (
        by_objective(run.case, knee_weights(run.values, run.case.signs))
        if knee
        else read_weights(weights or [], objectives)
    )
    rules = read_requirements(require or [], run.case, today.values if today else None)
    choice = front_choice(results, asked, rules)
    choice["method"] = "knee" if knee else "weights" if weights else "balanced"
    style = Style(run.case)
    interrupted = 0
    try:
        if refine:
            destination = destination_beside(run, keep, overwrite) if keep else None
            seconds = time_limit or REFINE_SECONDS
            if err.is_terminal:
                err.print(f"Refining, for up to {seconds:g} s. Ctrl-C keeps the best plan so far.")
            with catching_signals(quiet=False) as interruption:
                stop = Stop(started + seconds, interruption.event)
                try:
                    choice = refined_choice(results, choice, rules, stop, destination)
                finally:
                    interrupted = interruption.exit_code
        elif choice["missed"]:
            raise NoPlanError(
                f"no plan of this run meets the requirements; plan {choice['plan']} comes closest. "
                "Loosen them, or add --refine to search beyond the front."
            )
    except (NoPlanError, InfeasibleError) as error:
        impossible = isinstance(error, InfeasibleError)
        failure = {"plan": None, "error": str(error), "impossible": impossible, "closest": choice}
        emit(failure if as_json else lines_of(closest_account(choice, style)))
        if not interrupted:
            raise
    else:
        emit(choice if as_json else lines_of(choice_account(choice, keep is not None, style)))
    raise typer.Exit(interrupted)


def _check_usage(
    weights: bool, knee: bool, refine: bool, time_limit: float | None, keep: Path | None
) -> None:
    faults = []
    if weights and knee:
        faults.append(Fault("it cannot go with --weights", "Give one of the two.", field="--knee"))
    for flag, value in (("--time-limit", time_limit), ("--out", keep)):
        if value is not None and not refine:
            faults.append(Fault("this is for refining", "Add --refine, or drop it.", field=flag))
    if time_limit is not None and not 0 < time_limit < math.inf:
        fix = "Give a number of seconds above 0."
        faults.append(Fault(f"{time_limit:g} is not allowed", fix, field="--time-limit"))
    if faults:
        raise InputError(faults)
