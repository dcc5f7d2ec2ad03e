"""A run's folder. It appears whole or not at all, and replacing it keeps the user's own files."""

import errno
import itertools
import json
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from supplychain_cli.errors import Fault, InputError, SupplyChainError
from supplychain_cli.runs.lock import beside

RECORD = "run.json"
CASE = "case.npz"
PLANS = "plans"
FRONT_CSV = "front.csv"
FRONT_PARQUET = "front.parquet"
GENERATIONS = "generations.parquet"
POPULATIONS = "populations.parquet"
SUMMARY_CSV = "summary.csv"
SUMMARY_MD = "summary.md"
BASELINE = "baseline"
INPUTS = "case-inputs.zip"
REROUTED = "rerouted"  # within the baseline
# Suffixes of the files and folders kept beside a run.
CHECKPOINT = "checkpoint.npz"
REPLACED = "replaced"
WRITING = "writing-"
MADE_FROM_A_RUN = (
    "report.html",
    INPUTS,
    GENERATIONS,
    POPULATIONS,
)  # stale once the run is replaced


@dataclass(frozen=True)
class Destination:
    path: Path
    overwrite: bool
    named_by_user: bool = True  # if so, no number may be added to its name


def is_run_folder(path: Path) -> bool:
    """Whether this is a run, even a damaged one. Other programs write a run.json too."""
    if (path / CASE).is_file() and (path / PLANS).is_dir():
        return True
    try:
        return {"format", "case_hash"} <= json.loads((path / RECORD).read_bytes()).keys()
    except (OSError, ValueError, AttributeError):
        return False


def checkpoint_of(folder: Path) -> Path:
    """Beside the folder, which appears only when it is whole. Not hidden: it is the user's work."""
    hidden = beside(folder, CHECKPOINT)
    return hidden.with_name(hidden.name[1:])


def numbered(path: Path) -> Iterator[Path]:
    """The path, and then the same with -2, -3 and so on."""
    yield path
    yield from (path.with_name(f"{path.name}-{n}") for n in itertools.count(2))


class WriteError(SupplyChainError):
    """A run could not be written to disk."""


def scratch_beside(folder: Path) -> Path:
    """A new name for something half written, which `recover` knows to remove."""
    return beside(folder, WRITING + uuid.uuid4().hex[:12])


@contextmanager
def staging(destination: Destination) -> Iterator[Path]:
    """A hidden folder beside the destination, which is gone afterwards unless published."""
    try:
        scratch = scratch_beside(destination.path)
        scratch.mkdir(parents=True)  # mkdtemp would leave the run readable by its owner alone
        try:
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        reason = error.strerror or error
        raise WriteError(f"{destination.path}: the run cannot be written ({reason})") from None


def publish(scratch: Path, destination: Destination) -> Path:
    """Move a finished run into place, or beside it if that was taken during the search."""
    for entry in (*scratch.rglob("*"), scratch):
        sync(entry)
    path = destination.path
    if destination.overwrite and is_run_folder(path):
        _replace(path.resolve(), scratch)
        return path
    while not _moved(scratch, path.resolve()):
        path = _first_free(destination.path)
    sync(scratch.parent)
    if destination.named_by_user and path != destination.path:
        message = "something else was put here during the search"
        raise InputError([Fault(message, f"The run is in {path}.", str(destination.path))])
    return path


def recover(folder: Path) -> None:
    """Undo or complete what a killed run was doing here. The caller holds the folder's lock."""
    target = folder.resolve()
    earlier = beside(folder, REPLACED)
    if earlier.is_dir():
        if is_run_folder(target):
            _keep_users_files(earlier, target)
        else:
            _moved(earlier, target)
    half_written = re.compile(re.escape(beside(folder, WRITING).name) + "[0-9a-f]{12}")
    for name in filter(half_written.fullmatch, os.listdir(target.parent)):  # noqa: PTH208
        shutil.rmtree(target.parent / name, ignore_errors=True)
        with suppress(OSError):
            (target.parent / name).unlink()


def sync(path: Path) -> None:
    """Wait for the disk, or a power cut could leave a new name on empty files."""
    folder = path.is_dir()
    try:
        descriptor = os.open(path, os.O_RDONLY if folder else os.O_RDWR)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        # Windows cannot sync a folder, and some file systems cannot sync at all.
        if not folder and error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


def _first_free(path: Path) -> Path:
    return next(free for free in numbered(path) if not os.path.lexists(free))


def _moved(scratch: Path, target: Path) -> bool:
    try:
        if target.is_dir():
            target.rmdir()
        scratch.rename(target)
    except OSError as error:
        if error.errno in (errno.EEXIST, errno.ENOTEMPTY, errno.ENOTDIR):
            return False
        raise
    return True


def _replace(target: Path, scratch: Path) -> None:
    earlier = beside(target, REPLACED)
    target.rename(earlier)
    try:
        scratch.rename(target)
    except BaseException:
        _moved(earlier, target)
        raise
    sync(target.parent)
    _keep_users_files(earlier, target)


def _keep_users_files(earlier: Path, target: Path) -> None:
    """Keep the user's own files, and drop the rest. Safe to repeat from any point."""
    _set_baseline_aside(earlier, target)
    for entry in [*earlier.iterdir(), *earlier.glob(f"{PLANS}/*")]:
        kept = target / entry.relative_to(earlier)
        if not kept.exists() and entry.name not in MADE_FROM_A_RUN:
            entry.rename(kept)
    shutil.rmtree(earlier, ignore_errors=True)


def _set_baseline_aside(earlier: Path, target: Path) -> None:
    """Drop the earlier run's baseline, and keep whatever else was under that name."""
    old = earlier / BASELINE
    if _has_baseline(earlier) and old.is_dir() and not old.is_symlink():
        for run in (old / REROUTED, old):
            if run.is_dir() and not run.is_symlink():
                _drop_run(run, _written_files(target))
    if os.path.lexists(old):
        old.rename(_first_free(target / BASELINE))


def _drop_run(run: Path, written: list[Path]) -> None:
    for file in (*written, *map(Path, MADE_FROM_A_RUN)):
        (run / file).unlink(missing_ok=True)
    for folder in (run / PLANS, run):
        with suppress(OSError):  # it still holds a file of the user's
            folder.rmdir()


def _has_baseline(run: Path) -> bool:
    try:
        return "plan" in json.loads((run / RECORD).read_bytes()).get("baseline", {})
    except (OSError, ValueError, AttributeError, TypeError):
        return False


def _written_files(run: Path) -> list[Path]:
    return [path.relative_to(run) for path in (*run.glob("*.*"), *run.glob(f"{PLANS}/*"))]
