"""How the process asks the system for memory."""

import ctypes
import sys
from contextlib import suppress

from supplychain_cli.cores import usable_cores

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # of glibc's mallopt


def keep_freed_memory() -> None:
    """A large network's arrays come and go by the thousand, and each new page costs a fault."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):  # another C library
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_TRIM_THRESHOLD, 2**30)
            mallopt(_MMAP_THRESHOLD, 2**25)
            mallopt(_ARENA_MAX, max(usable_cores() // 2, 1))
