"""A solve's journals as one file, and the thread that keeps that file fresh."""

import json
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from supplychain_cli import __version__
from supplychain_cli.control import Stop
from supplychain_cli.errors import Fault
from supplychain_cli.runs.folder import checkpoint_of, scratch_beside, sync
from supplychain_cli.runs.read import reading
from supplychain_cli.runs.stored_case import hash_of
from supplychain_cli.solvers.journal import Entry, Journal, nested

HEADER = "header"
CHECKSUM = "checksum"
SECONDS_BETWEEN_SAVES = 2.0
# The least rest after a save, as a multiple of its time: at most 4% of a core and 25% of a disk.
REST_PER_CPU_SECOND = 25
REST_PER_SECOND = 3


@dataclass(frozen=True, eq=False)
class Checkpoint:
    header: Mapping[str, Any]  # the run's identity, `version` and `saved`
    arrays: Entry


def write_checkpoint(folder: Path, identity: Mapping[str, Any], arrays: Entry) -> None:
    saved = datetime.now(UTC).isoformat(timespec="seconds")
    header = json.dumps({**identity, "version": __version__, "saved": saved})
    content: dict[str, Any] = {HEADER: np.array(header), **arrays}
    content[CHECKSUM] = np.array(hash_of(content))
    scratch = scratch_beside(folder)
    try:
        with scratch.open("xb") as file:
            np.savez(file, **content)
        sync(scratch)
        scratch.replace(checkpoint_of(folder))
        sync(scratch.parent)
    finally:
        scratch.unlink(missing_ok=True)


def read_checkpoint(folder: Path) -> Checkpoint:
    """Raises `DamagedRunError` unless every array is as it was saved."""
    with reading(checkpoint_of(folder)) as path, path.open("rb") as file:
        # Unlike `np.load`, this does not advise unpickling whatever is no archive.
        with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            arrays = {name: archive[name] for name in archive.files}
        if str(arrays.pop(CHECKSUM)) != hash_of(arrays):
            raise ValueError("its checksum does not match")
        return Checkpoint(dict(json.loads(str(arrays.pop(HEADER)))), arrays)


class Saver:
    """Saves the journals in the background, whenever they have grown."""

    def __init__(
        self,
        folder: Path,
        identity: Mapping[str, Any],
        journals: Mapping[str, Journal],
        stop: Stop,
        warn: Callable[[Fault], None],
    ) -> None:
        self._folder = folder
        self._identity = identity
        self._journals = journals
        self._stop = stop
        self._warn = warn
        self._saved = 0
        self._warned = False
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._keep_saving, name="checkpoint", daemon=True)
        self._thread.start()

    def pause(self) -> None:
        """Begin no further save, and do not wait for one that is under way."""
        self._ended.set()

    def keep(self) -> None:
        """End with a checkpoint of all that was done."""
        self._join()
        self._save()

    def discard(self) -> None:
        """End with no checkpoint."""
        self._join()
        with suppress(OSError):
            checkpoint_of(self._folder).unlink()

    def _join(self) -> None:
        self.pause()
        self._thread.join()

    def _keep_saving(self) -> None:
        took = rest = 0.0
        while not self._ended.wait(max(SECONDS_BETWEEN_SAVES, rest)):
            # A save that outlasted the search would hold the command past its deadline.
            if self._stop.remaining() > 2 * took:
                began = time.monotonic()
                used = time.thread_time()
                self._save()
                took = time.monotonic() - began
                used = time.thread_time() - used
                rest = max(REST_PER_CPU_SECOND * used, REST_PER_SECOND * took)

    def _save(self) -> None:
        revision = sum(journal.revision for journal in self._journals.values())
        if revision == self._saved:
            return
        try:
            arrays = nested({name: journal.arrays() for name, journal in self._journals.items()})
            write_checkpoint(self._folder, self._identity, arrays)
            self._saved = revision
        except (OSError, MemoryError) as error:
            if not self._warned:
                self._warned = True
                reason = error.strerror or error if isinstance(error, OSError) else "out of memory"
                message = f"no checkpoint could be saved ({reason})"
                fix = "The search goes on, but --resume may have to repeat its work."
                self._warn(Fault(message, fix, str(self._folder)))
