"""`supplychain batch`."""

import os
import time
from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.bundled import bundled_case
from supplychain_cli.cli.console import err, warn
from supplychain_cli.cli.options import (
    QuietOption,
    SchedulerOption,
    argument,
    option,
)
from supplychain_cli.cli.signals import catching_signals

REGRET_SECONDS = 120


def batch(
    study: Annotated[Path, argument("STUDY", "The study's YAML file, or 'example'.")],
    folder: Annotated[
        Path | None, option("--out DIR", "Where to write. Default: runs/<study's file name>.")
    ] = None,
    jobs: Annotated[
        int | None,
        option("--jobs N", "Cores to use, or runs at once on Dask. Default: all.", least=1),
    ] = None,
    scheduler: SchedulerOption = None,
    wait: Annotated[
        int, option("--wait SECONDS", "How long Dask may be silent, or have no worker.", least=1)
    ] = 60,
    dry_run: Annotated[
        bool, option("--dry-run", "Check the study and list its runs. Solve nothing.")
    ] = False,
    quiet: QuietOption = False,
    regret_seconds: Annotated[
        int, option("--regret-seconds N", "Time for trying designs under other what-ifs.", least=0)
    ] = REGRET_SECONDS,
) -> None:
    """Solve a study: every combination of its cases, what-ifs, values, algorithms and seeds.

    Run it again, and what is finished and unchanged is skipped.
    """
    from supplychain_cli.account.batch import Summary, batch_account, dry_run_account
    from supplychain_cli.cli.text import tell
    from supplychain_cli.cli.trials import trial_reporter
    from supplychain_cli.control import Stop
    from supplychain_cli.cores import usable_cores
    from supplychain_cli.decide.defend.effort import Effort
    from supplychain_cli.solvers.workers import Workers
    from supplychain_cli.studies.plan import plan_study
    from supplychain_cli.studies.regret import regrets_in
    from supplychain_cli.studies.run import holding, run_trials
    from supplychain_cli.studies.tables import require_own_folder, write_regrets, write_tables
    from supplychain_cli.studies.trial import Machines

    folder = folder or Path("runs", study.stem)
    if str(study) == "example" and not os.path.isfile(study):  # noqa: PTH113
        study = bundled_case("starter").with_name("study.yaml")
    plan = plan_study(study)
    require_own_folder(folder)
    if not quiet:
        warn(plan.warnings)
    if dry_run:
        if not quiet:
            tell(dry_run_account(plan, folder))
        return
    observe = trial_reporter(len(plan.trials), quiet, lambda result: f"{result.trial.name} failed")
    with catching_signals(quiet=True) as interruption, holding(folder):
        results = run_trials(
            plan.trials,
            folder,
            machines=Machines(jobs, scheduler, patience=wait),
            observe=observe,
            interrupt=interruption.event,
        )
        if interruption.exit_code:
            left = len(plan.trials) - len(results)
            err.print(f"Stopped with {left:,} of {len(plan.trials):,} runs left. Run it again.")
            raise typer.Exit(interruption.exit_code)
        groups, tests = write_tables(folder, results)
        stop = Stop(time.monotonic() + regret_seconds, interruption.event)
        with Workers(min(jobs or usable_cores(), usable_cores())) as workers:
            regrets = regrets_in(folder, Effort(stop, workers))
        write_regrets(folder, regrets)
    if not quiet:
        tell(batch_account(plan, results, Summary(groups, tests, regrets), folder))
    failed = any(result.state == "failed" for result in results)
    raise typer.Exit(interruption.exit_code or int(failed))
