"""What a solve has done so far, as plain arrays, so that a later one can go on from there.

A search notes where it stands, and each finished MILP notes its reply. Every step is deterministic,
so a solve that is given the journal skips what is noted and ends as the first would have. Nothing
that a deadline or a signal cut short is noted.
"""

import hashlib
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.front import Front

Entry = Mapping[str, NDArray[Any]]


class Journal:
    """Safe to share among threads. An entry is packed only when it is read."""

    def __init__(self, arrays: Entry | None = None) -> None:
        self.revision = 0  # grows with every note
        self._lock = threading.Lock()
        self._earlier: dict[str, dict[str, NDArray[Any]]] = {}
        self._notes: dict[str, Callable[[], Entry]] = {}
        for key, array in (arrays or {}).items():
            name, _, field = key.partition(".")
            self._earlier.setdefault(name, {})[field] = array

    def note(self, name: str, pack: Callable[[], Entry]) -> None:
        """`pack` may be called later and from another thread, so it must read frozen data."""
        with self._lock:
            self._notes[name] = pack
            self.revision += 1

    def recall(self, name: str) -> Entry | None:
        """What an earlier solve noted. This solve's own notes never change its course."""
        return self._earlier.get(name)

    def arrays(self) -> Entry:
        with self._lock:
            notes = dict(self._notes)
        return nested({**self._earlier, **{name: pack() for name, pack in notes.items()}})


def nested(parts: Mapping[str, Entry]) -> dict[str, NDArray[Any]]:
    return {f"{name}.{key}": array for name, part in parts.items() for key, array in part.items()}


def part_of(entry: Entry, name: str) -> Entry:
    prefix = f"{name}."
    return {key.removeprefix(prefix): entry[key] for key in entry if key.startswith(prefix)}


def pack_plans(plans: Sequence[Plan]) -> Entry:
    return {
        "ends": np.cumsum([len(plan.index) for plan in plans], dtype=np.int64),
        "index": np.concatenate([np.zeros(0, np.int32), *(plan.index for plan in plans)]),
        "value": np.concatenate([np.zeros(0), *(plan.value for plan in plans)]),
    }


def unpack_plans(entry: Entry) -> tuple[Plan, ...]:
    ends = entry["ends"].tolist()
    index = entry["index"]
    value = entry["value"]
    return tuple(Plan(index[a:b], value[a:b]) for a, b in zip([0, *ends], ends, strict=False))


def pack_front(front: Front) -> Entry:
    return {**pack_plans(front.plans), "scores": front.scores}


def unpack_front(entry: Entry) -> Front:
    return Front(unpack_plans(entry), entry["scores"])


def name_of(kind: str, *question: object) -> str:
    """A name for the note on a step, from all that the step depends on."""
    digest = hashlib.sha256()
    for part in question:
        digest.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
    return f"{kind}-{digest.hexdigest()[:32]}"
