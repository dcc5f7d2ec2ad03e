"""Parquet."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from supplychain_cli.tables.formats.cell_text import canonical
from supplychain_cli.tables.formats.decoding import tidy
from supplychain_cli.tables.formats.layout import Grid, Request
from supplychain_cli.tables.input_limits import CELLS, MB, UNPACKED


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
    file = pq.ParquetFile(
        pa.BufferReader(data), read_dictionary=texts, page_checksum_verification=True
    )
    nested = [field.name for field in file.schema_arrow if pa.types.is_nested(_stored(field.type))]
    flat = [name for name in file.schema_arrow.names if name not in nested]
    table = file.read(flat if nested else None, use_threads=False)
    headers: list[str] = []
    columns = []
    typed = set()
    unreadable = []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if name.startswith("__index_level_"):  # pandas' row numbers
            continue
        try:
            column.validate(full=True)
            cells = [cell for chunk in column.chunks for cell in _cells(chunk)]
        except (ValueError, OverflowError, KeyError, NotImplementedError):
            # Raw bytes, nanoseconds, an unknown time zone: a fault only if the column is used.
            unreadable.append(len(headers))
            cells = [""] * len(column)
        if not any(word in str(_stored(column.type)) for word in ("string", "binary")):
            typed.add(len(headers))
        headers.append(tidy(name))
        columns.append(cells)
    kept = [row for row, cells in enumerate(zip(*columns, strict=True)) if any(cells)]
    if len(kept) < table.num_rows:
        columns = [[column[row] for row in kept] for column in columns]
    for number in unreadable:
        columns[number] = ["(unreadable)"] * len(kept)
    headers += nested  # not read: a list can be of any length, and is no field's value
    columns += [["(several values)"] * len(kept) for _ in nested]
    lines = [row + 1 for row in kept]
    return Grid(
        place, headers, columns, lines, ("Parquet",), None, frozenset(typed), frozenset(unreadable)
    )


def _stored(kind: Any) -> Any:
    """The plain type under a dictionary, or under an extension such as UUID or JSON."""
    return kind.value_type if pa.types.is_dictionary(kind) else getattr(kind, "storage_type", kind)


def _cells(array: Any) -> list[str]:
    if pa.types.is_null(array.type):
        return [""] * len(array)
    if pa.types.is_floating(array.type) and array.type != pa.float64():
        # By way of its shortest digits, or 0.1 would become 0.10000000149.
        array = array.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    if not pa.types.is_dictionary(array.type):
        try:
            array = array.dictionary_encode()
        except pa.ArrowNotImplementedError:  # extensions and short decimals
            return list(map(_text, array.to_pylist()))
    texts = [*map(_text, array.dictionary.to_pylist()), ""]
    return [texts[n] for n in pc.fill_null(array.indices.cast(pa.int64()), -1).to_pylist()]


def _text(value: object) -> str:
    value = value.decode() if isinstance(value, bytes) else value
    return tidy(value) if isinstance(value, str) else canonical(value)
