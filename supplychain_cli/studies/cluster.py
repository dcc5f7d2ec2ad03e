"""Trials on a Dask cluster. This file alone imports distributed.

What is sent is defined inside functions, so that it travels by value: the scheduler then needs
only Dask, and a worker that lacks this package can say so.
"""

import logging
import math
import pickle
import time
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Thread
from typing import Any

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.studies.remote import differences, receive, versions
from supplychain_cli.studies.trial import Failure, Machines, Trial, failure_of

CONNECT_SECONDS = 10.0
POLL_SECONDS = 0.05
COUNT_SECONDS = 1.0
LOST = "the Dask scheduler was lost, or cancelled the run"


def solve_on_cluster(
    trials: Sequence[Trial], runs: Path, machines: Machines, interrupt: Event
) -> Generator[tuple[Trial, Failure | None], None, None]:
    """Each trial as it ends, on the machines' scheduler. Dask repeats a lost worker's."""
    assert machines.scheduler is not None
    waiting = deque(trials)
    running = dict[Any, Trial]()
    try:
        with _connected(
            machines.scheduler, min(machines.patience, CONNECT_SECONDS), interrupt
        ) as client:
            monitor = _Monitor(client, machines.patience, interrupt)
            _require_same_versions(client, monitor)
            while waiting or running:
                for future in [future for future in running if future.done()]:
                    reply = monitor.wait_for(future.result)
                    trial = running.pop(future)
                    future.release()
                    yield trial, _collect(reply, trial, runs / trial.name)
                monitor.check()
                # A queue lets an adaptive cluster grow, but every case in it takes memory.
                while waiting and len(running) < (machines.jobs or 2 * monitor.threads + 16):
                    future = _submit(client, waiting[0])
                    running[future] = waiting.popleft()
                interrupt.wait(POLL_SECONDS)
    except _GivenUpError as reason:
        if not interrupt.is_set():
            yield from ((trial, Failure(str(reason))) for trial in (*running.values(), *waiting))


class _GivenUpError(Exception):
    """The cluster is of no more use, or the batch was interrupted."""


def _in_background(call: Callable[[], Any]) -> Future[Any]:
    """Dask waits for a frozen peer for ever, so its calls get a thread that can be left behind."""
    answer = Future[Any]()

    def run() -> None:
        try:
            answer.set_result(call())
        except BaseException as error:
            answer.set_exception(error)

    Thread(target=run, daemon=True).start()
    return answer


class _Monitor:
    """Keeps counting the workers' threads, which also shows that the scheduler still answers."""

    def __init__(self, client: Any, patience: float, interrupt: Event) -> None:
        self.client = client
        self.patience = patience
        self.interrupt = interrupt
        self.threads = 0
        self.had_workers = time.monotonic()
        self.asked = self.had_workers
        self.count = _in_background(client.nthreads)

    def check(self) -> None:
        now = time.monotonic()
        limit = f"{self.patience:g} s (--wait)"
        if self.interrupt.is_set():
            raise _GivenUpError
        if not self.count.done():
            if now - self.asked > self.patience:
                raise _GivenUpError(f"the Dask scheduler did not answer for {limit}")
            return
        if self.count.exception():  # a lost connection raises many kinds of error
            raise _GivenUpError(LOST)
        self.threads = sum(self.count.result().values())
        if self.threads:
            self.had_workers = now
        elif self.asked - self.had_workers > self.patience:
            raise _GivenUpError(f"the Dask scheduler had no worker for {limit}")
        if now - self.asked >= COUNT_SECONDS:
            self.asked = now
            self.count = _in_background(self.client.nthreads)

    def wait_for(self, call: Callable[[], Any], seconds: float = math.inf) -> Future[Any]:
        """A call may be slow, as a large run's download is, while the scheduler answers others."""
        answer = _in_background(call)
        deadline = time.monotonic() + seconds
        while not wait([answer], POLL_SECONDS).done and time.monotonic() < deadline:
            self.check()
        return answer


def _refusal(message: str, fix: str) -> InputError:
    return InputError([Fault(message, fix, field="--scheduler")])


@contextmanager
def _connected(address: str, seconds: float, interrupt: Event) -> Iterator[Any]:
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
            answer = _in_background(lambda: Client(address, timeout=seconds, set_as_default=False))
            while not wait([answer], POLL_SECONDS).done:
                if interrupt.is_set():
                    answer.add_done_callback(lambda late: late.exception() or late.result().close())
                    raise _GivenUpError
            try:
                client = answer.result()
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


def _require_same_versions(client: Any, monitor: _Monitor) -> None:
    """A worker that is out of reach is passed over, since each run checks its own again."""

    def probe() -> dict[str, str] | str:
        try:
            from supplychain_cli.studies import remote

            return remote.versions()
        except Exception as error:
            absent = isinstance(error, ModuleNotFoundError) and error.name == "supplychain_cli"
            return {} if absent else f"{type(error).__name__}: {error}"

    seconds = monitor.patience + CONNECT_SECONDS
    answer = monitor.wait_for(lambda: client.run(probe, on_error="return"), seconds)
    if not answer.done():
        return
    if answer.exception():
        raise _GivenUpError(LOST)
    ours = versions()
    faults = []
    for worker, theirs in answer.result().items():
        if isinstance(theirs, OSError):  # of the connection: the probe catches its own
            continue
        if not isinstance(theirs, dict):
            message = f"the worker {worker} cannot report its versions ({theirs})"
            fix = "Install supplychain there again, on the same version of Python, and restart it."
            faults.append(Fault(message, fix, field="--scheduler"))
        elif differing := differences(ours, theirs):
            lack = differing if theirs else f"no supplychain {ours['supplychain']}"
            fix = "Install the same versions there, or the results could differ."
            faults.append(Fault(f"the worker {worker} has {lack}", fix, field="--scheduler"))
    if faults:
        raise InputError(faults)


def _submit(client: Any, trial: Trial) -> Any:
    key = f"supplychain-{uuid.uuid4().hex}"
    wanted = versions()

    def task(packed: bytes) -> Any:
        from distributed import get_worker

        from supplychain_cli.studies import remote

        worker = get_worker()

        def abandoned() -> bool:  # Dask cannot stop a thread, so the search has to ask
            return getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled"

        return remote.solve_packed(packed, wanted, worker.local_directory, abandoned)

    packed = pickle.dumps(trial)
    try:
        return client.submit(task, packed, key=key)
    except Exception:
        raise _GivenUpError(LOST) from None


def _collect(reply: Future[Any], trial: Trial, folder: Path) -> Failure | None:
    from distributed import KilledWorker

    try:
        return receive(trial, reply.result(), folder)
    except CancelledError:
        return Failure(LOST)
    except KilledWorker:
        return Failure("each Dask worker that took it died, perhaps for lack of memory")
    except Exception as error:
        return failure_of(error)
