"""A table's fields once rows and changes are applied, and where each value came from."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, Self

import numpy as np

from supplychain_cli.case.aliases import other_words
from supplychain_cli.case.changes import Change
from supplychain_cli.case.fields import SECOND
from supplychain_cli.case.parts.axes import Axes
from supplychain_cli.case.resolve.rows import Rows
from supplychain_cli.case.resolve.selectors import (
    Members,
    each_by_name,
    select_axes,
    select_by_name,
)
from supplychain_cli.errors import InputError
from supplychain_cli.model.additions import OpenTable
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import NO_SOURCE, UNKNOWN_SOURCE
from supplychain_cli.tables.findings import Findings, Place, figure, listing, suggest
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.table import Table, Why
from supplychain_cli.tables.values.cells import Range, to_factor
from supplychain_cli.tables.yaml_tree import Text


@dataclass(frozen=True)
class Reading:
    """What every table is read against: the names that cells refer to, and the changes to make."""

    axes: Axes
    zones: tuple[str, ...]
    changes: Sequence[Change]
    sites: tuple[str, ...] = ()
    distance_unit: str = "km"
    totals: str = ""  # the words of the objectives and of all that bounds one

    def values(self, table: Table, name: str) -> Floats:
        """A column as floats; NaN where a row gives no value."""
        accepts = table.spec.fields[name].accepts
        if isinstance(accepts, Range):
            return table.numbers(name)
        if accepts == "flag":
            return table.flags(name)
        if accepts == "site":  # an unknown one spoils only the baseline, so it is no error
            known = {"": np.nan, "none": NO_SOURCE} | {s: n for n, s in enumerate(self.sites)}
            return np.array([known.get(cell, UNKNOWN_SOURCE) for cell in table.column(name)], float)
        if isinstance(accepts, tuple):
            words = other_words(name, accepts)
            table.respell(name, lambda cell: words.get(cell.lower(), cell.lower()))
            found = table.positions(name, accepts, name)
        else:
            names = self.zones if accepts == "zone" else self.axes.names(accepts)
            found = table.positions(name, names, accepts)
        return np.where(found >= 0, found, np.nan)


@dataclass
class Resolved:
    rows: Rows
    select: Callable[[Change], Bools]  # the things that a change names
    reading: Reading
    given: dict[str, Floats] = field(default_factory=dict)  # by stage, product, thing; NaN if not
    narrowed: tuple[str, ...] = ()  # the `@` parts of a key that `select` attends to
    stated: dict[str, Floats] = field(default_factory=dict)  # as `given`, before any change

    @property
    def spec(self) -> TableSpec:
        return self.rows.table.spec

    @property
    def findings(self) -> Findings:
        return self.rows.table.findings

    def read(self, names: Iterable[str]) -> Self:
        for name in names:
            self.apply_changes(name, self.from_rows(name))
        return self

    def from_rows(self, name: str) -> Floats:
        if name not in self.rows.table.columns:
            return np.full((1, 1, self.rows.count), np.nan)
        values = self.reading.values(self.rows.table, name)
        return self.rows.resolve(name, values, self.spec.fields[name].varies)

    def changes_to(self, name: str) -> list[Change]:
        path = self.spec.name, name
        return [c for c in self.reading.changes if (c.path[0], c.path[-1]) == path]

    def apply_changes(self, name: str, values: Floats) -> None:
        """Stores a field's values, after every change to it."""
        spec = self.spec
        axes = self.reading.axes
        self.stated[name] = values
        for change in self.changes_to(name):
            with self.findings.catching():
                chosen = self.select(change)
                chosen = chosen & select_axes(change, spec.fields[name], axes, self.narrowed)
                if not chosen.any():
                    fix = f"Add a row to {spec.name} first."
                    raise change.refuse(f"no {spec.thing} matches", fix)
                new = _new_values(change, spec, values, chosen, self.reading)
                values = np.where(chosen, new, values)
        self.given[name] = values

    def __getitem__(self, name: str) -> Floats:
        """The field with its default filled in, and only the axes along which it may vary."""
        spec = self.spec.fields[name]
        values = np.where(np.isnan(self.given[name]), spec.default, self.given[name])
        return values if "period" in spec.varies else values[0] if spec.varies else values[0, 0]

    def largest(self, name: str) -> Floats:
        """Each thing's largest value, over stages and products."""
        values = self[name]
        return np.asarray(values.max(axis=tuple(range(values.ndim - 1))))

    def changed(self, name: str) -> Bools:
        """The things whose field a what-if or `--set` changes."""
        things = np.zeros(self.rows.count, dtype=np.bool_)
        for change in self.changes_to(name):
            with suppress(InputError):  # reported when it was applied
                things |= self.select(change)
        return things

    def arrays(self, target: type[Any]) -> dict[str, Any]:
        """The fields that a class of the model has too, in its types, and the later ones."""
        types: dict[Any, type] = {Floats: np.float64, Ints: np.int64, Bools: np.bool_}
        shared = (f for f in fields(target) if f.name in self.spec.fields)
        arrays: dict[str, Any] = {
            f.name: self[f.name].astype(types[f.type], copy=False) for f in shared
        }
        if not issubclass(target, OpenTable):
            return arrays
        more = {
            name: self[name]
            for name, own in self.spec.fields.items()
            if own.since > SECOND and own.accepts != "names" and name not in arrays
            if not np.allclose(self[name], own.default, rtol=0, atol=0, equal_nan=True)
        }
        return {**arrays, "more": more}

    def has(self, name: str) -> Bools:
        """Which things are given the field anywhere."""
        return np.asarray(~np.isnan(self.given[name]).all(axis=(0, 1)))

    def place_of(self, thing: int, name: str) -> Place:
        """The last change to a thing's field, or else its row."""
        for change in reversed(self.changes_to(name)):
            with suppress(InputError):  # reported when it was applied
                if self.select(change)[thing]:
                    return change.place
        return self.rows.place_of(thing, name)

    def reject(self, things: Bools, name: str, why: Why) -> None:
        path = f"{self.spec.name}.{name}"
        self.findings.error_each(
            np.flatnonzero(things), lambda i: self.place_of(i, name).fault(path, *why(i))
        )

    def reject_each(self, things: Bools, name: str, message: str, fix: str) -> None:
        """An error for each of the things, whose name takes the place of {} in the message."""
        self.reject(things, name, lambda i: (message.replace("{}", self.rows.label(i)), fix))

    def warn(
        self, things: Bools, name: str, message: str, fix: str, place: Place | None = None
    ) -> None:
        """One warning for all the things, whose names take the place of {} in the message."""
        found = np.flatnonzero(things).tolist()
        if found:
            names = [self.rows.label(i) for i in found[:5]] + [""] * (len(found) - 5)
            place = place or self.place_of(found[0], name)
            path = f"{self.spec.name}.{name}"
            self.findings.warn(place, path, message.replace("{}", listing(names)), fix)


def resolve_by_name(rows: Rows, reading: Reading, noun: str, groups: Members) -> Resolved:
    """For a table whose rows each name one thing. A change names a thing or one of the groups."""
    members = {**groups, **each_by_name(rows.table.names())}
    return Resolved(rows, partial(select_by_name, members, rows.count, noun), reading)


def _new_values(
    change: Change, spec: TableSpec, values: Floats, chosen: Bools, reading: Reading
) -> Floats:
    name = change.path[-1]
    field = spec.fields[name]
    if not isinstance(change.value, Text):
        raise change.refuse("this is not a single value", "Give one value.")
    factor = to_factor(change.value)
    if factor is None or not isinstance(field.accepts, Range):
        # Read as a table of one cell, so that the value is held to the same rules as a row's.
        cell = Table(spec, change.place, Findings())
        cell.append(change.place.file, [change.place.line], {name: [change.value]})
        value = reading.values(cell, name)
        if errors := cell.findings.errors:
            raise change.refuse(errors[0].message, errors[0].fix)
        if field.accepts == "site" and value[0] == UNKNOWN_SOURCE:
            fix = suggest(change.value, reading.sites)
            raise change.refuse(f"there is no site '{change.value}'", fix)
        return value
    present = np.where(np.isnan(values), field.default or np.nan, values)
    scalable = chosen & np.isfinite(present)
    if not scalable.any():
        raise change.refuse(f"no {spec.thing} here has a value to scale", "Set a value instead.")
    scaled = np.where(scalable, np.where(scalable, present, 0.0) * factor, values)
    if len(bad := scaled[scalable & ~field.accepts.holds(scaled)]):
        message, fix = field.accepts.complaint(figure(bad[0]), bad[0])
        raise change.refuse(f"after scaling, {message}", fix)
    return scaled
