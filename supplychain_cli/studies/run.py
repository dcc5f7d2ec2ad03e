"""Running trials: skip what is finished, solve the rest, and let no failure stop the others."""

import itertools
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from pathlib import Path
from threading import Event

from supplychain_cli import __version__
from supplychain_cli.cores import usable_cores
from supplychain_cli.errors import Fault, InputError, SupplyChainError
from supplychain_cli.model.case import Case
from supplychain_cli.runs.candidates import asked_fingerprint
from supplychain_cli.runs.folder import is_run_folder
from supplychain_cli.runs.lock import locked
from supplychain_cli.runs.read import EditedRunError, Run, read_run
from supplychain_cli.runs.stored_case import same_fingerprint, store_case
from supplychain_cli.runs.verify import run_violations
from supplychain_cli.settings import changed_settings
from supplychain_cli.studies.local import solve_locally
from supplychain_cli.studies.trial import Trial, TrialResult

RUNS = "runs"
SET_ASIDE = "set-aside"
EDITED = "front.csv edited"
PATIENCE = 60.0  # seconds without any Dask worker


def run_trials(
    trials: Sequence[Trial],
    out: Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    observe: Callable[[TrialResult], None] = lambda result: None,
    interrupt: Event | None = None,
    patience: float = PATIENCE,
) -> list[TrialResult]:
    """Solve each trial into `out/runs/<name>`, on at most `jobs` cores or on a Dask cluster.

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
            if scheduler is None:
                cores = min(jobs or usable_cores(), usable_cores())
                endings = solve_locally(waiting, runs, cores, interrupt)
            else:
                from supplychain_cli.studies.cluster import solve_on_cluster

                endings = solve_on_cluster(waiting, runs, scheduler, jobs, patience, interrupt)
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


def case_hash(case: Case) -> str:
    return store_case(case).hash()


def _is_of_case(run: Run, case: Case) -> bool:
    return same_fingerprint(store_case(case).fingerprint(), asked_fingerprint(run))


def why_unfinished(trial: Trial, folder: Path, hash_of: Callable[[Case], str] = case_hash) -> str:
    """Why the folder is not this trial's finished run, or nothing if it is."""
    if not os.path.lexists(folder):
        return "new"
    try:
        run = read_run(folder)
        record = run.record
        if record["versions"]["supplychain"] != __version__:
            return "another version"
        if record["case_hash"] != hash_of(trial.case) and not _is_of_case(run, trial.case):
            return "case changed"
        if changed_settings(record.get("requested") or {}, trial.settings.requested):
            return "settings changed"
        if record["status"] == "interrupted":
            return "interrupted"
        return "damaged" if run_violations(run) else ""
    except EditedRunError:
        return EDITED
    except (SupplyChainError, OSError, LookupError, TypeError, AttributeError):
        return "damaged"


def _move_aside(folder: Path, aside: Path) -> None:
    """For a folder that may hold the user's own work, which solving again would replace."""
    aside.mkdir(exist_ok=True)
    places = (aside / f"{folder.name}-{number}" for number in itertools.count(1))
    folder.rename(next(place for place in places if not os.path.lexists(place)))
