"""The user's own objectives, and the fields that each brings to sites, lanes and customers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from supplychain_cli.case.fields import BESTS, CHANGEABLE, MEASURES, SECOND, TOTALS, measure_fields
from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.resolve.resolved import Reading, resolve_by_name
from supplychain_cli.case.resolve.rows import rows_by_name
from supplychain_cli.model.case import Measure
from supplychain_cli.model.declared import LATER, OBJECTIVES
from supplychain_cli.tables.headers.matching import field_named
from supplychain_cli.tables.spec import Field, TableSpec
from supplychain_cli.tables.table import Table

# These stand beside the objectives in the tables of runs and batches.
RESULT_COLUMNS = ("plan", "added_recovery", "open_sites", "gap", "run", "case", "what_if", "seed")
# A measure may have the name of a later objective or field, which it then hides.
_RELEASED_OBJECTIVES = [name for name, own in OBJECTIVES.items() if own.position < LATER]


def with_measures(table: Table) -> dict[str, TableSpec]:
    """Each table with the fields that the measures add. A name that cannot serve is an error."""
    specs = dict(CHANGEABLE)
    cells = table.column("name")
    for name in table.names():
        if problem := _unfit(name, specs):
            table.error(table.place_of(cells.index(name), "name"), "name", *problem)
            table.whole = False
            continue
        for key, added in measure_fields(name).items():
            specs[key] = _with_fields(specs[key], added)
    return specs


def _with_fields(spec: TableSpec, added: Mapping[str, Field]) -> TableSpec:
    hidden = {field_named(name, spec) for name in added}
    return replace(
        spec,
        fields={name: own for name, own in spec.fields.items() if name not in hidden} | dict(added),
        labels=tuple(name for name in spec.labels if name not in hidden),
        aliases={alias: name for alias, name in spec.aliases.items() if name not in hidden},
    )


def _unfit(name: str, specs: Mapping[str, TableSpec]) -> tuple[str, str] | None:
    if not name.isidentifier():
        plain = re.sub(r"\W+", "_", name).strip("_")
        example = plain if plain.isidentifier() else "water"
        fix = f"Use letters, digits and _, as in {example}."
        return f"'{name}' cannot be the name of a field", fix
    fix = f"Rename the measure and its fields, as in own_{name}."
    if name.lower() in _RELEASED_OBJECTIVES:
        return f"'{name}' is an objective already", fix
    if name.lower() in (*TOTALS, *RESULT_COLUMNS):
        return f"'{name}' has a meaning in rules or results already", fix
    for key, added in measure_fields(name).items():
        for field in added:
            if taken := field_named(field, specs[key].as_of(SECOND)):
                return f"its field '{field}' would be read as {key}.{taken}", fix
    return None


def read_measures(
    table: Table, nodes: Nodes, lanes: ListedLanes, reading: Reading
) -> tuple[Measure, ...]:
    rows = rows_by_name(table, reading.axes)
    values = resolve_by_name(rows, reading, "measure", {}).read(MEASURES.fields)
    units = _units(table)
    return tuple(
        Measure(
            name=name,
            best=BESTS[int(values["best"][index])],
            unit=units[index],
            price=float(values["price"][index]),
            fixed=nodes.sized.values[f"fixed_{name}"],
            site=nodes.sized.values[name],
            lane=lanes.values[name].compress(lanes.in_case, axis=-1),
            lane_per_km=lanes.values[f"{name}_per_km"].compress(lanes.in_case, axis=-1),
            customer=nodes.customers[name],
        )
        for index, name in enumerate(table.names())
    )


def _units(table: Table) -> Sequence[str]:
    names = table.column("name")
    cells = table.column("unit")
    units = {name: str(unit) for name, unit in zip(names, cells, strict=True) if unit}
    differs = [bool(unit) and unit != units[name] for name, unit in zip(names, cells, strict=True)]
    table.reject(
        np.array(differs, dtype=np.bool_),
        "unit",
        lambda row: (f"another row gives {names[row]} in {units[names[row]]}", "Keep one unit."),
    )
    return [units.get(name, "") for name in table.names()]
