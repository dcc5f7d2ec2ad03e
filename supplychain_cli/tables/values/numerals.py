"""One number as a spreadsheet shows it, read with a decimal point and with a decimal comma."""

import re
import unicodedata
from typing import NamedTuple

from supplychain_cli.tables.values.currencies import CURRENCY

LONGEST = 100
_SAME = str.maketrans(
    dict.fromkeys("\u00a0\u202f\u2009\u2007'’ʼ٬", " ")
    | dict.fromkeys("−–—‐‑－", "-")
    | dict.fromkeys("\u200e\u200f\u061c", "")
    | {"，": ",", "．": ".", "％": "%", "٪": "%", "٫": "."}
)
_FORMATTED = re.compile(
    rf"(?P<lead>[-+(]?) *(?:(?P<before>{CURRENCY})\.?)? *(?P<sign>[-+(]?) *"
    r"(?P<digits>[.,]?\d(?:[\d., ]*\d)?(?:[eE][-+]?\d+)?)(?:[.,]-{0,2})? *"
    rf"(?P<close>\)?) *(?:(?P<after>{CURRENCY})\.?|(?P<percent>%)|(?P<degrees>°))? *"
    r"(?P<trail>[-)]?)"
)
_BARE = re.compile(r"[0-9][0-9.,]*[0-9]")
_ACCOUNTING_ZERO = re.compile(rf"({CURRENCY}) *-|- *({CURRENCY})")
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:(?:[{group}]\d{{3}})+|(?: \d{{3}})+)"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    return re.compile(rf"(?:\d*|{thousands}{lakhs})(?:[{decimal}]\d+)?(?:[eE][-+]?\d+)?")


_WITH_POINT = _grammar(".", ",")
_WITH_COMMA = _grammar(",", ".")


class Numeral(NamedTuple):
    """The plain form under each decimal mark; None where that mark makes no sense of it."""

    point: str | None
    comma: str | None
    currency: str = ""
    percent: bool = False
    degrees: bool = False

    def under(self, mark: str) -> str | None:
        return self.point if mark == "." else self.comma

    @property
    def proves(self) -> str | None:
        return "." if self.comma is None else "," if self.point is None else None


def read_numeral(cell: str) -> Numeral | None:
    if cell.isascii() and cell.isdigit():
        return Numeral(cell, cell)
    if len(cell) > LONGEST:
        return None
    if _BARE.fullmatch(cell):  # most cells, which need none of the rest
        point = cell.replace(",", "") if _WITH_POINT.fullmatch(cell) else None
        comma = cell.replace(".", "").replace(",", ".") if _WITH_COMMA.fullmatch(cell) else None
        return Numeral(point, comma) if point or comma else None
    text = cell
    if not cell.isascii() or "'" in cell:
        text = "".join(str(unicodedata.decimal(char, char)) for char in cell.translate(_SAME))
    if not (parts := _FORMATTED.fullmatch(text.strip())):
        zero = _ACCOUNTING_ZERO.fullmatch(text)
        return Numeral("0", "0", zero[1] or zero[2]) if zero else None
    lead, before, inner, digits, close, after, percent, degrees, trail = parts.groups("")
    sign = _SIGNS.get(lead + inner + close + trail)
    if sign is None or (before and (after or percent)):
        return None
    digits = sign + digits.replace(" ", "")
    point = comma = None
    if _WITH_POINT.fullmatch(parts["digits"]):
        point = digits.replace(",", "")
    if "٫" in cell:  # the Arabic decimal mark has no second meaning
        comma = point
    elif _WITH_COMMA.fullmatch(parts["digits"]):
        comma = digits.replace(".", "").replace(",", ".")
    if point is None and comma is None:
        return None
    return Numeral(point, comma, before or after, bool(percent), bool(degrees))
