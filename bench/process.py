"""Running Python as a process of its own, and measuring it from outside."""

import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread

ROOT = Path(__file__).resolve().parent.parent
_MAXRSS_PER_MB = 1e6 if sys.platform == "darwin" else 1e6 / 1024


class RunError(Exception):
    """A contender ended in a way that gives no measurement."""


@dataclass(frozen=True)
class Finished:
    seconds: float
    memory_mb: float
    exit_code: int
    stdout: str
    stderr: str
    cpu_seconds: float

    @property
    def figures(self) -> dict[str, float]:
        return {
            "seconds": self.seconds,
            "cpu_seconds": self.cpu_seconds,
            "memory_mb": self.memory_mb,
        }


def run_python(
    *arguments: object,
    allowed: Collection[int] = (0,),
    folder: Path = ROOT,
    environment: Mapping[str, str] | None = None,
) -> Finished:
    """Peak memory is the process's own or, on Linux, that of all its workers together."""
    command = [sys.executable, *map(str, arguments)]
    ended = Event()
    sizes = [0.0]

    def watch(pid: int) -> None:
        while not ended.wait(0.1):
            sizes.append(_peak_mb(pid))

    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        began = time.perf_counter()
        with subprocess.Popen(
            command, stdout=out, stderr=err, cwd=folder, env=environment
        ) as child:
            Thread(target=watch, args=(child.pid,), daemon=True).start()
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - began
            code = os.waitstatus_to_exitcode(status)
            child.returncode = code
            ended.set()
        out.seek(0)
        err.seek(0)
        # Linux starts a child's count at its parent's peak, so up to there only /proc can tell.
        inherited = usage.ru_maxrss <= resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        memory = max(sizes)
        if not inherited or not memory:
            memory = max(memory, usage.ru_maxrss / _MAXRSS_PER_MB)
        cpu = usage.ru_utime + usage.ru_stime
        finished = Finished(seconds, memory, code, out.read(), err.read(), cpu)
    if code not in allowed:
        last_words = " ".join((finished.stderr or finished.stdout).split())[-300:]
        raise RunError(f"exit code {code}: {last_words}")
    return finished


def _peak_mb(pid: int) -> float:
    with suppress(OSError):  # It has just ended, or there is no /proc.
        peaks = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
        own = sum(map(int, peaks)) * 1024 / 1e6
        with suppress(OSError):
            children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
            own += sum(_peak_mb(int(child)) for child in children)
        return own
    return 0.0
