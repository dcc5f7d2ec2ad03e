"""`supplychain solve`."""

import math
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.cli.console import err, showing_warnings
from supplychain_cli.cli.options import (
    CaseArgument,
    ObjectivesOption,
    RequireOption,
    SetOption,
    WhatIfOption,
    option,
    split_objectives,
)
from supplychain_cli.cli.signals import catching_signals
from supplychain_cli.errors import NoPlanError
from supplychain_cli.settings import ALGORITHMS, OPTIONS, resolve_settings

_search = partial(option, panel="Search")
_output = partial(option, panel="Output")


def solve(
    context: typer.Context,
    case: CaseArgument,
    objectives: ObjectivesOption = None,
    what_if: WhatIfOption = None,
    sets: SetOption = None,
    require: RequireOption = None,
    algorithm: Annotated[
        str | None, _search("--algorithm NAME", f"One of {', '.join(ALGORITHMS)}. Default: auto.")
    ] = None,
    population: Annotated[
        int | None, _search("--population N", "Plans in each generation.")
    ] = None,
    generations: Annotated[int | None, _search("--generations N", "Generations to breed.")] = None,
    crossover: Annotated[
        float | None, _search("--crossover P", "Probability of crossover.")
    ] = None,
    mutation: Annotated[float | None, _search("--mutation P", "Probability of mutation.")] = None,
    selection: Annotated[
        str | None,
        _search("--selection NAME", "NSGA-II's selection: deap (selNSGA2), or compiled."),
    ] = None,
    genes: Annotated[
        str | None,
        _search("--genes NAME", "design, or flows for a paper's own search. Default: design."),
    ] = None,
    time_limit: Annotated[
        float | None, _search("--time-limit SECONDS", "Deadline for the whole command.")
    ] = None,
    polish: Annotated[
        bool | None,
        _search(
            "--polish/--no-polish",
            "Improve a genetic search's plans by linear programming. Default: on.",
        ),
    ] = None,
    prove: Annotated[bool, _search("--prove", "Prove how far each plan is from optimal.")] = False,
    seed: Annotated[int | None, _search("--seed N", "The same seed gives the same front.")] = None,
    jobs: Annotated[int | None, _search("--jobs N", "Threads. Default: all usable cores.")] = None,
    folder: Annotated[
        Path | None, _output("--out DIR", "The run folder. Default: runs/<case name>.")
    ] = None,
    plans: Annotated[int | None, _output("--plans N", "The most plans to write.")] = None,
    overwrite: Annotated[bool, _output("--overwrite", "Replace an earlier run.")] = False,
    resume: Annotated[bool, _output("--resume", "Go on with a killed or stopped run.")] = False,
    as_json: Annotated[bool, _output("--json", "Print run.json instead of the summary.")] = False,
    quiet: Annotated[bool, _output("--quiet", "Print nothing on success.")] = False,
) -> None:
    """Find a case's Pareto front, verify it, and write it to a run folder.

    An option overrides the case's solver block, and that overrides the default.
    """
    started = context.obj or time.monotonic()
    options = {name: context.params[name] for name in OPTIONS}
    with catching_signals(quiet) as interruption, showing_warnings(quiet) as warn:
        from supplychain_cli import load_case
        from supplychain_cli.account.summary import summary_account
        from supplychain_cli.cli.progress import showing_progress
        from supplychain_cli.cli.text import tell
        from supplychain_cli.runs.record import record_text
        from supplychain_cli.runs.solving.execute import execute

        chosen = split_objectives(objectives)
        loaded = load_case(
            case, objectives=chosen, what_ifs=what_if or [], sets=sets or [], require=require or []
        )
        for fault in loaded.warnings:
            warn(fault)
        settings = resolve_settings(loaded.case.solver, options)
        deadline = started + (settings.time_limit or math.inf)
        try:
            with showing_progress(err, deadline, quiet) as observer:
                run = execute(
                    loaded.case,
                    settings,
                    out=folder,
                    origin=loaded.origin,
                    inputs=loaded.inputs,
                    overwrite=overwrite,
                    resume=resume,
                    observer=observer,
                    on_warning=warn,
                    interrupt=interruption.event,
                    started=started,
                )
        except NoPlanError:
            if not interruption.exit_code:
                raise
            err.print("Stopped before any plan was found, so nothing was written.")
        else:
            if as_json:
                with suppress(BrokenPipeError):
                    typer.echo(record_text(run.record), nl=False)
            elif not quiet:
                tell(summary_account(run))
            if run.record["status"] == "interrupted":
                err.print(f"Interrupted: {run.folder} has the front so far. Go on with --resume.")
    raise typer.Exit(interruption.exit_code)
