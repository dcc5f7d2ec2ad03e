"""The threads of one solve. The kernels and HiGHS release the GIL, so threads are enough."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class Workers:
    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._pool = ThreadPoolExecutor(jobs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def start(self, task: Callable[[], Result]) -> Callable[[], Result]:
        """Let a thread begin a task beside the next `map`. Call what is returned for its result."""
        return task if self.jobs == 1 else self._pool.submit(task).result

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """The results in the items' order, whichever thread made them."""
        return list(map(function, items) if self.jobs == 1 else self._pool.map(function, items))
