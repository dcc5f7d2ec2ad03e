"""Trials on this machine: a process for each core, so that a crash costs one run."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from supplychain_cli.cores import NO_LIBRARY_THREADS
from supplychain_cli.studies.attempt import attempt
from supplychain_cli.studies.trial import Failure, Trial, failure_of

# Unlike multiprocessing's spawn, this does not run the caller's script again.
START = "import sys; sys.path[:] = sys.argv[1:]; from {} import serve; serve()"


def share_cores(cores: int, trials: int) -> list[int]:
    """The threads of each process. Whole runs scale better than threads, so those come first."""
    processes = min(cores, trials)
    return [(cores + index) // processes for index in range(processes)]


def solve_locally(
    trials: Sequence[Trial], runs: Path, cores: int, interrupt: threading.Event
) -> Generator[tuple[Trial, Failure | None], None, None]:
    """Each trial as it ends. No process outlives the generator."""
    workers = [_Worker(threads) for threads in share_cores(cores, len(trials))]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    ended: SimpleQueue[tuple[Trial, Failure | None]] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def solve(trial: Trial) -> None:
        worker = idle.get()
        try:
            ended.put((trial, worker.solve(trial, runs / trial.name)))
        except Exception as error:
            ended.put((trial, failure_of(error)))
        finally:
            idle.put(worker)

    pool = ThreadPoolExecutor(len(workers))
    left = len(trials)
    try:
        for trial in trials:
            pool.submit(solve, trial)
        while left and not interrupt.is_set():
            with suppress(Empty):
                yield ended.get(timeout=0.1)
                left -= 1
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.dismiss()
        pool.shutdown()
        for worker in workers:
            worker.reap()


class _Worker:
    """A process that is started when it is needed, and again after it has died."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self.dismissed = False
        self.guard = threading.Lock()
        self.process: Any = None

    def solve(self, trial: Trial, folder: Path) -> Failure | None:
        with self.guard:
            if self.dismissed:
                return Failure("the batch was stopped")
            self.process = self.process or subprocess.Popen(
                [sys.executable, "-c", START.format(__name__), *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | NO_LIBRARY_THREADS,
                start_new_session=True,  # Ctrl-C is for the batch, which then ends its workers
            )
        try:
            pickle.dump((trial, folder, self.threads), self.process.stdin)
            self.process.stdin.flush()
            return pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            return Failure(_cause_of_death(self.reap()))

    def dismiss(self) -> None:
        with self.guard:
            self.dismissed = True
            if self.process:
                self.process.kill()

    def reap(self) -> int:
        with self.guard:
            process = self.process
            self.process = None
        if process is None:
            return 0
        for pipe in (process.stdin, process.stdout):
            with suppress(OSError):
                pipe.close()
        return int(process.wait())


def _cause_of_death(code: int) -> str:
    if code >= 0:
        return f"its process ended with exit code {code}"
    name = {number.value: number.name for number in signal.Signals}.get(-code, f"signal {-code}")
    why = ", perhaps for lack of memory" if code == -9 else ""
    return f"its process was killed by {name}{why}"


def serve() -> None:
    """A worker's loop: read trials from standard input, and reply on standard output."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # keep libraries' prints out of the replies
    requests: SimpleQueue[tuple[Trial, Path, int]] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(1)  # the pipe closes when the batch ends, even by SIGKILL

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(attempt(*requests.get()), replies)
        replies.flush()
