"""The fields that a case may lack."""

from collections.abc import Mapping
from dataclasses import MISSING, Field, dataclass, field, fields
from typing import Any

import numpy as np

from supplychain_cli.model.arrays import Floats


def addition(default: Any, axes: int = 1) -> Any:
    """An array that a case may lack. It then holds the default, and is not stored."""
    return field(default=None, metadata={"default": default, "axes": axes})


class Table:
    """Arrays with an entry for each thing, on their last axis."""

    def __post_init__(self: Any) -> None:
        first = next(spec for spec in fields(self) if not spec.kw_only)
        count = len(getattr(self, "products", getattr(self, first.name)))
        for spec in fields(self):
            if getattr(self, spec.name) is None and spec.metadata:
                shape = (1,) * (spec.metadata["axes"] - 1) + (count,)
                object.__setattr__(self, spec.name, np.full(shape, spec.metadata["default"]))

    def staged(self, name: str) -> Floats:
        """A field, with the values of its twin `_by_stage` where it has one."""
        plain = getattr(self, name)
        staged = getattr(self, f"{name}_by_stage", None)
        return plain if staged is None else np.where(np.isnan(staged), plain, staged)

    def given(self: Any) -> set[str]:
        """The fields that a case may lack, and this one has."""
        optional = (spec for spec in fields(self) if spec.default is not MISSING)
        named = {spec.name for spec in optional if not is_default(spec, getattr(self, spec.name))}
        return named | set(getattr(self, "more", ()))


@dataclass(frozen=True, eq=False)
class OpenTable(Table):
    """`more` has the listed fields that are no attribute, unless they are all at their default."""

    more: Mapping[str, Floats] = field(default_factory=dict, kw_only=True)


def is_default(spec: Field[Any], value: Any) -> bool:
    if spec.default_factory is not MISSING:
        return not value
    if not spec.metadata:
        return spec.default is not MISSING and value == spec.default
    default = spec.metadata["default"]
    return bool(np.all(np.isnan(value) if default != default else value == default))
