"""`supplychain show`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from supplychain_cli.cli.console import out
from supplychain_cli.errors import Fault, InputError

RunArgument = Annotated[
    Path, typer.Argument(metavar="RUN", help="A folder that solve wrote.", show_default=False)
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")]


def show(
    folder: RunArgument,
    plan: Annotated[
        str | None,
        typer.Argument(metavar="PLAN", help="A plan's number, or 'today'. Default: the front."),
    ] = None,
    plan_option: Annotated[str | None, typer.Option("--plan", hidden=True)] = None,
    everything: Annotated[bool, typer.Option("--all", help="Show long lists in full.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Show a run's front by design, or one of its plans in full."""
    from supplychain_cli.cli.open_run import named_plan, open_run
    from supplychain_cli.cli.show_front import front_lines
    from supplychain_cli.cli.show_plan import plan_lines
    from supplychain_cli.decide.views import front_view, plan_view, setting_of
    from supplychain_cli.runs.plans import plans_of

    if plan is not None and plan_option not in (None, plan):
        raise InputError([Fault("two plans are named", "Give one.", field="--plan")])
    setting = setting_of(run := open_run(folder))
    if (word := plan_option if plan is None else plan) is None:
        view = front_view(setting)
        return emit(view if as_json else front_lines(view, everything))

    holder, number = named_plan(run, word)
    label = number if holder is run else "today"
    view = plan_view(setting, label, holder.values[number - 1], *plans_of(holder, [number]))
    return emit(view if as_json else plan_lines(view, run.case.units, everything))


def emit(result: dict[str, Any] | list[str]) -> None:
    """Print an object as JSON, or lines as they are."""
    if isinstance(result, dict):
        typer.echo(json.dumps(result, indent=2, allow_nan=False))
    else:
        out.print("\n".join(result))
