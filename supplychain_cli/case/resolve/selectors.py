"""Finds the things, products and stages that the key of a what-if or `--set` selects."""

from collections.abc import Mapping, Sequence

import numpy as np

from supplychain_cli.case.changes import Change
from supplychain_cli.case.parts.axes import Axes
from supplychain_cli.model.arrays import Bools, Ints
from supplychain_cli.tables.findings import suggest
from supplychain_cli.tables.spec import Field

Members = Mapping[str, Sequence[int]]  # the things that each name, kind or group stands for


def each_by_name(names: Sequence[str]) -> dict[str, Sequence[int]]:
    return {name: [index] for index, name in enumerate(names)}


def select_by_name(members: Members, count: int, noun: str, change: Change) -> Bools:
    if not (middle := change.path[1:-1]):
        return np.ones(count, dtype=np.bool_)
    if (name := ".".join(middle)) not in members:
        raise change.refuse(f"there is no {noun} '{name}'", suggest(name, members))
    return np.isin(np.arange(count), members[name])


def select_by_ends(
    left: Members, lefts: Ints, right: Members, rights: Ints, change: Change
) -> Bools:
    """Selects pairs by both ends, or by one name at either end."""
    if not (middle := change.path[1:-1]):
        return np.ones(len(lefts), dtype=np.bool_)
    readings = []
    if (name := ".".join(middle)) in left or name in right:
        readings.append(np.isin(lefts, left.get(name, ())) | np.isin(rights, right.get(name, ())))
    options = {*left, *right}
    for at in range(1, len(middle)):  # a name may hold dots, so every split is tried
        start = ".".join(middle[:at])
        end = ".".join(middle[at:])
        if start in left and end in right:
            readings.append(np.isin(lefts, left[start]) & np.isin(rights, right[end]))
        elif start in left or end in right:
            name, options = (end, {*right}) if start in left else (start, {*left})
    if not readings:
        raise change.refuse(f"there is no name or kind '{name}'", suggest(name, sorted(options)))
    readings = [chosen for chosen in readings if chosen.any()] or readings[:1]
    if len(readings) > 1:
        raise change.refuse("the names can be split in two ways", "Put each in double quotes.")
    return readings[0]


def select_axes(change: Change, field: Field, axes: Axes, skip: Sequence[str] = ()) -> Bools:
    """The stages and products that the key's `@` parts leave."""
    at: dict[str, int] = {}
    for axis, name in change.only:
        if axis in skip:  # these choose among things
            continue
        if axis not in field.varies:
            raise change.refuse(f"this field cannot vary by {axis}", f"Remove '@{axis}:{name}'.")
        if axis in at:
            raise change.refuse(f"the key names a {axis} twice", "Make one change for each.")
        if name not in axes.names(axis):
            raise change.refuse(f"there is no {axis} '{name}'", suggest(name, axes.names(axis)))
        at[axis] = axes.names(axis).index(name)
    chosen = np.ones((1, 1, 1), dtype=np.bool_)
    if "product" in at:
        chosen = chosen & (np.arange(len(axes.products)) == at["product"])[:, None]
    if "period" in at or "scenario" in at:
        stages = axes.stages_of(at.get("period", -1), at.get("scenario", -1))
        if not stages.any():
            raise change.refuse(*axes.shared_period(at["period"], at["scenario"]))
        chosen = chosen & stages[:, None, None]
    return chosen
