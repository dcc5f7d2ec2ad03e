"""The case's products: a list of names, or rows and files with their weights and volumes."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

from supplychain_cli.case.changes import is_from_tables
from supplychain_cli.case.fields import PRODUCT_LIST
from supplychain_cli.case.resolve.resolved import Reading, Resolved
from supplychain_cli.case.resolve.rows import Rows, read_scope
from supplychain_cli.case.resolve.selectors import each_by_name, select_by_name
from supplychain_cli.tables.findings import Findings
from supplychain_cli.tables.read import LEFT_OUT, append_part
from supplychain_cli.tables.shelf import exists
from supplychain_cli.tables.source_settings import names_a_file, read_source
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.yaml_tree import Block, Items, Text, Tree

FILE_NAME = re.compile(r".+\.(csv|tsv|txt|xls[xmb]?|ods|parquet)([#!].+)?", re.IGNORECASE)
NAMING = (
    *((table, "product") for table in ("customers", "sites", "lanes", "recipes")),
    *(("recipes", "uses"), ("recipes", "yields")),
)


def with_listed_products(
    tree: Block, spec: TableSpec, folder: Path, findings: Findings
) -> tuple[Block, Table]:
    """The top level with only names under `products`, and the rows and files that stood there."""
    given = tree.get("products", Text.at("", tree.place))
    parts = given if isinstance(given, Items) else [given]
    table = Table(spec, given.place, findings)
    names: list[Tree] = []
    for part in parts:
        is_row = isinstance(part, Block) and part is not given
        if not (_is_file(part, folder, findings) or is_row):
            names.append(part)
            continue
        known = len(table)
        append_part(table, part, folder)
        listed = table.column("name")[known:]
        if not all(listed):
            table.reject(~table.filled("name"), "name", lambda _: LEFT_OUT)
        if not table.whole or not all(listed):
            raise findings.failure()
        names += [Text.at(name, part.place) for name in dict.fromkeys(listed)]
    if not table.files:
        return tree, table
    return Block(tree | {"products": Items(names, given.place)}, tree.place), table


def with_used_products(tree: Block, tables: Mapping[str, Table], findings: Findings) -> Block:
    """Puts the products that the tables name in the place of `from tables`."""
    given = tree.get("products", Text.at("", tree.place))
    parts = given if isinstance(given, Items) else [given]
    if not any(map(is_from_tables, parts)):
        return tree
    names: list[Tree] = [part for part in parts if not is_from_tables(part)]
    spellings = {name.casefold(): str(name) for name in names if isinstance(name, Text)}
    known = {name for name in names if isinstance(name, Text)}
    for table, column in ((tables[name], column) for name, column in NAMING):
        for name in (name for name in table.names(column) if name not in known):
            if (twin := spellings.setdefault(name.casefold(), name)) != name:
                place = table.place_of(table.columns[column].index(name), column)
                message = f"'{name}' and '{twin}' are taken for two products"
                fix = "If they are one, spell them alike, or use 'replace'."
                findings.warn(place, f"{table.spec.name}.{column}", message, fix)
            known.add(named := Text.at(name, given.place))
            names.append(named)
    if not names:
        if all(tables[name].whole for name, _ in NAMING):
            fix = "Map a column to product, or remove this line."
            findings.error(given.place, "products", "no table names a product", fix)
        raise findings.failure()
    return Block(tree | {"products": Items(names, given.place)}, tree.place)


def read_product_fields(table: Table, reading: Reading) -> Resolved:
    names = reading.axes.products
    thing = table.positions("name", names, "product")
    row = np.flatnonzero(thing >= 0)
    scope = read_scope(table, reading.axes)
    ends = np.zeros(len(table))
    rows = Rows(table, scope, len(names), names.__getitem__, row, thing[row], ends)
    select = partial(select_by_name, each_by_name(names), len(names), "product")
    return Resolved(rows, select, reading).read(PRODUCT_LIST.fields)


def _is_file(part: Tree, folder: Path, findings: Findings) -> bool:
    if isinstance(part, Block):
        return names_a_file(part)
    if not (isinstance(part, Text) and FILE_NAME.fullmatch(part)):
        return False
    if not exists(read_source(part, PRODUCT_LIST, folder).path):
        message = f"there is no file '{part}', so this is read as the name of a product"
        findings.suspect(part.place, "products", message, "Check the path.")
        return False
    return True
