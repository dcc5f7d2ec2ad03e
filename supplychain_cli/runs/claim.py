"""Choosing a run's folder, and holding it for as long as the run lasts."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.runs.folder import (
    CHECKPOINT,
    Destination,
    checkpoint_of,
    is_run_folder,
    numbered,
    recover,
)
from supplychain_cli.runs.lock import LOCK, BusyError, beside, locked

ATTEMPTS = 3
SMALLEST_RUN = 16_384  # bytes


@contextmanager
def claimed(out: Path | None, case_name: str, overwrite: bool = False) -> Iterator[Destination]:
    """`out`, or else the first default name that no run, live or unfinished, has taken."""
    if out is not None:
        check_destination(out, overwrite=True)  # before anything is made beside it
        with holding(out):
            yield check_destination(out, overwrite)
        return
    for path in default_folders_in_use(case_name):
        if beside(path, LOCK).exists():  # taking a killed run's lock cleans up after it
            with suppress(InputError), holding(path):
                pass
    first = default_folder(case_name)
    for path in numbered(first):
        replacing = overwrite and path == first
        if not replacing and _taken(path):
            continue
        with ExitStack() as stack:
            try:
                stack.enter_context(holding(path))
            except BusyError:
                continue
            if replacing or not _taken(path):
                yield replace(check_destination(path, replacing), named_by_user=False)
                return


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Lock a folder and clean up after a killed run. New parents that stay empty are removed."""
    with ExitStack() as stack:
        with refusing_unwritable(folder):
            parents = folder.resolve().parents
            for missing in reversed([parent for parent in parents if not parent.exists()]):
                stack.callback(_remove_if_empty, missing)
            for attempt in range(1, ATTEMPTS + 1):
                try:
                    parents[0].mkdir(parents=True, exist_ok=True)
                    stack.enter_context(locked(folder))
                    break
                except FileNotFoundError:  # a run that failed has just removed its parents
                    if attempt == ATTEMPTS:
                        raise
            recover(folder)
        yield


def default_folder(case_name: str) -> Path:
    return Path("runs", re.sub(r"[^\w.-]+", "-", case_name)[:60].strip(".-") or "run")


def default_folders_in_use(case_name: str) -> list[Path]:
    """Those with a run, a checkpoint or a lock, from the highest number down."""
    first = default_folder(case_name)
    ours = re.compile(rf"\.?({re.escape(first.name)}(?:-([0-9]+))?)(?:\.{LOCK}|\.{CHECKPOINT})?")
    with refusing_unwritable(first):
        matches = [ours.fullmatch(entry.name) for entry in first.parent.glob("*")]
    found = {(int(match[2] or 1), match[1]) for match in matches if match}
    return [first.with_name(name) for _, name in sorted(found, reverse=True)]


def check_destination(path: Path, overwrite: bool = False) -> Destination:
    """Find now whatever would stop the run from being written after the search."""
    with refusing_unwritable(path):
        if refusal := _refusal(path, overwrite):
            raise InputError([refusal])
        existing = next(folder for folder in path.resolve().parents if folder.exists())
        with tempfile.TemporaryFile(dir=existing) as probe:
            probe.write(bytes(SMALLEST_RUN))
    return Destination(path, overwrite)


@contextmanager
def refusing_unwritable(path: Path) -> Iterator[None]:
    """Turns a failure to write into an error that names the path."""
    try:
        yield
    except (OSError, RuntimeError) as error:  # a loop of links is a RuntimeError
        raise unwritable(path, error) from None


def unwritable(path: Path, error: Exception) -> InputError:
    message = f"cannot be written ({getattr(error, 'strerror', None) or error})"
    return InputError([Fault(message, "Choose another place with --out.", str(path))])


def _refusal(path: Path, overwrite: bool) -> Fault | None:
    place = str(path)
    elsewhere = "Give --out a new or empty folder."
    if not path.exists():
        return None
    if not path.is_dir():
        return Fault("this is a file", elsewhere, place)
    if is_run_folder(path):
        if not overwrite:
            fix = "Add --overwrite to replace it, or give --out another folder."
            return Fault("this folder holds an earlier run", fix, place)
    elif any(path.iterdir()):
        return Fault("this folder holds files that are not a run", elsewhere, place)
    if Path.cwd().is_relative_to(path.resolve()) or os.path.ismount(path.resolve()):
        message = "the working folder or a mount point cannot be replaced by a run"
        return Fault(message, f"Use a folder inside it, such as --out {path / 'run'}.", place)
    if not os.access(path, os.W_OK):
        return Fault("this folder is read-only", elsewhere, place)
    return None


def _taken(path: Path) -> bool:
    return os.path.lexists(path) or os.path.lexists(checkpoint_of(path))


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
