"""Keeps each file that is read, and hands it out again in place of the one on disk."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_SHELF: ContextVar[dict[str, bytes]] = ContextVar("shelf")


@contextmanager
def shelving(files: Mapping[str, bytes]) -> Iterator[dict[str, bytes]]:
    """The files by path: these, and then each that is read within the block."""
    token = _SHELF.set(dict(files))
    try:
        yield _SHELF.get()
    finally:
        _SHELF.reset(token)


def shelved(path: Path) -> bytes | None:
    """The file's bytes, if they are held in memory."""
    return _SHELF.get({}).get(path.as_posix())


def shelve(path: Path, content: bytes) -> bytes:
    """Holds the file's bytes in memory, if a shelf is in use, and returns them."""
    _SHELF.get({})[path.as_posix()] = content
    return content


def exists(path: Path) -> bool:
    """On the shelf or on disk."""
    return shelved(path) is not None or os.path.exists(path)  # noqa: PTH110 (it never raises)
