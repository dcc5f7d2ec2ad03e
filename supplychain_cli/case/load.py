"""From a case's files to a resolved `Case`, or to the list of all that is wrong with them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from supplychain_cli.case.advice.missing_values import warn_of_missing_field
from supplychain_cli.case.advice.objectives import require_distances
from supplychain_cli.case.advice.warnings import require_shortfall_costs, warn_of_case
from supplychain_cli.case.calendar.dated_rows import place_dates
from supplychain_cli.case.calendar.fiscal_block import listed_periods, read_fiscal_block
from supplychain_cli.case.calendar.unsure_dates import settle_dates
from supplychain_cli.case.calendar.used_periods import with_used_periods
from supplychain_cli.case.changes import (
    Change,
    change_document,
    read_set,
    read_what_ifs,
    require_known_field,
)
from supplychain_cli.case.fields import MEASURES, PRODUCT_LIST, TABLES, ZONES
from supplychain_cli.case.inputs import Changes, Inputs, shelve_files
from supplychain_cli.case.parts.axes import read_axes, require_distinct
from supplychain_cli.case.parts.disruptions import read_disruptions
from supplychain_cli.case.parts.lanes import ListedLanes, build_lanes, read_lanes
from supplychain_cli.case.parts.measures import read_measures, with_measures
from supplychain_cli.case.parts.misfits import report_misfits
from supplychain_cli.case.parts.nodes import Nodes, build_customers, candidate_limits, read_nodes
from supplychain_cli.case.parts.prefer import read_prefer
from supplychain_cli.case.parts.product_list import (
    read_product_fields,
    with_listed_products,
    with_used_products,
)
from supplychain_cli.case.parts.recipes import read_recipes, require_ingredients
from supplychain_cli.case.parts.required import with_required
from supplychain_cli.case.parts.rules import read_rules
from supplychain_cli.case.parts.site_lists import read_limit, with_today
from supplychain_cli.case.parts.sites import build_sites, is_new
from supplychain_cli.case.parts.sizes import build_sizes
from supplychain_cli.case.parts.topology import find_sources
from supplychain_cli.case.parts.unbounded import refuse_endless_gains
from supplychain_cli.case.places.candidates import name_unnamed
from supplychain_cli.case.places.locations import LookedUp, drawing_of
from supplychain_cli.case.resolve.column_axes import column_axes
from supplychain_cli.case.resolve.formats import Attempt, is_of_first_release, load_in_format
from supplychain_cli.case.resolve.resolved import Reading, Resolved, resolve_by_name
from supplychain_cli.case.resolve.rows import rows_by_name
from supplychain_cli.case.resolve.spellings import match_kinds, match_spaces, shared_on_diagonal
from supplychain_cli.case.schema import Document, read_document
from supplychain_cli.case.units.convert import convert_units
from supplychain_cli.case.units.first_release import has_only_its_keys
from supplychain_cli.case.units.one_off import spreading
from supplychain_cli.case.units.per_mile import refuse_km_keys, restate_per_km
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.model.case import Case, Recovery, Zone
from supplychain_cli.model.declared import OBJECTIVES
from supplychain_cli.tables.context import KnownNames
from supplychain_cli.tables.findings import Findings, Place, refusal, suggest
from supplychain_cli.tables.formats.text_file import read_text
from supplychain_cli.tables.read import read_table
from supplychain_cli.tables.shelf import shelving
from supplychain_cli.tables.source import SourceReport
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.yaml_tree import Block, Items, Text, Tree, parse_yaml

REQUIRED_TABLES = ("sites", "customers", "lanes")


@dataclass(frozen=True)
class LoadedCase:
    """A validated case, with the warnings from reading it and the what-ifs that it offers."""

    case: Case
    warnings: tuple[Fault, ...]
    what_ifs: Mapping[str, str]  # those on offer, each with its description or its changes
    sources: tuple[SourceReport, ...] = ()
    origin: Mapping[str, Any] | None = None  # the path and the changes, for run.json
    inputs: Inputs | None = None
    places: tuple[LookedUp, ...] = ()  # those that an address placed

    @property
    def name(self) -> str:
        return self.case.name

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.case.objectives


def load_case(
    path: str | os.PathLike[str],
    *,
    what_ifs: Sequence[str] = (),
    sets: Sequence[str] | Mapping[str, object] = (),
    objectives: Sequence[str] | None = None,
    require: Sequence[str] = (),
) -> LoadedCase:
    """Read a case, or the case.yaml in a folder. Raises `InputError` with every fault found."""
    if isinstance(sets, Mapping):
        sets = [f"{key}={value}" for key, value in sets.items()]
    if isinstance(objectives, str):
        objectives = [name.strip() for name in objectives.split(",")]
    path = Path(path)
    what_ifs = _listed(what_ifs)
    sets = _listed(sets)
    origin = {"path": str(path), "what_ifs": what_ifs, "sets": sets}
    if require := _listed(require):
        origin["require"] = require
    if (path / "case.yaml").is_file():
        path = path / "case.yaml"
    changes = Changes(tuple(what_ifs), tuple(sets))
    chosen = None if objectives is None else tuple(objectives)
    loaded = load_inputs(Inputs(path.as_posix(), (changes,), chosen, tuple(require)))
    return replace(loaded, origin={**origin, **(loaded.origin or {})})


def load_inputs(inputs: Inputs) -> LoadedCase:
    """Only the files that `inputs` lacks are read from disk."""
    with shelving(inputs.files) as files:
        loaded, left_out = load_in_format(lambda attempt: _load(inputs, attempt))
    warnings = (*left_out, *loaded.warnings)
    return replace(loaded, warnings=warnings, inputs=replace(inputs, files=files))


def _load(inputs: Inputs, attempt: Attempt) -> LoadedCase:
    path = Path(inputs.path)
    findings = attempt.findings
    tree = parse_yaml(read_text(path, Place(""), findings), str(path), findings)
    if not isinstance(tree, Block):
        fix = "Name a YAML file with the keys objectives, sites, customers and lanes."
        raise refusal(tree.place, "this is not a case", fix)
    is_old = has_only_its_keys(tree)  # as written, so that no --set makes it unreadable
    on_offer = read_what_ifs(tree, findings)
    changes = _chosen_changes(on_offer, inputs, findings)
    attempt.note_format(tree)
    attempt.is_first_release = is_of_first_release(tree, changes)
    shelve_files((change for own in on_offer.values() for change in own), path.parent)
    tree, table_changes = change_document(tree, changes, findings)
    tree, products = with_listed_products(tree, attempt.spec(PRODUCT_LIST), path.parent, findings)
    measures = read_table(
        attempt.spec(MEASURES), tree.get("measures", Items([], tree.place)), path.parent, findings
    )
    specs = {name: attempt.spec(spec) for name, spec in with_measures(measures).items()}
    if not measures.whole:
        raise findings.failure()  # each of a lost measure's fields would be a further fault
    _require_known_fields(changes, on_offer, specs, findings)
    tables = {"products": products} | _read_tables(tree, specs, path.parent, findings)
    tables["measures"] = measures
    tree, table_changes = match_spaces(tree, tables, table_changes)
    tree = with_used_products(tree, tables, findings)
    settle_dates(tables, listed_periods(tree), attempt.is_format_1)
    fiscal = read_fiscal_block(tree, tables)
    tree = with_used_periods(tree, tables, fiscal, findings)
    tree, table_changes = change_document(tree, table_changes, findings)  # those periods' own
    document = read_document(tree, findings)
    _require_objectives(document, measures.names())
    axes = read_axes(document)
    if axes is None or not all(tables[name].whole for name in ("sites", "customers", "zones")):
        # Without these names, every reference to one would be reported as a further fault.
        _check_numbers(tables)
        raise findings.failure()
    match_kinds(tables)
    units = document.given.units.model_dump(exclude_none=True)
    convert_units(tables, units, findings, is_old=is_old, is_format_1=attempt.is_format_1)
    if document.given.units.distance == "mi":
        refuse_km_keys(tree.get("lanes"), tables["lanes"])
    table_changes = restate_per_km(tables["lanes"], table_changes)
    place_dates(tables, axes.periods, fiscal, attempt.is_format_1)
    reading = Reading(axes, tables["zones"].names(), table_changes)
    totals = (*document.given.objectives, *tables["rules"].names("total"), *inputs.require)
    unit = document.given.units.distance or "km"
    reading = replace(reading, distance_unit=unit, totals=" ".join(totals))
    case, nodes, lanes, parts = _build_case(inputs, document, tables, reading)
    with findings.catching():
        case = with_required(case, inputs.require)
    other_objectives = any(change.key == "objectives" for change in changes)
    case = replace(case, prefer=read_prefer(document, case, other_objectives))
    require_shortfall_costs(case, nodes)
    require_distances(case, lanes)
    refuse_endless_gains(case, nodes, lanes)
    if not findings.errors:
        report_misfits(case, nodes, lanes)
    if findings.errors:
        raise findings.failure()
    warn_of_case(case, document, nodes, lanes, parts)
    summaries = {name: _summarise(changes) for name, changes in on_offer.items()}
    sources = tuple(report for table in tables.values() for report in table.reports)
    places = tuple(own for table in nodes.places for _, own in sorted(table.looked_up.items()))
    origin = spreading(case.sites.name, nodes.sized, sources)
    return LoadedCase(
        case, tuple(dict.fromkeys(findings.warnings)), summaries, sources, origin, places=places
    )


def what_if_faults(path: Path, names: Sequence[str]) -> list[Fault]:
    """What goes wrong when each of these what-ifs is applied alone."""
    faults = []
    for name in names:
        try:
            load_case(path, what_ifs=[name])
        except InputError as error:
            first = error.faults[0]
            faults.append(replace(first, message=f"what-if '{name}' fails: {first.message}"))
    return faults


def _listed(texts: Sequence[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _chosen_changes(
    on_offer: Mapping[str, list[Change]], inputs: Inputs, findings: Findings
) -> list[Change]:
    changes: list[Change] = []
    for typed in inputs.changes:
        for name in typed.what_ifs:
            if name not in on_offer:
                message = f"the case has no what-if '{name}'"
                findings.error(Place("--what-if"), "", message, suggest(name, on_offer))
            changes += on_offer.get(name, [])
        for text in typed.sets:
            changes += read_set(text, findings)
    if inputs.objectives is not None:
        place = Place("--objectives")
        names: list[Tree] = [Text.at(name, place) for name in inputs.objectives]
        changes.append(Change("objectives", Items(names, place), place))
    return changes


def _require_known_fields(
    chosen: Sequence[Change],
    on_offer: Mapping[str, list[Change]],
    specs: Mapping[str, TableSpec],
    findings: Findings,
) -> None:
    """A what-if that is not chosen is checked too, unless it may be about other measures."""
    for changes in (chosen, *on_offer.values()):
        if changes is chosen or all(c.key != "measures" for c in (*chosen, *changes)):
            for change in changes:
                with findings.catching():
                    require_known_field(change, specs)


def _require_objectives(document: Document, measures: Sequence[str]) -> None:
    known = [*OBJECTIVES, *measures]
    for index, name in enumerate(document.given.objectives):
        if name not in known:
            message = f"there is no objective '{name}'"
            document.error(("objectives", index), message, suggest(name, known))
    if document.given.objectives:
        require_distinct(document, "objectives", document.given.objectives)
    elif "objectives" not in document.broken:
        fix = f"List one or more of: {', '.join(known)}."
        document.error(["objectives"], "none is given", fix)


def _read_tables(
    top: Block, specs: Mapping[str, TableSpec], folder: Path, findings: Findings
) -> dict[str, Table]:
    tables = {}
    in_use: set[str] = set()
    axes = column_axes(top, specs, folder)
    # A table is read after those that refer to it, so that a customer called Total can stay.
    for name in ("rules", "lanes", "disruptions", "recipes", "sites", "customers", "zones"):
        spec = specs[name]
        tree = top.get(name, Text.at("", top.place))
        table = tables[name] = read_table(spec, tree, folder, findings, KnownNames(in_use, axes))
        in_use.update(*(table.columns.get(column, ()) for column in ("from", "to", "site", "zone")))
    name_unnamed(tables["sites"])
    in_rules = {cell for end in ("from", "to", "site") for cell in tables["rules"].column(end)}
    if twins := shared_on_diagonal(tables):  # known only now, so the matrix is read again
        spec = replace(specs["lanes"], twins=twins)
        before = list(findings.warnings)
        tables["lanes"] = read_table(
            spec, top["lanes"], folder, findings, KnownNames(in_rules, axes)
        )
        findings.warnings = before
    for name in REQUIRED_TABLES:
        if (table := tables[name]).whole and not table.names(table.spec.keys[0]):
            fix = "Give a list of rows, or the path of a file that has some."
            findings.error(top.place_of(name), name, f"the case has no {name}", fix)
            table.whole = False
    return {name: tables[name] for name in TABLES if name in tables}


def _check_numbers(tables: Mapping[str, Table]) -> None:
    for table in tables.values():
        for name in table.spec.ranges:
            table.numbers(name)


def _read_zones(table: Table, reading: Reading) -> tuple[Zone, ...]:
    rows = rows_by_name(table, reading.axes)
    zones = resolve_by_name(rows, reading, "zone", {}).read(ZONES.fields)
    for name in ZONES.fields:
        warn_of_missing_field(zones, name, np.ones(rows.count, np.bool_))
    shares = {field: zones[field].tolist() for field in ZONES.fields}
    return tuple(
        Zone(name, **{field: values[index] for field, values in shares.items()})
        for index, name in enumerate(reading.zones)
    )


def _build_case(
    inputs: Inputs, document: Document, tables: Mapping[str, Table], reading: Reading
) -> tuple[Case, Nodes, ListedLanes, Resolved]:
    given = document.given
    axes = reading.axes
    nodes = read_nodes(tables["sites"], tables["customers"], reading, inputs.medians)
    lanes = read_lanes(tables["lanes"], nodes, reading)
    products = read_product_fields(tables["products"], reading)
    for name in products.given:
        warn_of_missing_field(products, name, np.ones(len(axes.products), np.bool_))
    recipes = read_recipes(tables["recipes"], nodes, reading)
    sizes = build_sizes(nodes.sized, is_new(nodes.sites))
    case = Case(
        name=given.name or Path(inputs.path).stem,
        description=given.description,
        units=given.units.model_dump(exclude_none=True),
        objectives=tuple(given.objectives),
        products=axes.products,
        periods=axes.periods,
        scenarios=axes.scenarios,
        stages=axes.stages,
        sites=build_sites(nodes, find_sources(nodes, lanes), sizes, recipes.recipes),
        sizes=sizes,
        recipes=recipes.recipes,
        weight=products["weight"],
        volume=products["volume"],
        customers=build_customers(nodes),
        lanes=build_lanes(lanes),
        disruptions=(),
        recovery=Recovery(**given.recovery.model_dump()),
        zones=_read_zones(tables["zones"], reading),
        limits=tuple(read_limit(document, index, nodes) for index in range(len(given.limits)))
        + candidate_limits(nodes),
        solver=given.solver.model_dump(exclude_none=True),
        modes=lanes.modes,
        groups=nodes.groups,
        drawing=drawing_of(nodes.places, nodes.generated),
        carbon_price=given.carbon_price,
        discount_rate=given.discount_rate,
        risk_level=given.risk_level,
        measures=read_measures(tables["measures"], nodes, lanes, reading),
    )
    case = replace(
        with_today(case, document, nodes),
        disruptions=read_disruptions(tables["disruptions"], case, nodes, reading),
        rules=read_rules(tables["rules"], case, nodes, reading),
    )
    require_ingredients(case, recipes.parts)
    return case, nodes, lanes, recipes.parts


def _summarise(changes: Sequence[Change]) -> str:
    described = [str(change.value) for change in changes if change.key == "description"]
    return described[0] if described else ", ".join(change.key for change in changes)
