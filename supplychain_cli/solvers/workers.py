"""The threads of one solve. The kernels and HiGHS release the GIL, so threads are enough."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

from supplychain_cli.cores import own_thread

Item = TypeVar("Item")
Result = TypeVar("Result")


class Workers:
    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._name = f"solver-{id(self)}"
        self._pool = ThreadPoolExecutor(jobs, self._name, own_thread)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def start(self, task: Callable[[], Result]) -> Callable[[], Result]:
        """Let a thread begin a task beside the next `map`. Call what is returned for its result."""
        return task if self._alone() else self._pool.submit(task).result

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """The results in the items' order, whichever thread made them."""
        items = list(items)
        alone = self._alone() or len(items) == 1
        return list(map(function, items) if alone else self._pool.map(function, items))

    def _alone(self) -> bool:
        """A worker that waited for the others could wait for ever."""
        return self.jobs == 1 or threading.current_thread().name.startswith(self._name + "_")
