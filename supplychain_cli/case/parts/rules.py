"""Rules: each row bounds one total, and the loader lists in full what that sums."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from supplychain_cli.case.fields import CUSTOMER, OVERS, RULES, TOTALS
from supplychain_cli.case.parts.lanes import mode_members
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.places.shared_names import no_such_kind, of_kind, one_end
from supplychain_cli.case.resolve.resolved import Reading, Resolved, resolve_by_name
from supplychain_cli.case.resolve.rows import rows_by_name
from supplychain_cli.case.resolve.selectors import Members, each_by_name
from supplychain_cli.case.resolve.spellings import plain_spaces
from supplychain_cli.errors import InputError
from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import Case, Rule
from supplychain_cli.tables.findings import figure, refusal, suggest
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.cells import SHARE
from supplychain_cli.tables.values.name_lists import join_names, split_names
from supplychain_cli.tables.yaml_tree import Block, Items

BOUNDS = ("min", "max", "min_share", "max_share")
SETTINGS = (*BOUNDS, "over")
# Each column that chooses what is summed, with its field in a `Rule`.
FILTERS = {
    **{"from": "origins", "to": "destinations", "mode": "modes"},
    **{"site": "sites", "product": "products", "period": "periods"},
}
EACH = ("from", "to", "site", "product")
_OF_SITES = ("site", "product", "period", "each")
COLUMNS_OF = {
    "flow": ("from", "to", "mode", "product", "period", "each", "min_share", "max_share"),
    "intake": _OF_SITES,
    "stock": _OF_SITES,
}


def read_rules(table: Table, case: Case, nodes: Nodes, reading: Reading) -> tuple[Rule, ...]:
    """`case` is complete but for its rules."""
    names = [str(name or f"rule {row + 1}") for row, name in enumerate(table.column("name"))]
    # Rows are resolved by their numbers, since several may share a name.
    numbered = replace(table, columns={n: c for n, c in table.columns.items() if n in SETTINGS})
    numbered.columns["name"] = [str(row + 1) for row in range(len(table))]
    named: dict[str, list[int]] = {}
    for row, (name, total) in enumerate(zip(names, table.column("total"), strict=True)):
        named.setdefault(name, []).append(row)
        objective = case.known_objectives.get(total)
        if not objective or not objective.is_share:
            continue
        for column in {"min", "max"} & set(table.columns):
            cells = numbered.columns[column]
            if cells[row].endswith("%") and not math.isnan(share := SHARE.read(cells[row])):
                cells[row] = repr(share)
    values = resolve_by_name(rows_by_name(numbered, reading.axes), reading, "rule", named)
    values.read(SETTINGS if names else RULES.fields)  # without rows, each change is an error
    rules = []
    for row, name in enumerate(names):
        if table.column("total")[row]:
            with table.findings.catching():
                rules.append(_Row(table, values, row, case, nodes).rule(name))
    return tuple(rules)


def unfit_bound(rule: Rule, case: Case) -> tuple[str, str, str] | None:
    """The column, message and fix, where the bounds make no sense for the total."""
    objective = case.known_objectives.get(rule.total)
    if objective and not objective.linear:
        message = f"{rule.total} is not linear, so it cannot be bounded"
        return "total", message, "Make it an objective."
    if objective and objective.only_capped and rule.min > -math.inf:
        return "min", f"{rule.total} can be bounded only from above", "Remove the lower bound."
    for low, high in (("min", "max"), ("min_share", "max_share")):
        least = getattr(rule, low)
        most = getattr(rule, high)
        if least > most:
            message = f"{figure(least)} is above {high}, {figure(most)}"
            return low, message, "Lower the one or raise the other."
    for column in ("min", "max"):
        value = getattr(rule, column)
        if objective and objective.is_share and 1 < value < math.inf:
            message = f"{rule.total} is a share, and {figure(value)} is above 1"
            return column, message, "Give a number from 0 to 1, or a percentage such as 90%."
        if rule.total in TOTALS and -math.inf < value < 0:
            return column, f"{rule.total} cannot be negative", "Give a number of 0 or more."
    return None


class _Row:
    def __init__(self, table: Table, values: Resolved, row: int, case: Case, nodes: Nodes) -> None:
        self.table = table
        self.values = values
        self.row = row
        self.case = case
        self.nodes = nodes
        self.cells = {column: self.changed_cell(column) for column in (*FILTERS, "each")}

    def changed_cell(self, column: str) -> str:
        cell = self.table.column(column)[self.row]
        for change in self.values.changes_to(column):
            if change.only or isinstance(value := change.value, Block):
                raise change.refuse(
                    "this takes only names", "Give a name, or a list such as [A,B]."
                )
            if self.values.select(change)[self.row]:
                cell = join_names(map(str, value)) if isinstance(value, Items) else value
        return cell

    def gives(self, column: str) -> bool:
        return bool(self.values.has(column)[self.row] if column in SETTINGS else self.cells[column])

    def refuse(self, column: str, message: str, fix: str) -> InputError:
        return refusal(self.values.place_of(self.row, column), message, fix, f"rules.{column}")

    def rule(self, name: str) -> Rule:
        total = str(self.table.column("total")[self.row])
        totals = [*TOTALS, *self.case.known_objectives]
        if total not in totals:
            raise self.refuse("total", f"there is no total '{total}'", suggest(total, totals))
        self.require_fitting_columns(total)
        rule = Rule(name, total, **{b: float(self.values[b][self.row]) for b in BOUNDS})  # type: ignore[arg-type]
        if problem := unfit_bound(rule, self.case):
            raise self.refuse(*problem)
        over = OVERS[int(self.values["over"][self.row])]
        if total in TOTALS:
            return self.with_members(replace(rule, over=over))
        if self.gives("over") and over == "state":
            message = f"{total} has one value for the whole horizon, and none for each state"
            fix = "Remove 'over' to bound that value."
            if self.fitting_columns(total):
                fix += " To bound it in each period, write 'each: period'."
            raise self.refuse("over", message, fix)
        return self.with_periods(rule)

    def fitting_columns(self, total: str) -> tuple[str, ...]:
        if total in COLUMNS_OF:
            return COLUMNS_OF[total]
        objective = self.case.objective(total)
        return ("period", "each") if objective.linear and objective.in_periods else ()

    def periods(self) -> tuple[int, ...]:
        return self.chosen("period", each_by_name([p.name for p in self.case.periods]), "period")

    def with_periods(self, rule: Rule) -> Rule:
        """A rule on an objective lists no periods if it is for the whole horizon."""
        periods = self.periods()
        if self.cells["each"]:
            self.chosen("each", each_by_name(["period"]), "choice")
            return replace(rule, each=("period",), periods=periods)
        return replace(rule, periods=periods if len(periods) < len(self.case.periods) else ())

    def require_fitting_columns(self, total: str) -> None:
        fitting = self.fitting_columns(total)
        if self.table.column("to_kind")[self.row] and not self.cells["to"]:
            fix = "To sum the flow to a whole kind, write the kind under 'to'."
            raise self.refuse("to", "the row has a to_kind but no 'to'", fix)
        for column in (*FILTERS, "each", "min_share", "max_share"):
            if self.gives(column) and column not in fitting:
                fix = f"It takes {', '.join(fitting)}."
                if total not in COLUMNS_OF and column in ("period", "each"):
                    fix = "It is no total or mean over time, so it is bounded as a whole."
                elif total not in COLUMNS_OF:
                    fix = "An objective is bounded for the whole network. To bound a part of "
                    fix += "it, declare a measure that only that part has."
                raise self.refuse(column, f"a rule on {total} takes no '{column}'", fix)
        if not any(map(self.gives, BOUNDS)):
            raise self.refuse(
                "max", "the row sets no bound", "Give min or max; or, for flow, a share."
            )

    def chosen(
        self, column: str, members: Members, noun: str, meant: Callable[[str], str] = str
    ) -> tuple[int, ...]:
        """All the members, where the cell is empty."""
        names = split_names(self.cells[column], members) if self.cells[column] else list(members)
        if not names:
            raise self.refuse(column, "the list is empty", "Name some, or leave it out for all.")
        kinds = {kind.casefold(): kind for kind in self.nodes.kinds if "kind" in noun}
        noun = self.nodes.noun(noun) if kinds else noun
        found: set[int] = set()
        for name in names:
            spellings = (name, plain_spaces(name), kinds.get(name.casefold(), name))
            if (known := next((s for s in spellings if s in members), None)) is None:
                raise self.refuse(column, f"there is no {noun} '{name}'", suggest(name, members))
            found.update(members[meant(known) if self.cells[column] else known])
        return tuple(sorted(found))

    def with_members(self, rule: Rule) -> Rule:
        case = self.case
        axes = [axis for axis in EACH if axis in COLUMNS_OF[rule.total]]
        each = self.chosen("each", each_by_name(axes), "choice") if self.cells["each"] else ()
        rule = replace(
            rule,
            each=tuple(axes[index] for index in each),
            products=self.chosen("product", each_by_name(case.products), "product"),
            periods=self.periods(),
        )
        return self.with_lanes(rule) if rule.total == "flow" else self.with_sites(rule)

    def with_sites(self, rule: Rule) -> Rule:
        sites = self.case.sites
        chosen = self.chosen("site", self.nodes.site_members, "site or kind")
        if rule.total == "stock" and not (sites.storage[list(chosen)] > 0).any():
            message = "the rule sums nothing, since none of its sites has storage"
            raise self.refuse("site", message, "Give them storage, or name other sites.")
        return replace(rule, sites=chosen)

    def meant_end(self, allowed: Bools, name: str) -> str:
        """A shared name's label, given the lanes that the rest of the row allows."""
        nodes = self.nodes
        lanes = self.case.lanes
        kind = self.table.column("to_kind")[self.row]
        if name not in nodes.shared and not (kind and nodes.is_group(name)):
            return name
        if kind:
            if label := of_kind(nodes, name, kind):
                return label
            raise self.refuse("to", *no_such_kind(nodes, name, kind))
        ends = lanes.origin[allowed], lanes.destination[allowed]
        return nodes.labels[one_end(nodes, name, *ends, partial(self.refuse, "to"))]

    def with_lanes(self, rule: Rule) -> Rule:
        case = self.case
        lanes = self.case.lanes
        nodes = self.nodes
        if (rule.min_share > 0 or rule.max_share < 1) and not (
            self.cells["from"] or self.cells["mode"] or "from" in rule.each
        ):
            message = "without 'from' or 'mode' the share is always 1"
            fix = "Name the origins or modes whose share is meant, or add 'each: [from]'."
            raise self.refuse("min_share" if rule.min_share > 0 else "max_share", message, fix)
        rule = replace(
            rule,
            origins=self.chosen("from", nodes.site_members, "site or kind"),
            modes=self.chosen("mode", mode_members(case.modes), "mode"),
        )
        named = np.isin(lanes.origin, rule.origins) & np.isin(lanes.mode, rule.modes)
        meant = partial(self.meant_end, named)
        ends = self.chosen("to", nodes.members, f"site, {CUSTOMER} or kind", meant)
        rule = replace(rule, destinations=ends)
        named &= np.isin(lanes.destination, ends)
        stages = [stage.period in rule.periods for stage in case.stages]
        # A closed lane still counts here, so that a what-if can close what a rule names.
        carried = case.spread(lanes.carries[..., named] | ~lanes.carries[..., named].any((0, 1)))
        summed = np.asarray(carried[stages][:, list(rule.products)].any(axis=0))
        if not summed.any():
            wanted = ", ".join(f"{c} {self.cells[c]}" for c in FILTERS if self.cells[c])
            message = f"the rule sums nothing, since no lane has: {wanted}"
            raise self.refuse("total", message, "Correct what it names, or add such a lane.")
        present = {
            "from": lanes.origin[named][summed.any(axis=0)],
            "to": lanes.destination[named][summed.any(axis=0)],
            "product": np.array(rule.products)[summed.any(axis=1)],
        }
        for axis in rule.each:
            if not self.cells[axis]:
                rule = replace(rule, **{FILTERS[axis]: tuple(np.unique(present[axis]).tolist())})  # type: ignore[arg-type]
        return rule
