"""`supplychain reproduce`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.cli.console import emit, err
from supplychain_cli.cli.new_files import adding_files
from supplychain_cli.cli.options import (
    QuietOption,
    SchedulerOption,
    option,
)
from supplychain_cli.cli.signals import catching_signals
from supplychain_cli.errors import SupplyChainError


def reproduce(
    folder: Annotated[Path, option("--out DIR", "Where to write.")] = Path("runs/papers"),
    quick: Annotated[
        bool, option("--quick", "Small searches, to test a set-up. Not for citing.")
    ] = False,
    jobs: Annotated[int | None, option("--jobs N", "Cores to use. Default: all.", least=1)] = None,
    scheduler: SchedulerOption = None,
    quiet: QuietOption = False,
) -> None:
    """Regenerate the two papers' tables and figures, and say why they differ.

    Run it again, and what is finished and unchanged is skipped.
    """
    from supplychain_cli.cli.trials import trial_reporter
    from supplychain_cli.papers.experiments import FULL, QUICK
    from supplychain_cli.papers.folder import claim_folder
    from supplychain_cli.papers.trials import is_planless, results_of
    from supplychain_cli.studies.run import holding, run_trials
    from supplychain_cli.studies.trial import Machines, Trial, TrialResult

    ended: list[TrialResult] = []

    def solve(trials: list[Trial]) -> list[TrialResult]:
        report = trial_reporter(
            len(ended) + len(trials), quiet, lambda end: str(end.folder), len(ended)
        )
        these = run_trials(
            trials,
            folder,
            machines=Machines(jobs, scheduler),
            observe=lambda end: report(replace(end, state="done") if is_planless(end) else end),
            interrupt=interruption.event,
        )
        total = len(ended) + len(trials)
        ended.extend(end for end in these if end.state != "failed" or is_planless(end))
        if left := total - len(ended):
            message = f"{left} of {total} runs are unfinished, so no table was written."
            if not interruption.exit_code:
                raise SupplyChainError(f"{message} Run it again for those alone.")
            err.print(f"Stopped: {message} Run it again to go on.")
        if interruption.exit_code:
            raise typer.Exit(interruption.exit_code)
        return these

    with holding(folder):
        claim_folder(folder)
        with catching_signals(quiet) as interruption:
            results = results_of(QUICK if quick else FULL, solve)
        if interruption.exit_code:
            raise typer.Exit(interruption.exit_code)

        from supplychain_cli.cli.papers_text import papers_lines
        from supplychain_cli.papers.index import papers_of, write_papers

        papers = papers_of(results)
        with adding_files(folder, "Make room, or give --out another folder.", True) as scratch:
            write_papers(papers, results, scratch)
    if not quiet:
        emit(papers_lines(papers, ended, folder))
