"""Parquet."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from supplychain_cli.case.ceilings import CELLS, MB, UNPACKED
from supplychain_cli.case.files.decoding import tidy
from supplychain_cli.case.files.layout import Grid, Request
from supplychain_cli.case.files.typed import canonical


def read_parquet(data: bytes, request: Request) -> Grid:
    place = request.place()
    file = pq.ParquetFile(pa.BufferReader(data))
    groups = [file.metadata.row_group(n) for n in range(file.num_row_groups)]
    # Not from the column chunks: pyarrow aborts the process when asked for a damaged one.
    rows = max(file.metadata.num_rows, sum(group.num_rows for group in groups))
    leaves = [file.schema.column(n) for n in range(len(file.schema))]
    CELLS.require(rows * len(leaves), "the file has", place)
    fixed = rows * sum(leaf.length or 0 for leaf in leaves)
    unpacked = max(fixed, sum(group.total_byte_size for group in groups))
    UNPACKED.require(unpacked / MB, "the file unpacks to", place)
    # As dictionaries, so that one long text on every row is held once.
    texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
    file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=texts)
    nested = [field.name for field in file.schema_arrow if pa.types.is_nested(field.type)]
    flat = [name for name in file.schema_arrow.names if name not in nested]
    table = file.read(flat if nested else None, use_threads=False)
    table.validate(full=True)
    headers: list[str] = []
    columns, typed = [], set()
    for name, column in zip(table.column_names, table.columns, strict=True):
        if not name.startswith("__index_level_"):  # pandas' row numbers
            kind = getattr(column.type, "value_type", column.type)
            if not any(word in str(kind) for word in ("string", "binary")):
                typed.add(len(headers))
            headers.append(tidy(name))
            columns.append([cell for chunk in column.chunks for cell in _cells(chunk)])
    kept = [row for row, cells in enumerate(zip(*columns, strict=True)) if any(cells)]
    if len(kept) < table.num_rows:
        columns = [[column[row] for row in kept] for column in columns]
    headers += nested  # not read: a list can be of any length, and is no field's value
    columns += [["(several values)"] * len(kept) for _ in nested]
    lines = [row + 1 for row in kept]
    return Grid(place, headers, columns, lines, ("Parquet",), typed=frozenset(typed))


def _cells(array: Any) -> list[str]:
    if pa.types.is_null(array.type):
        return [""] * len(array)
    if pa.types.is_floating(array.type) and array.type != pa.float64():
        # By way of its shortest digits, or 0.1 would become 0.10000000149.
        array = array.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    if not pa.types.is_dictionary(array.type):
        array = array.dictionary_encode()
    values = (v.decode() if isinstance(v, bytes) else v for v in array.dictionary.to_pylist())
    texts = [tidy(v) if isinstance(v, str) else canonical(v) for v in values] + [""]
    return [texts[n] for n in pc.fill_null(array.indices.cast(pa.int64()), -1).to_pylist()]
