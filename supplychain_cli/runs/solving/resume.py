"""What an earlier run left at a folder, and whether this one may go on from it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from supplychain_cli import __version__
from supplychain_cli.errors import Fault, InputError, SupplyChainError
from supplychain_cli.runs.claim import default_folders_in_use, holding, refusing_unwritable
from supplychain_cli.runs.folder import (
    checkpoint_of,
    is_run_folder,
)
from supplychain_cli.runs.formats import counted
from supplychain_cli.runs.lock import BusyError
from supplychain_cli.runs.read import DamagedRunError, Run, read_as_found
from supplychain_cli.runs.solving.checkpoint import Checkpoint, read_checkpoint
from supplychain_cli.runs.stored_case import same_fingerprint, store_case
from supplychain_cli.runs.verify import run_violations
from supplychain_cli.settings import changed_settings
from supplychain_cli.solvers.history import Course
from supplychain_cli.solvers.journal import part_of

# All that decides the front: `case_hash`, `fingerprint` and `requested`.
Identity = Mapping[str, Any]


def earlier_work(folder: Path, identity: Identity, overwrite: bool) -> Run | Checkpoint | None:
    """The finished run, or else the checkpoint to go on from. The caller holds the folder."""
    unfinished = checkpoint_of(folder).exists()
    if is_run_folder(folder) and not (overwrite and unfinished):
        try:
            run = _own_run(folder, identity)
        except InputError:
            if not overwrite:
                raise
        else:
            if run.record["status"] != "interrupted":
                with suppress(InputError, OSError):  # killed just before it could tidy up
                    _own_checkpoint(folder, identity)
                    checkpoint_of(folder).unlink()
                return run
    return _own_checkpoint(folder, identity) if unfinished else None


def folder_to_resume(case_name: str, identity: Identity) -> Path | None:
    """Among the default names, the latest with this run's checkpoint, or else with its results.

    Failing both, one with another checkpoint, so that the user hears why it cannot be used.
    """
    results = []
    unusable = []
    for folder in default_folders_in_use(case_name):
        with suppress(BusyError), holding(folder):
            if checkpoint_of(folder).exists():
                with suppress(InputError):
                    _own_checkpoint(folder, identity)
                    return folder
                unusable.append(folder)
            with suppress(SupplyChainError):
                if not _difference(_identity_of(read_as_found(folder)), identity):
                    results.append(folder)
    return next(iter(results + unusable), None)


def set_aside(folder: Path, warn: Callable[[Fault], None]) -> None:
    """Keep a checkpoint that this run will not use, in case --resume was just forgotten."""
    checkpoint = checkpoint_of(folder)
    spare = old_checkpoint(folder)
    if checkpoint.exists():
        with refusing_unwritable(folder):
            checkpoint.replace(spare)
        message = "starting afresh, as --resume was not given"
        fix = f"The unfinished run's checkpoint is kept as {spare.name} until this run finishes."
        warn(Fault(message, fix, str(folder)))


def old_checkpoint(folder: Path) -> Path:
    return checkpoint_of(folder).with_suffix(".old")


def resumed_from(checkpoint: Checkpoint) -> tuple[dict[str, Any], str]:
    """`resumed` in run.json, and the same as a sentence."""
    search = part_of(checkpoint.arrays, "search")
    course = part_of(search, "evolution.course")
    generation = Course.unpack(course).done if course else None
    solves = len({key.partition(".")[0] for key in search if key.startswith(("milp-", "sweep-"))})
    entry = {"saved": checkpoint.header["saved"], "generation": generation, "solves": solves}
    at = f" at generation {generation:,}" if course else ""
    after = f", with {counted(solves, 'MILP')} already solved" if solves else ""
    if cuts := sum(len(search[key]) for key in search if key.endswith(".levels")):
        after += f", with {counted(cuts, 'cut')} of the decomposition"
    return entry, f"Resumed from a checkpoint{at}{after}."


def _own_run(folder: Path, identity: Identity) -> Run:
    try:
        run = read_as_found(folder)
        reason = _difference(_identity_of(run), identity)
        if not reason and (violations := run_violations(run)):
            reason = f"is damaged ({violations[0]})"
    except DamagedRunError as error:
        reason = f"is damaged ({error})"
    if reason:
        fix = "Add --overwrite to replace it, or give --out another folder."
        raise InputError([Fault(f"cannot resume: the run here {reason}", fix, str(folder))])
    return run


def _own_checkpoint(folder: Path, identity: Identity) -> Checkpoint:
    path = checkpoint_of(folder)
    flags = "drop --resume and add --overwrite" if is_run_folder(folder) else "drop --resume"
    try:
        checkpoint = read_checkpoint(folder)
    except DamagedRunError as error:
        reason = f"is damaged ({str(error).removeprefix(str(path)).partition(': ')[2]})"
        fix = f"To start afresh, delete it, or {flags}."
    else:
        reason = _difference(checkpoint.header, identity)
        if (version := checkpoint.header.get("version")) != __version__:
            reason = f"is from supplychain {version}, and this is {__version__}"
        if not reason:
            return checkpoint
        fix = f"Repeat the command that made it, or {flags} to start afresh."
    raise InputError([Fault(f"cannot resume: this checkpoint {reason}", fix, str(path))])


def _identity_of(run: Run) -> Identity:
    return {**run.record, "fingerprint": store_case(run.case).fingerprint()}


def _same_data(earlier: Identity, identity: Identity) -> bool:
    if earlier.get("case_hash") == identity["case_hash"]:
        return True
    known = earlier.get("fingerprint")
    return known is not None and same_fingerprint(known, identity["fingerprint"])


def _difference(earlier: Identity, identity: Identity) -> str:
    earlier = {**earlier, **earlier.get("before_medians", {})}  # a greenfield case, as it was given
    if not _same_data(earlier, identity):
        return "is of another case: the data, objectives, --what-if or --set differ"
    if not isinstance(before := earlier.get("requested"), Mapping):
        return "does not record the settings that were asked for"
    changes = [
        f"--{name.replace('_', '-')} was {_shown(old)} and is now {_shown(new)}"
        for name, (old, new) in changed_settings(before, identity["requested"]).items()
    ]
    return f"has other settings: {'; '.join(changes)}" if changes else ""


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return "not given" if value is None else str(value).removesuffix(".0")
