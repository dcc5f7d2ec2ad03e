"""A trial on a machine that shares no files with the batch: a case out, a run's bytes back."""

import pickle
import re
import tempfile
import threading
from collections.abc import Callable, Mapping
from importlib import metadata
from pathlib import Path

from supplychain_cli import __version__
from supplychain_cli.errors import SupplyChainError
from supplychain_cli.runs.claim import claimed
from supplychain_cli.runs.folder import INPUTS, publish, staging
from supplychain_cli.runs.record import PACKAGES
from supplychain_cli.studies.attempt import attempt
from supplychain_cli.studies.finished import why_unfinished
from supplychain_cli.studies.trial import Failure, Trial, failure_of

RUN_FILE = re.compile(
    rf"(baseline/(rerouted/)?)?((plans/)?[a-z_]+\.(json|npz|csv|parquet|md)|{re.escape(INPUTS)})"
)
Reply = dict[str, bytes] | tuple[str, int]  # the run's files, or an error and its exit code


def versions() -> dict[str, str]:
    """Those on which a run's numbers depend."""
    solving = (name for name in PACKAGES if name != "pyarrow")
    return {"supplychain": __version__, **{name: metadata.version(name) for name in solving}}


def differences(ours: Mapping[str, str], theirs: Mapping[str, str]) -> str:
    """The packages whose versions differ, in words."""
    return ", ".join(
        f"{name} {theirs.get(name, 'missing')} (here {version})"
        for name, version in ours.items()
        if theirs.get(name) != version
    )


def solve_packed(
    packed: bytes, wanted: Mapping[str, str], scratch: str, abandoned: Callable[[], bool]
) -> Reply:
    """The worker's side. It takes one thread, as Dask counts a task."""
    if differing := differences(wanted, versions()):  # it may have joined after the first check
        return f"the Dask worker has {differing}", 1
    interrupt = threading.Event()

    def watch() -> None:
        while not interrupt.wait(0.5):
            if abandoned():
                interrupt.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        with tempfile.TemporaryDirectory(prefix="supplychain-", dir=scratch) as parent:
            folder = Path(parent, "run")
            if failure := attempt(pickle.loads(packed), folder, 1, interrupt):
                return failure.error, failure.exit_code
            files = (path for path in folder.rglob("[!.]*") if path.is_file())
            return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
    finally:
        interrupt.set()


def receive(trial: Trial, reply: Reply, folder: Path) -> Failure | None:
    """The batch's side. A run is published only once it has been verified here too."""
    if isinstance(reply, tuple):
        return Failure(*reply)
    if strange := [name for name in reply if not RUN_FILE.fullmatch(name)]:
        return Failure(f"the Dask worker sent {strange[0]!r}, which is no file of a run")
    try:
        with claimed(folder, "", overwrite=True) as destination, staging(destination) as scratch:
            for name, content in reply.items():
                (scratch / name).parent.mkdir(parents=True, exist_ok=True)
                (scratch / name).write_bytes(content)
            if reason := why_unfinished(trial, scratch):
                return Failure(f"the run that the Dask worker sent was refused: {reason}")
            publish(scratch, destination)
    except (SupplyChainError, OSError) as error:
        return failure_of(error)
    return None
