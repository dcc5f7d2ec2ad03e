"""`supplychain reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.cli.console import err, out
from supplychain_cli.cli.new_files import adding_files
from supplychain_cli.cli.signals import catching_signals
from supplychain_cli.errors import SupplyChainError
from supplychain_cli.printable import one_line


def reproduce(
    folder: Annotated[Path, typer.Option("--out", metavar="DIR", help="Where to write.")] = Path(
        "runs/papers"
    ),
    quick: Annotated[
        bool, typer.Option("--quick", help="Small searches, to test a set-up. Not for citing.")
    ] = False,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Cores to use. Default: all.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")
    ] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Print only errors.")] = False,
) -> None:
    """Regenerate the two papers' tables and figures, and test their claims.

    Run it again, and what is finished and unchanged is skipped.
    """
    from supplychain_cli.papers.evidence import VERDICTS
    from supplychain_cli.papers.experiments import FULL, QUICK
    from supplychain_cli.papers.folder import INDEXES, claim_folder
    from supplychain_cli.papers.trials import results_of, trials_for
    from supplychain_cli.studies.run import holding, run_trials
    from supplychain_cli.studies.trial import TrialResult

    effort = QUICK if quick else FULL
    trials = trials_for(effort)
    seen: list[TrialResult] = []

    def observe(result: TrialResult) -> None:
        seen.append(result)
        if result.error:
            err.print(one_line(f"error: {result.folder}: {result.error}"), style="red")
        elif result.state == "done" and not quiet:
            err.print(f"[{len(seen)}/{len(trials)}] {result.trial.name}")

    with holding(folder):
        claim_folder(folder)
        with catching_signals(quiet) as interruption:
            ended = run_trials(
                trials,
                folder,
                jobs=jobs,
                scheduler=scheduler,
                observe=observe,
                interrupt=interruption.event,
            )
        if left := len(trials) - sum(result.state != "failed" for result in ended):
            message = f"{left} of {len(trials)} runs are unfinished, so no table was written."
            if not interruption.exit_code:
                raise SupplyChainError(f"{message} Run it again for those alone.")
            err.print(f"Stopped: {message} Run it again to go on.")
        if interruption.exit_code:
            raise typer.Exit(interruption.exit_code)

        from supplychain_cli.papers.index import papers_of, write_papers

        results = results_of(effort, ended)
        papers = papers_of(results)
        with adding_files(folder, "Make room, or give --out another folder.", True) as scratch:
            write_papers(papers, results, scratch)
    if quiet:
        return
    skipped = sum(result.state == "skipped" for result in ended)
    out.print(f"{len(ended)} runs: {len(ended) - skipped} solved, {skipped} skipped.")
    for paper in papers:
        verdicts = [claim.verdict for claim in paper.claims]
        out.print(f"{paper.heading}: {len(paper.tables)} tables and {len(paper.figures)} figures.")
        out.print(
            f"  Its claims, by verdict: {', '.join(f'{v} {verdicts.count(v)}' for v in VERDICTS)}."
        )
    out.print("Most inputs were never published, so the numbers are not expected to match.")
    out.print(one_line(f"Open {folder / INDEXES[0]}"))
