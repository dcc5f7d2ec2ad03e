"""Where a run goes, and how it gets there whole without costing anyone a file."""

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

RECORD, CASE, PLANS = "run.json", "case.npz", "plans"
FRONT_CSV, FRONT_PARQUET = "front.csv", "front.parquet"
SUMMARY_CSV, SUMMARY_MD = "summary.csv", "summary.md"
BASELINE = "baseline"
MADE_FROM_A_RUN = ("report.html",)  # stale once the run is replaced


@dataclass(frozen=True)
class Destination:
    path: Path
    overwrite: bool
    chosen: bool  # by the user, so that a number may not be added to its name


def is_run_folder(path: Path) -> bool:
    """Whether this is a run, even a damaged one. Other programs write a run.json too."""
    if (path / CASE).is_file() and (path / PLANS).is_dir():
        return True
    try:
        return {"format", "case_hash"} <= json.loads((path / RECORD).read_bytes()).keys()
    except (OSError, ValueError, AttributeError):
        return False


def choose_destination(out: Path | None, case_name: str, overwrite: bool = False) -> Destination:
    """Find now whatever would stop the run from being written after the search."""
    safe_name = re.sub(r"[^\w.-]+", "-", case_name)[:60].strip(".-") or "run"
    path = out or Path("runs", safe_name)
    try:
        if out is None and not overwrite:
            path = _first_free(path)
        if refusal := _refusal(path, overwrite):
            raise InputError([refusal])
        existing = next(folder for folder in path.resolve().parents if folder.exists())
        _scratch_in(existing).rmdir()
    except (OSError, RuntimeError) as error:  # a loop of links is a RuntimeError
        message = f"cannot be written ({getattr(error, 'strerror', error)})"
        raise InputError([Fault(message, "Choose another place with --out.", str(path))]) from None
    return Destination(path, overwrite, chosen=out is not None)


@contextmanager
def staging(destination: Destination) -> Iterator[Path]:
    """A hidden folder beside the destination, which is gone afterwards unless published."""
    try:
        parent = destination.path.resolve().parent
        parent.mkdir(parents=True, exist_ok=True)
        scratch = _scratch_in(parent)
        try:
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        reason = error.strerror or error
        raise SupplyChainError(
            f"{destination.path}: the run cannot be written ({reason})"
        ) from None


def publish(scratch: Path, destination: Destination) -> Path:
    """Move a finished run into place, or beside it if that was taken during the search."""
    path = destination.path
    if destination.overwrite and is_run_folder(path):
        _replace(path.resolve(), scratch)
        return path
    while not _moved(scratch, path.resolve()):
        path = _first_free(destination.path)
    if destination.chosen and path != destination.path:
        message = "something else was put here during the search"
        raise InputError([Fault(message, f"The run is in {path}.", str(destination.path))])
    return path


def _refusal(path: Path, overwrite: bool) -> Fault | None:
    place, elsewhere = str(path), "Give --out a new or empty folder."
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


def _first_free(path: Path) -> Path:
    numbered = (path.with_name(f"{path.name}-{n}") for n in itertools.count(2))
    return next(p for p in itertools.chain([path], numbered) if not os.path.lexists(p))


def _scratch_in(parent: Path) -> Path:
    # mkdtemp would leave the run readable by its owner alone.
    scratch = parent / f".supplychain-{uuid.uuid4().hex[:12]}"
    scratch.mkdir()
    return scratch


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
    earlier = scratch.with_name(f"{scratch.name}-replaced")
    target.rename(earlier)
    try:
        scratch.rename(target)
    except OSError:
        earlier.rename(target)
        raise
    _set_baseline_aside(earlier, target)
    # What the user kept in the earlier run's folder is theirs.
    for entry in [*earlier.iterdir(), *earlier.glob(f"{PLANS}/*")]:
        kept = target / entry.relative_to(earlier)
        if not kept.exists() and entry.name not in MADE_FROM_A_RUN:
            entry.rename(kept)
    shutil.rmtree(earlier, ignore_errors=True)


def _set_baseline_aside(earlier: Path, target: Path) -> None:
    """Drop the earlier run's baseline, and keep whatever else was under that name."""
    old = earlier / BASELINE
    if _has_baseline(earlier) and old.is_dir() and not old.is_symlink():
        for file in (*_written_files(target), *map(Path, MADE_FROM_A_RUN)):
            (old / file).unlink(missing_ok=True)
        for folder in (old / PLANS, old):
            with suppress(OSError):  # it still holds a file of the user's
                folder.rmdir()
    if os.path.lexists(old):
        old.rename(_first_free(target / BASELINE))


def _has_baseline(run: Path) -> bool:
    try:
        return "plan" in json.loads((run / RECORD).read_bytes()).get("baseline", {})
    except (OSError, ValueError, AttributeError, TypeError):
        return False


def _written_files(run: Path) -> list[Path]:
    return [path.relative_to(run) for path in (*run.glob("*.*"), *run.glob(f"{PLANS}/*"))]
