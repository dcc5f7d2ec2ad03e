"""A resolved case as one file: a compressed NumPy archive of a JSON outline and its arrays.

A field that is added to `Case` or its parts needs a default. It is then absent from older files,
and is left out while it has that default, so that older runs and their hashes stay valid.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.model.additions import is_default
from supplychain_cli.model.arrays import Floats, sum_by
from supplychain_cli.model.case import Case, Drawing

VERSION = 1
OUTLINE = "outline"
DRAWING = "drawing"  # stored apart, since the hash is of what a plan depends on
DTYPES = {"b": "|b1", "i": "<i8", "u": "<i8", "f": "<f8"}
_SUMS = 1021  # of an array, at most
_ROUNDING = 1e-13
_ARRAYS = Mapping[str, Floats]
Fingerprint = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class StoredCase:
    """The one form that all cases with the same content share."""

    arrays: Mapping[str, NDArray[Any]]

    def hash(self) -> str:
        return hash_of(self._content())

    def fingerprint(self) -> Fingerprint:
        """What tells cases apart on any processor, as JSON can hold it.

        A distance's last digit, and so the hash, can differ between processors. So the sizes of
        numbers are kept as weighted sums, which are compared but for rounding.
        """
        exact = {}
        sums = []
        for name, array in sorted(self._content().items()):
            if array.dtype.kind != "f":
                exact[name] = array
                continue
            finite = np.isfinite(array)
            exact[name] = np.where(finite, np.sign(array), 2 * array)
            sums += _sums(np.abs(array[finite])).tolist()
        return {"exact": hash_of(exact), "sums": sums}

    def _content(self) -> dict[str, NDArray[Any]]:
        return {name: array for name, array in self.arrays.items() if not name.startswith(DRAWING)}

    def case(self) -> Case:
        outline = json.loads(self.arrays[OUTLINE].tobytes())
        if outline["version"] != VERSION:
            raise ValueError(f"it has version {outline['version']}, not {VERSION}")
        case = _rebuild(outline["case"], Case, self.arrays)
        if DRAWING not in self.arrays:
            return case
        drawing = _rebuild(json.loads(self.arrays[DRAWING].tobytes()), Drawing, self.arrays)
        return replace(case, drawing=drawing)

    def save(self, path: Path) -> None:
        np.savez_compressed(path, **self.arrays)  # type: ignore[arg-type]


def hash_of(arrays: Mapping[str, NDArray[Any]]) -> str:
    digest = hashlib.sha256()
    for name, array in sorted(arrays.items()):
        digest.update(f"{name} {array.dtype.str} {array.shape}".encode())
        digest.update(array.tobytes())
    return digest.hexdigest()


def _sums(sizes: Floats) -> Floats:
    """Each place has a weight of its own, so that two values cannot swap unseen."""
    place = np.arange(len(sizes))
    weight = 1 + (place * 0.6180339887498949) % 1
    return sum_by(place % _SUMS, sizes * weight, 0)


def store_case(case: Case) -> StoredCase:
    arrays: dict[str, NDArray[Any]] = {}
    if case.drawing:
        text = json.dumps(_outline(case.drawing, Drawing, DRAWING, arrays))
        arrays[DRAWING] = np.frombuffer(text.encode(), np.uint8)
        case = replace(case, drawing=None)
    outline = {"version": VERSION, "case": _outline(case, Case, "case", arrays)}
    text = json.dumps(outline, sort_keys=True)
    return StoredCase({OUTLINE: np.frombuffer(text.encode(), np.uint8), **arrays})


def same_case(first: Case, second: Case) -> bool:
    return same_fingerprint(store_case(first).fingerprint(), store_case(second).fingerprint())


def same_fingerprint(first: Fingerprint, second: Fingerprint) -> bool:
    return first["exact"] == second["exact"] and np.allclose(
        first["sums"], second["sums"], rtol=_ROUNDING, atol=0.0
    )


def load_stored_case(path: Path) -> StoredCase:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
        return StoredCase({name: archive[name] for name in archive.files})


def _outline(value: Any, kind: Any, place: str, arrays: dict[str, NDArray[Any]]) -> Any:
    if isinstance(value, np.ndarray):
        arrays[place] = _smallest(value)
        return {"$array": place}
    if is_dataclass(value):
        kinds = get_type_hints(type(value))
        given = ((field, getattr(value, field.name)) for field in fields(value))
        return {
            field.name: _outline(part, kinds[field.name], f"{place}.{field.name}", arrays)
            for field, part in given
            if not is_default(field, part)
        }
    if isinstance(value, tuple):
        item = get_args(kind)[0]
        return [_outline(part, item, f"{place}.{n}", arrays) for n, part in enumerate(value)]
    if isinstance(value, Mapping):
        return {
            key: _outline(part, None, f"{place}.{key}", arrays) if kind == _ARRAYS else part
            for key, part in value.items()
        }
    if kind is float:
        return float(value) + 0.0
    return value.item() if isinstance(value, np.generic) else value


def _smallest(array: NDArray[Any]) -> NDArray[Any]:
    """The array with length 1 on each leading axis along which nothing varies."""
    for axis in range(array.ndim - 1):
        first = array.take([0], axis)
        if (array == first).all():
            array = first
    if array.dtype.kind == "f":  # 0 and NaN each have more than one pattern of bits
        array = np.where(np.isnan(array), np.nan, array + 0.0)
    return np.ascontiguousarray(array, DTYPES[array.dtype.kind])


def _rebuild(outline: Any, kind: Any, arrays: Mapping[str, NDArray[Any]]) -> Any:
    if isinstance(outline, dict) and "$array" in outline:
        return arrays[outline["$array"]]
    if isinstance(outline, dict) and type(None) in get_args(kind):
        kind = get_args(kind)[0]
    if isinstance(kind, type) and is_dataclass(kind):
        kinds = get_type_hints(kind)
        return kind(**{name: _rebuild(part, kinds[name], arrays) for name, part in outline.items()})
    if kind == _ARRAYS:
        return {key: _rebuild(part, None, arrays) for key, part in outline.items()}
    if get_origin(kind) is tuple:
        return tuple(_rebuild(part, get_args(kind)[0], arrays) for part in outline)
    return outline
