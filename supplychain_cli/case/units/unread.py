"""Finds the words that stand where a header's unit would, and that no conversion heeds."""

import re
from collections.abc import Iterator, Mapping

from supplychain_cli.case.units.own import Own
from supplychain_cli.tables.headers.matching import BRACKETED
from supplychain_cli.tables.headers.unit_words import MODES, NO_UNIT, REMARKS
from supplychain_cli.tables.headers.units import KINDS, UnitTerm, read_wording, stated
from supplychain_cli.tables.headers.words import words_of
from supplychain_cli.tables.source import FieldHeading
from supplychain_cli.tables.spec import Field

# Without brackets, a unit is known by its place: "Output BOE", "Harvest in quintals".
SUFFIX = re.compile(r"(?:(?<=[a-z] )[A-Z]{2,7}s?|(?<=\w in )[a-z]+)$")
NO_SUFFIX = ("dc", "ftl", "ltl", "fob", "cif", "dap", "ddp", "exw", "us", "usa", "uk", "eu")


def unread_words(heading: FieldHeading, own: Mapping[str, Own]) -> list[str]:
    """As they are written."""
    texts = BRACKETED.findall(heading.text)
    if not texts and heading.mapped:
        texts = [word for word in SUFFIX.findall(heading.text) if word.lower() not in NO_SUFFIX]
    known = {*REMARKS, *NO_UNIT, *words_of(heading.name)}
    known.update(word.removesuffix("s") for each in own.values() for word in words_of(each.label))
    as_written = {word.lower(): word for word in re.findall(r"[^\W\d_]+", heading.text)}
    parts = stated(heading.text, heading.field)
    words = (word for text in texts for word in _passed_over(text, heading.field, parts))
    # Alone, "to" is a tonne and "q" a quintal.
    known -= {text.lower() for text in texts if text.lower() in ("to", "q", "w")}
    unread = (w for w in words if w not in known and w.removesuffix("s") not in known)
    return list(dict.fromkeys(as_written.get(word, word) for word in unread))


def _passed_over(text: str, field: Field, parts: Mapping[str, UnitTerm]) -> Iterator[str]:
    wording = read_wording(text, field.measures)
    # One letter after a word is a label, as in "zone G".
    yield from (word for word in wording.others if len(word) > 1 or len(wording.others) == 1)
    yield from wording.numbers
    yield from re.findall(r"#(?! ?(?:of|\d))", text)  # a count, or pounds
    heeded = {term.kind for term in parts.values()}
    has_trips = "trip" in field.per or KINDS.get(field.measures) in ("time", "length")
    for term in wording.terms:
        is_aside = term.word in MODES or (term.kind == "goods" and has_trips)
        is_generic = term.unit is None or term.unit.name == "unit"
        is_of_measure = field.measures not in KINDS and not term.per
        if term.alone and term.kind not in heeded and not (is_aside or is_generic or is_of_measure):
            yield term.word
