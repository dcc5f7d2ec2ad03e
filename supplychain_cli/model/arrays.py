"""Names for the array types used throughout, and sums by group."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Bools: TypeAlias = NDArray[np.bool_]


def sum_by(group: Ints, values: NDArray[Any], count: int) -> Floats:
    return np.bincount(group, values, count).astype(float, copy=False)


def some(*arrays: ArrayLike) -> bool:
    """Whether any of them has anything but zeros."""
    return any(np.any(array) for array in arrays)


def distinct(numbers: Ints) -> Ints:
    """As `np.unique`, whose hash table takes many times as long on a million numbers."""
    numbers = np.sort(numbers, axis=None, kind="stable")
    return numbers[np.r_[True, numbers[1:] != numbers[:-1]][: len(numbers)]]
