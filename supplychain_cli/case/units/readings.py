"""Chooses among the meanings of a word such as "ton", by what else the case says."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from supplychain_cli.case.units.own import Choice, size_in
from supplychain_cli.tables.headers.unit_trades import READINGS
from supplychain_cli.tables.headers.unit_words import NAMED, US_MASSES
from supplychain_cli.tables.headers.units import UnitTerm, read_wording
from supplychain_cli.tables.values.cells import to_numbers
from supplychain_cli.tables.values.currencies import one_currency

MOST_MILLION_TONNES = 1000  # a year's output of the largest mines and ports is below this
MM = re.compile(r"(?<![A-Z])MM(?![A-Z])")
IN_MILLIONS = ("Mt", "MTPA")
BY_MONEY = {
    "USD": ("US gallon", "US fl oz", "short cwt", "US beer barrel"),
    "GBP": ("imperial gallon", "imperial fl oz", "long cwt", "UK beer barrel"),
    "EUR CHF PLN CZK": ("decitonne",),
}
# Where nothing tells, these are read as their first meaning, as release 0.2 read most of them.
# Any other is left as it stands.
HAVE_A_USUAL = ("ton", "net ton", "gross ton", "MT", "MTPA", "MMT", "cwt", "oz")


@dataclass(frozen=True)
class Clues:
    """What the case's other units say about one that has two meanings."""

    money: str = ""
    has_miles: bool = False
    has_pounds: bool = False
    has_mm: bool = False  # who writes MM for a million writes M for a thousand
    largest: float = 0  # of the column in hand

    def pays_in(self, *codes: str) -> bool:
        return bool(self.money) and any(one_currency([self.money, code]) for code in codes)


def clues_in(units: Mapping[str, str], headers: Iterable[str]) -> Clues:
    wordings = [read_wording(label[:200], key) for key, label in units.items()]
    texts = [*units.values(), *(headers := list(headers))]
    wordings += map(read_wording, headers)
    named = [term.unit for wording in wordings for term in wording.terms if term.unit]
    names = {unit.name for unit in named}
    return Clues(
        money=next((unit.name for unit in named if unit.kind == "money"), ""),
        has_miles="mile" in names,
        has_pounds=bool(names & {"lb", "cwt", "short ton"}),
        has_mm=any(map(MM.search, texts)),
    )


def largest_of(parts: Mapping[str, UnitTerm], cells: Sequence[str]) -> float:
    """Of a column that may be in millions of tonnes. No other is looked into."""
    term = parts.get("quantity")
    if not (term and term.unit and term.unit.name in IN_MILLIONS):
        return 0
    return max((n for n in to_numbers(list(cells)).tolist() if n < float("inf")), default=0)


def readings(term: UnitTerm) -> list[UnitTerm]:
    """All that a term may mean; itself if it is plain."""
    meanings = READINGS.get(term.unit.name, ()) if term.unit else ()
    units = tuple(NAMED[name] for name in meanings) or (term.unit,)
    counts = (term.count, term.count / 1000) if term.has_m else (term.count,)
    return [replace(term, unit=unit, count=n, has_m=False) for unit in units for n in counts]


def choose(term: UnitTerm, other: UnitTerm, clues: Clues, is_own: bool = False) -> Choice | None:
    """How to read a term that is to be converted to or from the other, if there is a choice."""
    if not (term.unit and other.unit):
        return None
    whys = []
    if term.unit != other.unit and (word := term.unit.name) in READINGS:
        theirs = [each.unit for each in readings(other) if each.unit]
        possible = [n for n in READINGS[word] if any(size_in(NAMED[n], unit) for unit in theirs)]
        found = _meanings(word, other.unit.name, clues, is_own)
        if not (meaning := next((each for each in found if each[0] in possible), None)):
            return None
        term = replace(term, unit=NAMED[meaning[0]])
        whys.append(meaning[1])
    if term.has_m and term.unit:
        is_roman = clues.has_mm or term.unit.name.endswith(("barrel", "ft3"))  # as in oil and gas
        term = replace(term, count=term.count / 1000 if is_roman else term.count, has_m=False)
        doubt = "though M may be a thousand or a million"
        whys.append("as the case writes MM for a million" if clues.has_mm else doubt)
    return Choice(term, ", and ".join(whys)) if whys else None


def _meanings(word: str, other: str, clues: Clues, is_own: bool) -> Iterator[tuple[str, str]]:
    """Meanings, each with its evidence, from the strongest down. Not all are of this word."""
    beside = f"as {'a header has' if is_own else 'the case counts in'} {other}"
    is_metric = other in ("t", "kg", "g", "million t")
    if clues.largest >= MOST_MILLION_TONNES and not is_own:
        yield "t", "as its numbers are too large for millions"
    if not (is_metric or is_own or word == "ML"):
        yield other, beside
    # Miles alone do not tell of the case's own ton, which would rescale every tonne of its files.
    is_customary = clues.has_pounds or (clues.has_miles and not is_own)
    if word == "ton" and clues.pays_in("USD") and is_customary:
        customary = "pounds" if clues.has_pounds else "miles"
        yield "short ton", f"as the case has dollars and {customary}"
    for money, names in BY_MONEY.items():
        if clues.pays_in(*money.split()):
            # A barrel is as likely to hold oil, whoever pays for it.
            yield from ((n, f"as the case is in {clues.money}") for n in names if word != "barrel")
    if is_metric and word in ("ton", "MT"):
        yield "t", beside
    if is_own and not is_metric and word != "ML":
        yield other, beside
    if word in HAVE_A_USUAL and (word != "ton" or other not in US_MASSES):
        yield READINGS[word][0], "as is usual, though nothing in the case confirms it"
