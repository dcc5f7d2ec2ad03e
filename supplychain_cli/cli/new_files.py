"""Writes a set of new files: all of them or none, and over one that exists only if asked."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from supplychain_cli.errors import Fault, InputError


@contextmanager
def adding_files(folder: Path, fix: str, overwrite: bool = False) -> Iterator[Path]:
    """A hidden folder to write in. If all goes well, its files move into `folder`."""
    try:
        target = Path(os.path.realpath(folder))
        nearest = next(path for path in (target, *target.parents) if os.path.lexists(path))
        with tempfile.TemporaryDirectory(prefix=".supplychain-", dir=nearest) as hidden:
            scratch = Path(hidden)
            yield scratch
            files = sorted(p.relative_to(scratch) for p in scratch.rglob("*") if p.is_file())
            taken = [folder / file for file in files if os.path.lexists(folder / file)]
            if taken := [path for path in taken if not overwrite or path.is_dir()]:
                raise InputError(Fault("this file exists already", fix, str(p)) for p in taken)
            for file in files:
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
            for file in files:
                shutil.move(scratch / file, folder / file)
    except OSError as error:
        message = f"cannot be written in ({error.strerror or error})"
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        fix = (
            "Make room on the disk, or choose another place."
            if is_full
            else "Choose another place."
        )
        raise InputError([Fault(message, fix, str(folder))]) from None
