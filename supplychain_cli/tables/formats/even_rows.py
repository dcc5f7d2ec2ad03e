"""A quick way through a long text file whose every line has the header's count of cells.

Equal cells become one object, which saves most of the memory, and of the time in later steps.
"""

import re

import numpy as np
import pyarrow as pa
from pyarrow import csv

from supplychain_cli.tables.formats.cell_text import tidy_column

QUOTED = re.compile(r' *"((?:[^"]|"")*+)"')


def read_even_rows(
    body: str, delimiter: str, width: int, first_line: int
) -> tuple[list[list[str]], list[int]] | None:
    """The columns and their lines; None if anything needs the careful reader."""
    names = list(map(str, range(width)))
    try:
        table = csv.read_csv(
            pa.BufferReader(body.encode()),
            csv.ReadOptions(column_names=names, use_threads=False),
            # Arrow forgives a stray quote, so quotes are dealt with below.
            csv.ParseOptions(delimiter=delimiter, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except ValueError:
        return None
    columns = []
    filled = np.zeros(table.num_rows, np.bool_)
    for column in table.columns:
        encoded = column.combine_chunks().dictionary_encode()
        if (texts := _unquoted(encoded.dictionary.to_pylist())) is None:
            return None
        cells = np.array(tidy_column(texts), dtype=object)
        at = encoded.indices.to_numpy()
        filled |= (cells != "")[at]
        columns.append(cells[at])
    rows = np.flatnonzero(filled)
    return [cells[rows].tolist() for cells in columns], (rows + first_line).tolist()


def _unquoted(texts: list[str]) -> list[str] | None:
    if '"' not in "".join(texts):
        return texts
    for number, text in enumerate(texts):
        if text.lstrip(" ").startswith('"'):
            if not (quoted := QUOTED.fullmatch(text)):
                return None
            texts[number] = quoted[1].replace('""', '"')
    return texts
