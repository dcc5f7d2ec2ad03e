"""How many cores this process may use, and which of its threads are ours."""

import math
import os
import threading
from pathlib import Path

_LIBRARIES = ("OMP", "OPENBLAS", "MKL", "BLIS")  # Arrow's pool goes by OpenMP's number too
# For our own processes alone, whose threads use the cores. A library reads it when it is imported.
NO_LIBRARY_THREADS = {
    **{f"{library}_NUM_THREADS": "1" for library in _LIBRARIES},
    "VECLIB_MAXIMUM_THREADS": "1",
    "ARROW_IO_THREADS": "1",
    "JE_ARROW_MALLOC_CONF": "background_thread:false",
}

_thread = threading.local()


def own_thread() -> None:
    """Say that no other program's code runs on this thread."""
    _thread.ours = True


def on_own_thread() -> bool:
    return getattr(_thread, "ours", False)


def usable_cores(root: Path = Path("/")) -> int:
    """The cores of its affinity mask, or fewer under a container's or a service's quota."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min([cores, *(math.ceil(quota) for quota in _quotas(root))])


def _quotas(root: Path) -> list[float]:
    quotas = []
    for line in _text(root / "proc/self/cgroup").splitlines():
        controllers, _, own = line.partition(":")[2].partition(":")
        if controllers and "cpu" not in controllers.split(","):
            continue
        # A quota on any enclosing group binds too. Only cgroup v1 names its controllers.
        for group in (Path(own.lstrip("/")), *Path(own.lstrip("/")).parents):
            folder = root / "sys/fs/cgroup" / controllers / group
            names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
            words = [word for name in names for word in _text(folder / name).split()]
            if len(words) == 2 and all(word.isdigit() and int(word) for word in words):
                quotas.append(int(words[0]) / int(words[1]))
    return quotas


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
