"""Running trials: skip what is finished, solve the rest, and let no failure stop the others."""

import itertools
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from pathlib import Path
from threading import Event

from supplychain_cli.cores import usable_cores
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.runs.folder import is_run_folder
from supplychain_cli.runs.lock import locked
from supplychain_cli.studies.finished import EDITED, case_hash, why_unfinished
from supplychain_cli.studies.local import solve_locally
from supplychain_cli.studies.trial import Machines, Trial, TrialResult

RUNS = "runs"
SET_ASIDE = "set-aside"
ALL_CORES = Machines()


def run_trials(
    trials: Sequence[Trial],
    out: Path,
    *,
    machines: Machines = ALL_CORES,
    observe: Callable[[TrialResult], None] = lambda result: None,
    interrupt: Event | None = None,
) -> list[TrialResult]:
    """Solve each trial into `out/runs/<name>`, on this machine's cores or on a Dask cluster.

    `observe` is called in this thread as each trial ends. The results are in the trials' order;
    after an `interrupt`, those that did not end are left out.
    """
    if len({trial.name.casefold() for trial in trials}) < len(trials):
        raise ValueError("two trials would share a folder")
    runs = out / RUNS
    interrupt = interrupt or Event()
    results: dict[Trial, TrialResult] = {}
    hash_of = cache(case_hash)
    with holding(runs):
        for trial in itertools.takewhile(lambda _: not interrupt.is_set(), trials):
            folder = runs / trial.name
            if not (reason := why_unfinished(trial, folder, hash_of)):
                results[trial] = TrialResult(trial, folder, "skipped")
                observe(results[trial])
            elif reason == EDITED or (os.path.lexists(folder) and not is_run_folder(folder)):
                _move_aside(folder, out / SET_ASIDE)
        waiting = [trial for trial in trials if trial not in results]
        if waiting and not interrupt.is_set():
            if machines.scheduler is None:
                cores = min(machines.jobs or usable_cores(), usable_cores())
                endings = solve_locally(waiting, runs, cores, interrupt)
            else:
                from supplychain_cli.studies.cluster import solve_on_cluster

                endings = solve_on_cluster(waiting, runs, machines, interrupt)
            with closing(endings):
                for trial, failure in endings:
                    folder = runs / trial.name
                    results[trial] = (
                        TrialResult(trial, folder, "failed", failure.error, failure.exit_code)
                        if failure
                        else TrialResult(trial, folder, "done")
                    )
                    observe(results[trial])
    return [results[trial] for trial in trials if trial in results]


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Make a folder, and keep other batches out of it."""
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(folder, folder / ".batch.lock"))
        except OSError as error:
            message = f"cannot be written ({error.strerror})"
            fix = "Give --out another folder."
            raise InputError([Fault(message, fix, str(folder))]) from None
        yield


def _move_aside(folder: Path, aside: Path) -> None:
    """For a folder that may hold the user's own work, which solving again would replace."""
    aside.mkdir(exist_ok=True)
    places = (aside / f"{folder.name}-{number}" for number in itertools.count(1))
    folder.rename(next(place for place in places if not os.path.lexists(place)))
