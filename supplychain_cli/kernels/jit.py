"""The two ways in which kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event, serialize
from numba.core.types import unliteral

from supplychain_cli.kernels.pipeline import KernelCompiler, StepCompiler

F = TypeVar("F", bound=Callable[..., Any])


def step(function: F) -> F:
    """Compile a function that only other kernels call. It may not allocate, nor index from the end.

    Without numba's runtime there is no reference counting, whose atomic updates on shared
    arrays would make the threads wait for each other.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(error_model="numpy", pipeline_class=StepCompiler, **options)(function)
    # Left alone, numba compiles a function again for each constant that it is called with.
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
    compiled._insert = lambda *entry: None  # There is no machine code for Python to call.
    return cast(F, compiled)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, so threads can share work."""
    folder = cache_folder()
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        options = {"nogil": True, "cache": folder is not None, "no_cfunc_wrapper": True}
        compiled = numba.njit(error_model="numpy", pipeline_class=KernelCompiler, **options)(
            function
        )
    finally:
        numba.config.CACHE_DIR = previous
    if folder and not numba.config.DISABLE_JIT:
        compiled._cache._cache_file = _CheckedFiles(compiled._cache._cache_file)
    return cast(F, compiled)


class _CheckedFiles:
    """A kernel's index and data files, in which whatever is damaged counts as not cached.

    numba checks nothing: a file that is cut short raises, and altered machine code is run.
    """

    def __init__(self, files: Any) -> None:
        self.files = files
        self.flush = files.flush

    def load(self, key: object) -> object:
        with suppress(Exception):  # A damaged pickle can raise anything.
            digest, packed = self.files.load(key)
            if digest == hashlib.sha256(packed).digest():
                saved_key, code = pickle.loads(packed)
                # An index that was begun again can name a file of other argument types.
                return code if saved_key == key else None
        return None

    def save(self, key: object, code: object) -> None:
        packed = serialize.dumps((key, code))
        entry = hashlib.sha256(packed).digest(), packed
        try:
            self.files.save(key, entry)
        except Exception:  # Saving reads the index first.
            with suppress(OSError):  # On a full disk, the kernel still runs.
                self.files.flush()
                self.files.save(key, entry)


@cache
def cache_folder() -> Path | None:
    """The first writable place for the cache, or None.

    Its name is a digest of all kernel sources, since numba misses edits to a callee's file.
    """
    here = Path(__file__).parent
    sources = b"".join(path.read_bytes() for path in sorted(here.glob("*.py")))
    name = "kernels-" + hashlib.sha256(sources).hexdigest()[:16]
    for base in _cache_bases(here):
        folder = base / name
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _cache_bases(package: Path) -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield package / "__pycache__"
    with suppress(RuntimeError):  # No home folder can be named for this user.
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "supplychain"
    if hasattr(os, "getuid") and (private := _private_temporary_folder()):
        yield private


def _private_temporary_folder() -> Path | None:
    """Cached code is run when it is loaded, so nobody else may be able to write there."""
    try:
        folder = Path(tempfile.gettempdir()) / f"supplychain-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    return folder if status.st_uid == os.getuid() and not status.st_mode & 0o077 else None


class _CompileListener(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self.announce = announce

    def on_start(self, happening: Any) -> None:
        self.announce()

    def on_end(self, happening: Any) -> None:
        pass


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` whenever a kernel has to be compiled rather than loaded."""
    with event.install_listener("numba:compile", _CompileListener(announce)):
        yield
