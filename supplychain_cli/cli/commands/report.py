"""`supplychain report`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.cli.console import out
from supplychain_cli.cli.defending import (
    JobsOption,
    NoiseOption,
    SamplesOption,
    TimedWork,
    variation_of,
)
from supplychain_cli.cli.new_files import adding_files
from supplychain_cli.cli.options import argument, option
from supplychain_cli.errors import Fault, InputError

SECONDS = 180.0
NAME = "report.html"
SIGNATURE = b'<meta name="generator" content="supplychain '


def report(
    context: typer.Context,
    folder: Annotated[Path, argument("RUN", "A run's folder, or a batch's.")],
    path: Annotated[
        Path | None, option("--out FILE", f"The file to write. Default: RUN/{NAME}.")
    ] = None,
    plan: Annotated[
        int | None,
        option("--plan N", "The plan to report on. Default: the recommended one."),
    ] = None,
    stress: Annotated[bool, option("--stress", "Add what losing each site would do.")] = False,
    why: Annotated[bool, option("--why", "Add what the opposite with each site costs.")] = False,
    demand_noise: NoiseOption = None,
    samples: SamplesOption = None,
    time_limit: Annotated[
        float, option("--time-limit SECONDS", "Deadline for --stress and --why, or for regrets.")
    ] = SECONDS,
    jobs: JobsOption = None,
    overwrite: Annotated[
        bool, option("--overwrite", "Replace a file that is not an earlier report.")
    ] = False,
) -> None:
    """Write a run, or a batch's what-ifs, as one web page that works offline."""
    from supplychain_cli.studies.tables import is_batch_folder

    work = TimedWork(context, time_limit, jobs)
    variation = variation_of(demand_noise, samples)
    stress = stress or variation is not None
    path = path or folder
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
        path /= NAME
    if not is_batch_folder(folder):
        text = _run_page(folder, plan, work, (variation, samples) if stress else None, why)
    elif plan is not None or stress or why:
        fix = f"Name one of the runs in {folder / 'runs'}."
        message = "--plan, --stress and --why are for one run, and this is a batch"
        raise InputError([Fault(message, fix, str(folder))])
    else:
        from supplychain_cli.report.render import batch_html

        with work.effort() as effort:
            text = batch_html(folder, effort)
    page = text.encode(errors="replace")
    fix = "Add --overwrite to replace it, or give --out another name."
    with adding_files(path.parent, fix, _may_replace(path, overwrite)) as scratch:
        (scratch / path.name).write_bytes(page)
    size = f"{len(page) / 1e6:.1f} MB" if len(page) > 1e5 else f"{len(page) / 1e3:.0f} kB"
    out.print(f"Wrote {path} ({size}). Open it in a web browser.")
    raise typer.Exit(work.exit_code)


def _run_page(
    folder: Path,
    plan: int | None,
    work: TimedWork,
    draws: tuple[float | None, int | None] | None,
    with_why: bool,
) -> str:
    """`draws` asks for the stress test, with the variation and number of its random demands."""
    from supplychain_cli.decide.defend.samples import Noise
    from supplychain_cli.decide.defend.stress import stress
    from supplychain_cli.decide.defend.subject import subject_of
    from supplychain_cli.decide.defend.why import why
    from supplychain_cli.decide.proposal.lead import leading_plan
    from supplychain_cli.report.render import report_html
    from supplychain_cli.runs.read import plan_number, read_run

    run = read_run(folder)
    number = leading_plan(run).plan if plan is None else plan_number(run, plan)
    losses = reasons = None
    if draws or with_why:
        with work.effort() as effort:
            subject = subject_of(run, number)
            if draws:
                variation, count = draws
                noise = None if variation is None else Noise(variation, count or Noise.draws)
                losses = stress(subject, effort.until(0.5 if with_why else 1.0), noise)
            if with_why:
                reasons = why(subject, effort)
    return report_html(run, number, losses, reasons)


def _may_replace(path: Path, overwrite: bool) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return overwrite or SIGNATURE in file.read(400)
    except OSError:
        return False
