"""How large a file may be. Each limit is checked before the memory is taken."""

import math
from dataclasses import dataclass

from supplychain_cli.tables.findings import Place, refusal

MB = 2**20


@dataclass(frozen=True)
class InputLimit:
    """A size above which an input is refused."""

    most: int
    unit: str
    fix: str

    def require(self, count: float, what: str, place: Place, field: str = "") -> None:
        if count > self.most:
            size = f"{math.ceil(count):,} {self.unit}"
            message = f"{what} {size}, which is over the limit of {self.most:,}"
            raise refusal(place, message, self.fix, field)


SPLIT = "Remove the rows and columns that the case does not need, or split the file."

TABLE_FILE = InputLimit(512, "MB", SPLIT)
CASE_FILE = InputLimit(32, "MB", "Move the long tables to CSV or Parquet files.")
UNPACKED = InputLimit(1024, "MB", SPLIT)
CELLS = InputLimit(50_000_000, "cells", SPLIT)
COLUMNS = InputLimit(
    100_000, "columns", "Write the table with a row for each site, customer or lane."
)
SPARSE_CELLS = InputLimit(5_000_000, "cells", "Delete the stray cells far from the table.")
LOOKUPS = InputLimit(10, "lookups", "Join some of the other tables beforehand.")
NESTING = InputLimit(50, "levels deep", "Flatten it.")
ALIASED = InputLimit(2_000_000, "values", "Use fewer aliases, or move the rows to a file.")
