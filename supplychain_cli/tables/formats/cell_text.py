"""Gives every cell one plain text, whatever type or wrapping its file gave it."""

import re
from datetime import date, datetime, time
from decimal import Decimal

from supplychain_cli.tables.formats.decoding import tidy


class Typed(str):
    """A number, date or flag that the file itself typed, in canonical form: no locale applies."""

    __slots__ = ()


def canonical(value: object) -> str:
    """A typed cell as text, the same from every file format."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e21 else repr(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Decimal):
        digits = f"{value:f}"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    return "" if value is None else str(value)


def cell_text(value: object) -> str:
    return tidy(value) if isinstance(value, str) else Typed(canonical(value))


def tidy_column(cells: list[str]) -> list[str]:
    joined = "".join(cells)
    cells = list(map(str.strip if joined.isascii() else tidy, cells))
    if '="' in joined:  # how exports keep a spreadsheet from reading 007 as 7
        return [c[2:-1] if re.fullmatch('="[^"]*"', c) else c for c in cells]
    return cells
