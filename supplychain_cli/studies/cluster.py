"""Trials on a Dask cluster. This file alone imports distributed.

What is sent is defined inside functions, so that it travels by value: the scheduler then needs
only Dask, and a worker that lacks this package can say so.
"""

import logging
import pickle
import time
import uuid
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event
from typing import Any

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.studies.remote import differences, receive, versions
from supplychain_cli.studies.trial import Failure, Trial, failure_of

CONNECT_SECONDS = 10.0
POLL_SECONDS, CENSUS_SECONDS = 0.05, 1.0
LOST = "the Dask scheduler was lost, or cancelled the run"


def solve_on_cluster(
    trials: Sequence[Trial],
    runs: Path,
    address: str,
    most: int | None,
    patience: float,
    interrupt: Event,
) -> Generator[tuple[Trial, Failure | None], None, None]:
    """Each trial as it ends, with at most `most` under way. Dask repeats a lost worker's."""
    waiting, running = deque(trials), dict[Any, Trial]()
    with _connected(address, min(patience, CONNECT_SECONDS)) as client:
        _require_same_versions(client)
        counted, staffed, threads, trouble = -CENSUS_SECONDS, time.monotonic(), 0, ""
        while (waiting or running) and not trouble and not interrupt.is_set():
            for future in [future for future in running if future.done()]:
                trial = running.pop(future)
                yield trial, _collect(future, trial, runs / trial.name)
            try:
                if (now := time.monotonic()) - counted >= CENSUS_SECONDS:
                    counted, threads = now, sum(client.nthreads().values())
                    staffed = now if threads else staffed
                    if now - staffed > patience:
                        trouble = f"the Dask scheduler had no worker for {patience:g} s (--wait)"
                # A queue lets an adaptive cluster grow, but every case in it takes memory.
                while waiting and len(running) < (most or 2 * threads + 16):
                    future = _submit(client, waiting[0])
                    running[future] = waiting.popleft()
            except Exception:  # Dask has many ways to say that the line is dead
                trouble = LOST
            interrupt.wait(POLL_SECONDS)
        if trouble:
            yield from ((trial, Failure(trouble)) for trial in (*running.values(), *waiting))


def _refusal(message: str, fix: str) -> InputError:
    return InputError([Fault(message, fix, field="--scheduler")])


@contextmanager
def _connected(address: str, seconds: float) -> Iterator[Any]:
    try:
        import dask
        from distributed import Client
    except ImportError:
        fix = "Install the extra: pip install 'supplychain[dask]'."
        raise _refusal("Dask is not installed", fix) from None
    fix = "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
    if not address.strip():  # as from an unset variable in a script
        raise _refusal("the address is empty", fix)
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client")]
    levels = {logger: logger.level for logger in loggers}
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)  # they log tracebacks of what is reported here
    try:
        with dask.config.set({"distributed.comm.timeouts.connect": f"{seconds}s"}):
            try:
                client = Client(address, timeout=seconds, set_as_default=False)
            except OSError:
                raise _refusal(f"no Dask scheduler answers at {address}", fix) from None
            except Exception as error:
                raise _refusal(f"cannot connect to '{address}' ({error})", fix) from None
            try:
                yield client
            finally:
                with suppress(Exception):
                    client.close(timeout=seconds)
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def _require_same_versions(client: Any) -> None:
    def probe() -> dict[str, str]:
        try:
            from supplychain_cli.studies import remote

            return remote.versions()
        except ImportError:
            return {}

    ours, faults = versions(), []
    fix = "Install the same versions there, or the results could differ."
    for worker, theirs in client.run(probe, on_error="ignore").items():
        if differing := differences(ours, theirs):
            lack = differing if theirs else f"no supplychain {ours['supplychain']}"
            faults.append(Fault(f"the worker {worker} has {lack}", fix, field="--scheduler"))
    if faults:
        raise InputError(faults)


def _submit(client: Any, trial: Trial) -> Any:
    key, wanted = f"supplychain-{uuid.uuid4().hex}", versions()

    def task(packed: bytes) -> Any:
        from distributed import get_worker

        from supplychain_cli.studies import remote

        worker = get_worker()

        def abandoned() -> bool:  # Dask cannot stop a thread, so the search has to ask
            return getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled"

        return remote.solve_packed(packed, wanted, worker.local_directory, abandoned)

    return client.submit(task, pickle.dumps(trial), key=key)


def _collect(future: Any, trial: Trial, folder: Path) -> Failure | None:
    from distributed import KilledWorker

    try:
        return receive(trial, future.result(), folder)
    except CancelledError:
        return Failure(LOST)
    except KilledWorker:
        return Failure("each Dask worker that took it died, perhaps for lack of memory")
    except Exception as error:
        return failure_of(error)
    finally:
        future.release()
