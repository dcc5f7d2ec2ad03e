"""Reads the units that a text names, and puts a field's own unit into words."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from supplychain_cli.tables.headers import unit_trades
from supplychain_cli.tables.headers.unit_trades import READINGS, SIZED_PACK
from supplychain_cli.tables.headers.unit_words import (
    CURRENCY_WORDS,
    FILLERS,
    MODES,
    MULTIPLES,
    NO_UNIT,
    REWORDED,
    TRADE_UNITS,
    UNITS,
    VEHICLES,
    Unit,
)
from supplychain_cli.tables.spec import Field
from supplychain_cli.tables.values.currencies import CURRENCY

SIGN = re.compile(CURRENCY)
GLUED_SIGN = re.compile(
    rf"(?<![^\W\d_])(?!ma?rs\b)(k|m|mm|mio|)({CURRENCY})(k|m|mm|mn|bn|)(?![^\W\d_])"
)
WORD = re.compile(
    rf"[\d.]+[a-z]+~[a-z]+|(?<![^\W\d_]){CURRENCY}(?![^\W\d_])|co2(?:eq?)?|(?:m|ft|yd)[23]"
    r"|[^\W\d_]+|\d+"
)
PHRASE_END = re.compile(r"[()\[\]{};:|\n]|,(?!\d)| - ")
# A header that has one of these is refused unless it is understood.
MULTIPLE = re.compile(
    r"000|\b100\b|\b(thousands?|millions?|billions?|lakhs?|crores?|tsd|tausend|mio|mn|mm|bn|k|kt"
    rf"|cents?|ct|pence)\b|(?<![a-z/])[kmt] ?{CURRENCY}(?![a-z])|{CURRENCY} ?[km]\b|^m$",
    re.IGNORECASE,
)
TWO_WAYS = ("m", "mil")  # a thousand or a million
ONE = Fraction(1)
MOST_TERMS = 12
T = TypeVar("T")
TIMES = {word: unit.name for word, unit in UNITS.items() if unit.scale == "time"}
KINDS = {
    **{"money": "money", "quantity": "goods", "emissions": "goods", "trip": "goods"},
    **{"time": "time", "transit": "time", "distance": "length", "km": "length", "mile": "length"},
}
_IN_WORDS = {
    **{"quantity": "a quantity", "money": "money", "emissions": "emissions"},
    **{"distance": "a distance", "transit": "a time", "/quantity": "unit of quantity"},
    **{"/time": "unit of time", "/transit": "unit of time"},
}


@dataclass(frozen=True)
class UnitTerm:
    """One unit that a text names, with its multiple: the "per 100 kg" of "EUR per 100 kg"."""

    unit: Unit | None  # none for a multiple alone, as in "(000s)"
    count: Fraction = ONE
    per: bool = False
    word: str = ""  # as written
    alone: bool = True  # whether its phrase holds nothing but units
    sure: bool = True  # false if it can be read in two ways
    has_m: bool = False  # its count takes an M for a million, which may be the Roman thousand

    @property
    def kind(self) -> str:
        return self.unit.kind if self.unit else ""

    @property
    def is_vehicle(self) -> bool:
        return self.unit is not None and self.unit.name in VEHICLES

    def __str__(self) -> str:
        count = "" if self.count == 1 and self.unit else f"{float(self.count):,.10g}"
        count = "M" if self.has_m and self.unit and self.count == 10**6 else count
        return f"{count} {self.unit.name}".strip() if self.unit else f"{count}s"


@dataclass(frozen=True)
class Wording:
    """What a header or label says about units, and its other words."""

    terms: tuple[UnitTerm, ...]
    others: tuple[str, ...]  # the words that are no units
    last: str  # word
    numbers: tuple[str, ...] = ()  # those that may size a unit, but are not taken to

    @property
    def only_units(self) -> bool:
        return bool(self.terms) and not self.others

    def per(self, kind: str) -> list[UnitTerm]:
        return [term for term in self.terms if term.per and term.kind == kind]


def _lowered(text: str) -> str:
    """Two units are told from others only by a capital, and so are marked first."""
    text = unicodedata.normalize("NFKC", re.sub("10([³⁴⁶⁹])", r"10^\1", text))
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])|_", " ", text)
    text = re.sub(r"\b(MM?T|MMt)(?=CO)", r"\1 ", text)
    text = re.sub(r"\bMt(?=\b|CO)", "mtmarked ", text)
    return re.sub(r"(?<!\d)(?<!\d )\bM[Ll]\b", "mlmarked", text).lower()


def _reworded(text: str, patterns: Mapping[str, str]) -> str:
    for pattern, plain in patterns.items():
        text = re.sub(pattern, plain, text)
    return text


@lru_cache(maxsize=4096)
def plain_words(text: str) -> str:
    text = _reworded(_reworded(_lowered(text), unit_trades.REWORDED), REWORDED)
    return GLUED_SIGN.sub(r" \1 \2 \3 ", text)


def has_trade_words(text: str) -> bool:
    """Whether it has a spelling of `unit_trades`."""
    words = WORD.findall(lowered := _lowered(text))
    is_reworded = _reworded(lowered, unit_trades.REWORDED) != lowered
    return is_reworded or any(unit_of(word, TRADE_UNITS) for word in words)


@lru_cache(maxsize=4096)
def read_wording(text: str, measures: str = "") -> Wording:
    """What the field `measures` tells whether m is a metre or a million, and a pound money."""
    terms: list[UnitTerm] = []
    others: list[str] = []
    numbers: list[str] = []
    last = ""
    for phrase in PHRASE_END.split(plain_words(text)):
        words = WORD.findall(phrase)
        unknown = [word for word in words if not _is_known(word)]
        found = _read_phrase(words, not unknown, measures)
        terms += found
        numbers += _idle_numbers(words, found)
        last = words[-1] if words else last
        others += [word for word in unknown if all(term.word != word for term in found)]
    if len(terms) > MOST_TERMS or not all(1e-12 <= term.count <= 1e12 for term in terms):
        terms = []
    return Wording(tuple(terms), tuple(others), last, tuple(numbers))


def _idle_numbers(words: list[str], terms: list[UnitTerm]) -> Iterator[str]:
    """The 12 and the 75 of "12 x 75 cl", but not a year."""
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        if word.isdigit() and not re.fullmatch(r"(19|20)\d\d|1|0+", word):
            sized = [t for t in terms if t.word == after and t.kind == "goods" and t.unit]
            is_size = any(term.unit and term.unit.scale and not term.is_vehicle for term in sized)
            is_taken = any(term.count % (int(word[:12]) or 1) == 0 for term in terms)
            if (is_size or "x" in (before, after)) and not is_taken:
                yield word


def unit_of(word: str, known: Mapping[str, T]) -> T | None:
    singulars = (word.removesuffix("s"), word.removesuffix("es")) if len(word) > 2 else ()
    return next((known[form] for form in (word, *singulars) if form in known), None)


def _is_known(word: str) -> bool:
    is_small = word == "per" or word.isdigit() or word in FILLERS or word in TWO_WAYS
    return is_small or bool(_unit(word, "") or unit_of(word, MULTIPLES))


def _unit(word: str, measures: str) -> Unit | None:
    if SIGN.fullmatch(word) and word != "euro":
        return Unit(word.upper(), "money")
    words = CURRENCY_WORDS | ({"pound": "GBP"} if measures == "money" else {})
    if sign := unit_of(word, words):
        return Unit(sign, "money")
    if (pack := SIZED_PACK.fullmatch(word)) and (content := UNITS.get(pack[2])):
        size = re.fullmatch(r"\d{1,4}(\.\d{1,3})?", pack[1]) and Fraction(pack[1])
        name = f"{pack[1]} {content.name} {UNITS[pack[3]].name if pack[3] in UNITS else pack[3]}"
        return Unit(name, "goods", content.scale, size * content.size) if size else None
    return unit_of(word, UNITS)


def _read_phrase(words: list[str], alone: bool, measures: str) -> list[UnitTerm]:
    terms: list[UnitTerm] = []
    per = False
    count = ONE
    sure = True
    has_m = False
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        opens = before == "per"  # the word is the first that a "per" governs
        unit = _unit(word, "" if per else measures)
        multiple = unit_of(word, MULTIPLES)
        beside_money = any(SIGN.fullmatch(w) or unit_of(w, CURRENCY_WORDS) for w in (before, after))
        before_goods = (following := _unit(after, "")) is not None and following.kind == "goods"
        # The dt of "dt/year" is a unit, but that of "Ship dt" a date.
        is_placed = alone or opens or after == "per" or bool(measures and not after)
        if word in TRADE_UNITS and len(word) == 2 and not is_placed:
            continue
        if word in ("per", "in"):
            if count != 1:
                terms.append(
                    UnitTerm(None, count, per and before.isdigit(), "", alone, sure, has_m)
                )
            per = word == "per"
            count = ONE
            sure = True
            has_m = False
        elif word.isdigit():
            count *= _number(word, opens, alone, after)
        elif word == "m" and before_goods and measures != "distance" and (alone or len(after) > 1):
            count *= 10**6
            has_m = True
        elif word == "m" and (measures == "distance" or opens):
            metre = Unit("m", "length") if opens else UNITS["metre"]  # "t/m" may be per month
            terms.append(UnitTerm(metre, count, per, word, alone, not opens))
            count = ONE
        elif word == "s" and measures == "transit" and len(words) == 1:
            terms.append(UnitTerm(UNITS["second"], word=word))
        elif word in ("m", "mil") and (alone or beside_money):
            count *= 10**6 if word == "m" else 1000
            sure = word == "m" and (beside_money or measures == "money" or bool(_unit(after, "")))
            has_m = word == "m" and not {before, after}.isdisjoint(("$", "us$", "usd"))
        elif len(word) == 1 and word.isalpha() and not (alone or opens or beside_money):
            # The t of "t/year" and of "in t", but not the G of "zone G".
            if unit and (after == "per" or (before in ("in", "en", "em", "w") and word == "t")):
                terms.append(UnitTerm(unit, count, per, word, alone))
                count = ONE
        elif word in ("fr", "try", "rub", "cop") and not alone:  # currencies, but words too
            continue
        elif multiple:
            count *= multiple if multiple > 1 or measures in ("money", "") else 1
        elif unit and (opens or word not in FILLERS):
            is_per = per and unit.kind != "money"
            if unit.kind == "time":  # how many "production days" a year has is not known
                sure &= _is_known(before) if is_per else count == 1 or measures != "money"
            if is_per or unit.kind != "time" or not after.isdigit():  # "Week 1" is a period
                terms.append(UnitTerm(unit, count, is_per, word, alone, sure, has_m))
            count = ONE
            sure = True
            has_m = False
        elif opens and _is_rate(terms, words) and _may_be_unit(word):
            terms.append(
                UnitTerm(Unit(word.removesuffix("s"), "goods"), count, True, word, sure=False)
            )
    if count != 1:
        terms.append(UnitTerm(None, count, words[-2:-1] == ["per"], "", alone, sure, has_m))
    return terms


def _number(word: str, opens: bool, alone: bool, after: str) -> int:
    """The multiple that a number stands for. Most stand for none, as in "2027" or "40ft"."""
    unit = _unit(after, "")
    ends = after in ("", "s", "per", "of")
    if opens:
        is_round = ends and re.fullmatch("10+|000", word)
        if is_round or unit or unit_of(after, MULTIPLES) is not None:
            return 1000 if word == "000" else int(word[:12]) or 1
        return 1
    if re.fullmatch(r"1?(000){1,3}", word) and (unit or (ends and alone) or word[0] == "0"):
        return int("1" + word.lstrip("1"))
    is_span = unit is not None and unit.kind == "time" and after.endswith("s") and len(word) < 4
    return int(word) or 1 if is_span or (word == "100" and unit) else 1


def _may_be_unit(word: str) -> bool:
    return len(word) > 2 and word not in FILLERS and word.removesuffix("s") not in NO_UNIT


def _is_rate(terms: list[UnitTerm], words: list[str]) -> bool:
    """Whether a word after "per" is a unit, as in "$/skid" but not in "Plant/DC"."""
    return bool(terms) or words[:2] in (["cost", "per"], ["price", "per"], ["rate", "per"])


def stated(text: str, field: Field) -> dict[str, UnitTerm]:
    """The terms of a text by the part of the field's unit that each states, such as "/time".

    A term that the field has no part for is under its kind, as in "?time".
    """
    parts: dict[str, UnitTerm] = {}
    wording = read_wording(text, field.measures)
    for part, term in _placed(wording, field):
        if (first := parts.get(part)) is None:
            parts[part] = term
        elif not (first.unit and term.unit):  # a multiple apart from its unit, as in "t, 000s"
            count = first.count * term.count if first.count != term.count else first.count
            joined = first if first.unit else term
            joined = replace(joined, has_m=first.has_m or term.has_m)
            parts[part] = replace(joined, count=count, sure=first.sure and term.sure)
        elif first.per and not term.per:
            continue  # as the working days in "t/year, 250 days"
        elif term.unit.name in READINGS.get(first.unit.name, ()) and first.count == term.count:
            parts[part] = term  # "Tons (short tons)"
        elif first.unit.name in READINGS.get(term.unit.name, ()) and first.count == term.count:
            continue
        elif first.unit != term.unit:
            # "Per 25 kg bag" is per bag, and a "pallet load" is a pallet.
            sized = first.count != 1 and not term.unit.scale
            later = sized or first.word == "min" or (term.per and not first.per)
            clash = bool(first.unit.scale) and first.unit.scale == term.unit.scale and not later
            parts[part] = term if later else replace(first, sure=first.sure and not clash)
        elif first.count == 1:
            parts[part] = term
    return parts


def _placed(wording: Wording, field: Field) -> Iterator[tuple[str, UnitTerm]]:
    own = field.measures
    below = {KINDS[part]: f"/{part}" for part in field.per}
    # Among other words a bare unit is only heeded at the end, as in "Transit days".
    ending = next((term for term in wording.terms[-1:] if term.word == wording.last), None)
    for term in wording.terms:
        part = below.get(term.kind)
        # A ship's capacity may be in TEU, but a box's rate is for its trip.
        is_load = own == "quantity" and term.word in ("teu", "feu") and term is wording.terms[0]
        if not term.unit:
            yield below.get("goods", "?goods") if term.per else own, term
        elif (term.kind == "goods" and own == "transit") or (
            term.is_vehicle and (own == "distance" or part == "/trip") and not is_load
        ):
            continue
        elif term.per:
            is_generic = term.unit.name == "unit" and part is None
            if part == "/trip" or not (is_generic and term.count == 1):
                yield part if part and part != "/trip" else f"?{term.kind}", term
        elif term.kind == KINDS.get(own, "goods"):
            if term.unit.scale or own == "money" or (term.alone and own != "emissions"):
                yield own, term
            elif own != "emissions" and (
                term.count != 1 or term.word.endswith("s") or term.word in ("gal", "bbl", "bu")
            ):
                yield own, term  # the "pallets" of "Shipped pallets", but not "base case"
        elif (
            term.kind == "money"
            or term.word in (*MODES, "min", "std", "an", "mon")
            or own not in KINDS
            or (term.kind == "time" and len(term.word) == 1)
        ):
            continue
        elif part and part != "/trip":
            if term.kind == "time" and term.count == 1 and term.word.endswith("s"):
                yield "?time", replace(term, sure=False)  # "Capacity (hours)"
            elif term.alone or term.is_vehicle:  # without a "per", as in "Demand (year)"
                yield part, term
            elif term is ending and term.unit.scale and len(term.word) > 2:
                yield part, replace(term, sure=False)
        elif term.kind != "goods" and len(term.word) > 1 and (term.alone or term is ending):
            yield f"?{term.kind}", replace(term, sure=False)


def by_distance(name: str, text: str, fields: Collection[str]) -> str:
    """A cost whose unit is per km is cost_per_km."""
    lengths = [term.unit for term in read_wording(text).per("length") if term.sure]
    rate = f"{name}_per_{'mile' if UNITS['mile'] in lengths else 'km'}"
    return rate if lengths and rate in fields else name


def fits(text: str, field: Field) -> bool:
    """Whether a text is nothing but a unit that the field can be in."""
    if not field.unit or not read_wording(text, field.measures).only_units:
        return False
    parts = stated(text, field)
    is_plain = all(term.sure and not term.is_vehicle for term in parts.values())
    return bool(parts) and is_plain and not any(part[0] == "?" for part in parts)


def unit_in_words(field: Field) -> str:
    """Such as "money per unit of quantity"."""
    parts = (field.measures, *(f"/{part}" for part in field.per))
    return field.unit_text or " per ".join(_IN_WORDS.get(part, part.lstrip("/")) for part in parts)
