"""One writer to a folder. The lock is the operating system's, so it dies with its process."""

import errno
import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from supplychain_cli.errors import Fault, InputError

LOCK = "lock"
HELD = (errno.EAGAIN, errno.EWOULDBLOCK, errno.EACCES, errno.EDEADLK)
LONGEST_NAME = 200  # bytes, leaving room for a suffix within the usual 255


class BusyError(InputError):
    """A live process holds the lock."""


def beside(folder: Path, suffix: str) -> Path:
    """A hidden neighbour that belongs to `folder`, however the path to it is spelt."""
    folder = folder.resolve()
    name = os.fsencode(folder.name)
    stem = folder.name if len(name) <= LONGEST_NAME else hashlib.sha256(name).hexdigest()
    return folder.parent / f".{stem}.{suffix}"


@contextmanager
def locked(folder: Path, file: Path | None = None) -> Iterator[None]:
    """Hold `folder`, or raise `BusyError` at once. Any other failure is an `OSError`.

    The lock is `file`, by default a hidden one beside the folder. Its parent must exist, and it
    is removed afterwards.
    """
    file = file or beside(folder, LOCK)
    descriptor = _acquire(file)
    if descriptor is None:
        fix = "Wait for it to end, or give --out another folder."
        raise BusyError([Fault("this folder is in use by another run", fix, str(folder))])
    try:
        yield
    finally:
        # Removed while held, so that nobody locks a file that is about to go. Windows refuses
        # that, but also refuses to remove a file that another process has open.
        if sys.platform == "win32":
            os.close(descriptor)
        with suppress(OSError):
            file.unlink()
        if sys.platform != "win32":
            os.close(descriptor)


def _acquire(file: Path) -> int | None:
    while True:
        descriptor = os.open(file, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
        if not _try_lock(descriptor):
            os.close(descriptor)
            return None
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), file.stat()):
                return descriptor
        os.close(descriptor)  # its last holder removed it after we had opened it


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except ImportError:
        return True
    except OSError as error:
        # Some cluster file systems have no locks. Runs still appear whole there, by renaming.
        return error.errno not in HELD
    return True
