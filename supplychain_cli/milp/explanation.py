"""Why a case is infeasible and what would fix it, in its own names and units."""

import math
import re
import shlex
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from supplychain_cli.milp.fixes import Cell, Change, Fix
from supplychain_cli.model.case import Case
from supplychain_cli.model.frame import frame_of
from supplychain_cli.model.model import ElasticField
from supplychain_cli.model.network import Network

HEADLINE = "the case has no feasible plan"
_MOST_NAMES = 4
_MOST_CHANGES = 4
_MOST_OPTIONS = 12


def explanation(network: Network, fixes: Sequence[Fix]) -> str:
    lines = [f"{HEADLINE}. These are in conflict:", *_conflict(network, fixes)]
    lines.append("Any one of these mends it:" if len(fixes) > 1 else "This mends it:")
    for number, fix in enumerate(fixes, start=1):
        steps = [line for figure in fix.figures for line in _steps(network, fix, figure)]
        if not fix.least:
            steps.append("A smaller change may be enough.")
        options = set_options(network.case, fix)
        if options and len(options) <= _MOST_OPTIONS:
            steps.append(" ".join(f"--set {shlex.quote(option)}" for option in options))
        lines += [f"{number:>3}. {steps[0]}", *(f"     {step}" for step in steps[1:])]
    return "\n".join(lines)


def set_options(case: Case, fix: Fix) -> list[str] | None:
    """The fix as values for `--set`, or None if one of its changes cannot be written as one."""
    options = []
    for change in _merged(case, fix.changes):
        cell = change.cell
        path = _path(case, cell)
        only = _narrowing(case, cell)
        table = cell.table
        names = _names(case, cell)
        only += [("mode", mode) for mode in names[2:]]
        if table == "sizes":
            table = "sites"
            only = [*only, ("size", names[1])]
        if path is None or any(re.search(r'[="@]', name) for _, name in only):
            return None
        key = ".".join([table, *path, cell.field]) + "".join(f"@{a}:{n}" for a, n in only)
        options.append(f"{key}={change.figure.value or f'{change.new:.14g}'}")
        if cell.field == "single_source" and case.customers.max_sources[cell.thing] < math.inf:
            options.append(".".join([table, *path, "max_sources=unlimited"]))
    return options


def _conflict(network: Network, fixes: Sequence[Fix]) -> list[str]:
    """A line per field, from the first fix that involves it."""
    by_field: dict[str, list[Cell]] = {}
    for fix in fixes:
        changed = [change.cell for change in fix.changes]
        # Only the first fix's duals are read: a later one adds what it changes, not its limits.
        binding = [c for c in fix.binding if _stated(network.case, c)]
        wanted = {c.field for c in changed + (binding if fix is fixes[0] else [])}
        for field in sorted(wanted - {*by_field, "min_service"}):
            cells = [cell for cell in binding if cell.field == field]
            by_field[field] = cells or [cell for cell in changed if cell.field == field]
    lines = []
    for field, cells in by_field.items():
        names = _some(_name(network.case, cell) for cell in cells)
        lines.append(f"  - the {field} of {names}{_when(network, cells)}")
    return lines


def _stated(case: Case, cell: Cell) -> bool:
    """Leaves out the lack of storage at a site that was never meant to hold stock."""
    site = case.sizes.site[cell.thing] if case.sizes and cell.table == "sizes" else cell.thing
    return cell.field != "storage" or bool(
        case.sites.storage[site] or case.sites.initial_stock[:, site].any()
    )


def _steps(network: Network, fix: Fix, figure: ElasticField) -> list[str]:
    case = network.case
    changes = _merged(case, [change for change in fix.changes if change.figure == figure])
    joint = "and " if figure != fix.figures[0] else ""
    if figure.advice:
        verb = f"and {figure.advice.lower()}" if joint else figure.advice
        return [f"{verb} {_some(_name(case, change.cell) for change in changes)}"]
    verb = "raise" if figure.sign > 0 else "lower"
    steps: list[str] = []
    for change in sorted(changes, key=lambda c: -abs(c.new - c.old))[:_MOST_CHANGES]:
        amount = f"{abs(change.new - change.old):,.8g}{_unit(case, figure)}"
        step = (
            f"{'and ' if steps else joint}{verb} the {figure.field} of {_name(case, change.cell)}"
            f"{_when(network, [change.cell])} by {amount}, "
            f"from {change.old:,.14g} to {change.new:,.14g}"
        )
        steps.append(step if steps or joint else step[0].upper() + step[1:])
    if (others := len(changes) - _MOST_CHANGES) > 0:
        sizes = sorted(abs(change.new - change.old) for change in changes)
        each = f"{sizes[others - 1]:,.8g}{_unit(case, figure)}"
        steps.append(f"and {others:,} more like these, by up to {each} each")
    return steps


def _merged(case: Case, changes: Iterable[Change]) -> list[Change]:
    """One change in place of the same change in every stage, or for every product."""
    merged = list(changes)
    for count, widen in (
        (len(case.stages), lambda cell: replace(cell, state=None)),
        (len(case.products), lambda cell: replace(cell, product=None)),
    ):
        alike = defaultdict(list)
        for change in merged:
            alike[replace(change, cell=widen(change.cell))].append(change)
        merged = [
            change
            for wide, narrow in alike.items()
            for change in ([wide] if len(narrow) == count else narrow)
        ]
    return merged


def _names(case: Case, cell: Cell) -> list[str]:
    labels = frame_of(case).labels(cell.table[:-1]).values()
    return [names[codes[cell.thing]] for names, codes in labels if codes[cell.thing] >= 0]


def _name(case: Case, cell: Cell) -> str:
    names = _names(case, cell)
    if cell.table == "rules":
        return f"the rule '{names[0]}'"
    if cell.table == "sizes":
        return f"{names[0]} in size {names[1]}"
    mode = f" by {names[2]}" if names[2:] else ""
    name = " -> ".join(names[:2]) + mode
    return f"the limit on {name}" if cell.table == "limits" else name


def _path(case: Case, cell: Cell) -> list[str] | None:
    names = _names(case, cell)[: 1 if cell.table == "sizes" else 2]
    labels = [limit.label for limit in case.limits]
    if cell.table == "limits" and (not case.sites_of(names[0]) or labels.count(names[0]) > 1):
        return [] if len(labels) == 1 else None
    if cell.table == "rules" and names[0].startswith("--require "):
        return None  # it is no row of the case
    if any(re.search('["@]', name) for name in names):
        return None
    return [f'"{name}"' if re.search("[.=]", name) else name for name in names]


def _narrowing(case: Case, cell: Cell) -> list[tuple[str, str]]:
    """The product, period and scenario of a calm cell, of those that the case has several of."""
    parts = []
    if cell.product is not None and len(case.products) > 1:
        parts.append(("product", case.products[cell.product]))
    if cell.state is not None:
        stage = case.stages[cell.state]
        if len(case.periods) > 1:
            parts.append(("period", case.periods[stage.period].name))
        if len(case.scenarios) > 1:
            parts.append(("scenario", case.scenarios[stage.scenario].name))
    return parts


def _when(network: Network, cells: Sequence[Cell]) -> str:
    case = network.case
    states = network.states
    by_axis: dict[str, list[str]] = {"product": [], "period": [], "scenario": [], "disruption": []}
    for cell in cells:
        stage = None if cell.state is None else int(states.stage[cell.state])
        for axis, name in _narrowing(case, replace(cell, state=stage)):
            by_axis[axis].append(name)
        if cell.state is not None and states.disruption[cell.state] >= 0:
            by_axis["disruption"].append(case.disruptions[states.disruption[cell.state]].name)
    parts = [
        f"{axis}{'s' * (len(set(names)) > 1)} {_some(names)}"
        for axis, names in by_axis.items()
        if names
    ]
    return f" ({'; '.join(parts)})" if parts else ""


def _unit(case: Case, figure: ElasticField) -> str:
    quantity = case.units.get("quantity")
    time = case.units.get("time")
    if figure.measure not in ("rate", "amount"):
        return ""
    per = f" per {time}" if time and figure.measure == "rate" else ""
    return (f" {quantity}" if quantity else "") + per


def _some(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    left = len(distinct) - _MOST_NAMES
    return ", ".join(distinct[:_MOST_NAMES]) + (f" and {left:,} more" if left > 0 else "")
