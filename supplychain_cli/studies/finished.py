"""Whether a folder already holds a trial's finished run."""

import os
from collections.abc import Callable
from pathlib import Path

from supplychain_cli import __version__
from supplychain_cli.errors import SupplyChainError
from supplychain_cli.model.case import Case
from supplychain_cli.runs.candidates import asked_fingerprint
from supplychain_cli.runs.read import EditedRunError, Run, read_run
from supplychain_cli.runs.stored_case import same_fingerprint, store_case
from supplychain_cli.runs.verify import run_violations
from supplychain_cli.settings import changed_settings
from supplychain_cli.studies.trial import Trial

EDITED = "front.csv edited"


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
