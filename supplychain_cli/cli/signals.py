"""Ctrl-C and SIGTERM ask a solve to stop and write what it has."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from types import FrameType

# `timeout` and other wrappers deliver one request twice: to the process and to its group.
REPEAT_SECONDS = 0.2


@dataclass
class Interruption:
    event: threading.Event = field(default_factory=threading.Event)
    exit_code: int = 0
    arrived: float = 0.0


@contextmanager
def catching_signals(quiet: bool) -> Iterator[Interruption]:
    interruption = Interruption()

    def handle(number: int, frame: FrameType | None) -> None:
        if not interruption.exit_code:
            interruption.exit_code = 128 + number
            interruption.arrived = time.monotonic()
            interruption.event.set()
            if not quiet:
                with suppress(OSError):  # unbuffered, since the signal may land inside a print
                    os.write(2, b"\nStopping. Interrupt again to quit without writing.\n")
        elif time.monotonic() - interruption.arrived > REPEAT_SECONDS:
            if os.isatty(2):
                os.write(2, b"\x1b[?25h\n")  # the progress bar hides the cursor
            os._exit(128 + number)

    on_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if on_main_thread else ()
    earlier = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield interruption
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
