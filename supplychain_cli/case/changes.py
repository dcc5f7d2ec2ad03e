"""What-ifs and `--set`: both are lists of changes, each a key and a value.

Changes to the top level and its small blocks are made here, before validation. Changes to a table's
fields wait until its rows are resolved (`resolve/`), so that they win over every row.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from supplychain_cli.case.fields import CHANGEABLE
from supplychain_cli.case.schema import CaseFile, keys_of
from supplychain_cli.errors import InputError
from supplychain_cli.tables.findings import Findings, Place, refusal, suggest
from supplychain_cli.tables.headers.hints import field_hint
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.values.cells import SHARE, to_factor, to_flag
from supplychain_cli.tables.yaml_tree import Block, Items, Text, Tree, parse_yaml

NARROWED = re.compile(r"@(product|period|scenario|mode|size|site|name):")
PART = re.compile(r'(?:^|\.)(?:"([^"]*)"(?=\.|$)|([^.]*))')
RIVALS = {"prefer.weights": "knee", "prefer.knee": "weights"}  # setting one drops the other
BLOCKS = ("prefer", "recovery", "solver", "units")
ROW_NAMES = {"periods": "name", "scenarios": "name", "limits": "kind"}
NUMBERS = ("carbon_price", "discount_rate", "risk_level")
FROM_TABLES = "from tables"  # as the products or the periods
FIXED = ("format", "what_ifs")


@dataclass(frozen=True)
class Change:
    key: str
    value: Tree
    place: Place

    @property
    def path(self) -> list[str]:
        dotted = NARROWED.split(self.key)[0]
        return [quoted or bare for quoted, bare in PART.findall(dotted)]

    @property
    def only(self) -> list[tuple[str, str]]:
        """The key's `@period:summer` parts."""
        parts = NARROWED.split(self.key)[1:]
        return list(zip(parts[::2], parts[1::2], strict=True))

    def at(self, axis: str) -> list[str]:
        return [name for narrowed, name in self.only if narrowed == axis]

    def refuse(self, message: str, fix: str) -> InputError:
        return refusal(self.place, message, fix, self.key)


def is_from_tables(value: Tree | None) -> bool:
    return isinstance(value, Text) and value.lower().replace("_", " ") == FROM_TABLES


def read_what_ifs(tree: Block, findings: Findings) -> dict[str, list[Change]]:
    what_ifs: dict[str, list[Change]] = {}
    block = tree.get("what_ifs")
    fix = "Write each what-if as a name, with 'key: value' lines indented under it."
    if isinstance(block, Block):
        for name, body in block.items():
            what_ifs[str(name)] = list(_flatten("", body)) if isinstance(body, Block) else []
            if not what_ifs[name]:
                findings.error(body.place, f"what_ifs.{name}", "this holds no changes", fix)
            for change in what_ifs[name]:
                with findings.catching():
                    _require_known_key(change)
    elif block:
        findings.error(block.place, "what_ifs", "this is not a mapping", fix)
    return what_ifs


def _flatten(prefix: str, block: Block) -> Iterator[Change]:
    for key, value in block.items():
        whole = prefix + key in ("prefer.weights", "prefer.require")
        if isinstance(value, Block) and value and prefix.count(".") < 3 and not whole:
            yield from _flatten(f"{prefix}{key}.", value)
        else:
            yield Change(prefix + key, value, block.place_of(key))


def read_set(text: str, findings: Findings) -> list[Change]:
    place = Place("--set")
    # A name in the key may hold "=" if it is quoted.
    parts = re.fullmatch(r'((?:"[^"]*"|[^=])+)=(.*)', text, re.DOTALL)
    if not parts:
        fix = "Write KEY=VALUE, as in sites.W1.capacity=500."
        findings.error(place, text, "this is not a key and a value", fix)
        return []
    key = parts[1].strip()
    value = parts[2].strip()
    tree: Tree = Text.at(value, place)
    if value.startswith(("[", "{")):
        try:
            tree = parse_yaml(value, place.file, findings, numbered=False)
        except InputError as error:
            findings.errors += [place.fault(key, f.message, f.fix) for f in error.faults]
            return []
    return list(_flatten("", Block({key: tree}, place)))


def change_document(
    tree: Block, changes: Sequence[Change], findings: Findings
) -> tuple[Block, list[Change]]:
    """The changed top level, and the changes that are left for the tables."""
    tree = Block(tree, tree.place)
    left: list[Change] = []
    for change in changes:
        top, *rest = change.path
        with findings.catching():
            _require_known_key(change)
            if rest and (top in CHANGEABLE or is_from_tables(tree.get(top))):
                left.append(change)
            elif rest:
                tree[top] = _changed_part(tree.get(top), change)
            elif top in NUMBERS:
                tree = _changed_block(tree, top, change)
            else:
                tree[top] = change.value
                left = [earlier for earlier in left if earlier.path[0] != top]
    return tree, left


def _require_known_key(change: Change) -> None:
    top, *rest = change.path
    if top in FIXED:
        raise change.refuse(f"'{top}' cannot be changed", "Edit the case file.")
    if top not in CaseFile.model_fields:
        keys = [key for key in CaseFile.model_fields if key not in FIXED]
        raise change.refuse(f"a case has no key '{top}'", suggest(top, keys))
    if change.value == "":
        raise change.refuse("the change has no value", "Give one; [] empties a list.")
    if change.only and not (top in CHANGEABLE and rest):
        raise change.refuse("this cannot vary", "Remove the part from '@' on.")
    if not rest or top in CHANGEABLE:
        return
    if top in ROW_NAMES or (top in BLOCKS and len(rest) == 1):
        keys = keys_of(top)
    else:
        whole = f"{top}.KEY" if top in BLOCKS else top
        raise change.refuse(f"'{top}' has no such part", f"Change it as {whole}.")
    if rest[-1] not in keys:
        raise change.refuse(f"'{top}' has no field '{rest[-1]}'", suggest(rest[-1], keys))


def require_known_field(change: Change, specs: Mapping[str, TableSpec]) -> None:
    """For a change to a table, whose fields are known only once the measures are."""
    top, *rest = change.path
    if top not in specs or not rest:
        return
    spec = specs[top]
    name = rest[-1]
    if name in spec.text_columns:
        raise change.refuse(
            f"'{name}' cannot be changed", f"Edit the row, or replace all of {top}."
        )
    if name not in spec.fields:
        raise change.refuse(f"'{top}' has no field '{name}'", field_hint(name, spec, spec.fields))


def _changed_part(part: Tree | None, change: Change) -> Tree:
    top, *middle, key = change.path
    if top in BLOCKS:
        block = part if isinstance(part, Block) else Block({}, change.place)
        return _changed_block(block, key, change)
    rows = part if isinstance(part, Items) else []
    names = [str(row.get(ROW_NAMES[top], "")) if isinstance(row, Block) else "" for row in rows]
    wanted = ".".join(middle)
    if not rows or (wanted and wanted not in names):
        fix = suggest(wanted, [n for n in names if n], f"Give whole rows, as in {top}=[{{…}}].")
        raise change.refuse(f"no row of '{top}' matches", fix)
    changed = [
        _changed_block(row, key, change) if isinstance(row, Block) and wanted in ("", name) else row
        for row, name in zip(rows, names, strict=True)
    ]
    return Items(changed, change.place)


def _is_off(value: Tree) -> bool:
    return not value or (isinstance(value, Text) and to_flag(value) is False)


def _changed_block(block: Block, key: str, change: Change) -> Block:
    value = change.value
    is_name = key in ("name", "parent", "branches_at", "kind") or change.path[0] == "units"
    if isinstance(value, Text) and not is_name and (factor := to_factor(value)) is not None:
        present = block.get(key) or ("1" if key == "duration" else "")
        if not present or not isinstance(present, str):
            raise change.refuse("the case gives no value to scale", "Set a value instead.")
        value = Text.at(f"{SHARE.read(present) * factor:.15g}", change.place)
    replaced = (key, RIVALS.get(change.key) if not _is_off(value) else None)
    others = {name: given for name, given in block.items() if name not in replaced}
    return Block(others | {Text.at(key, change.place): value}, block.place)
