"""Holds the unit that a heading states against the case's: a factor, and what disagrees."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product

from supplychain_cli.case.units.own import Choice, Own, is_same, key_of, size_in
from supplychain_cli.case.units.readings import Clues, choose, readings
from supplychain_cli.tables.headers.units import ONE, UnitTerm, unit_in_words
from supplychain_cli.tables.source import FieldHeading
from supplychain_cli.tables.tally import Factor

# This is money per (quantity per time), so its time is above the line.
ON_TOP = {("expansion_cost", "/time")}


@dataclass
class UnitComparison:
    """A header's units against the case's: the conversion, and what is wrong or doubtful."""

    ratio: Fraction = ONE
    factor: Factor = field(default_factory=lambda: Factor(1))  # the same, as it is shown
    converted: dict[str, str] = field(default_factory=dict)  # by part, as "is per year, but ..."
    wrong: list[str] = field(default_factory=list)  # the numbers cannot be right as they stand
    doubtful: list[str] = field(default_factory=list)
    unnamed: list[str] = field(default_factory=list)  # the keys that `units` would have to give
    chosen: list[str] = field(default_factory=list)  # how each word of several meanings is read
    factors: dict[str, Factor] = field(default_factory=dict)  # the whole factor, by such a meaning

    def factors_fix(self, name: str) -> str:
        options = "; ".join(
            f"{str(factor).replace(',', '')} for {meaning}"
            for meaning, factor in self.factors.items()
        )
        return f"To settle it, set scale: {{{name}: FACTOR}} beside this table's 'file': {options}."

    def scale_fix(self, name: str, verb: str = "convert") -> str:
        factor = str(self.factor).replace(",", "")
        return f"To {verb} it, set scale: {{{name}: {factor}}} beside this table's 'file'."

    def multiply(self, ratio: Fraction) -> None:
        """The factor is not reduced, so that 1,000/12 still shows where it came from."""
        times, over = ratio.as_integer_ratio()
        step = Factor(times, over)
        if 1 not in (times, over) and (max(times, over) >= 1000 or 1000 % over == 0):
            forms = Factor(times / over), Factor(1, over / times)
            step = min(forms, key=lambda form: len(repr(form)))
        self.ratio *= ratio
        self.factor = Factor(self.factor.times * step.times, self.factor.over * step.over)


def compare(
    heading: FieldHeading,
    parts: Mapping[str, UnitTerm],
    own: dict[str, Own],
    clues: Clues | None = None,
) -> UnitComparison:
    """Where the case declares no unit, the first heading that names one sets it in `own`."""
    keys = {part: key_of(part, heading, own) for part in parts}
    unclear = {p: key for p, key in keys.items() if key in own and _is_unclear(parts[p], own[key])}
    plain_parts = dict(parts)
    plain_own = dict(own)
    chosen: list[str] = []
    for part, key in unclear.items():
        if settled := _settle(parts[part], own[key], clues or Clues()):
            choice, own[key] = settled
            if choice:
                plain_parts[part] = choice.term
                chosen.append(f"is read {'per' if part[0] == '/' else 'as'} {choice}")
            if meaning := own[key].meaning:
                plain_own[key] = replace(own[key], term=meaning.term)
                chosen.append(f"is converted with the case's '{own[key].label}' read as {meaning}")
    found = _compare(heading, plain_parts, plain_own)
    found.chosen = chosen
    for part, key in unclear.items():
        for meaning_in_words, term, ours in _pairs_of_meanings(parts[part], own[key]):
            other = _compare(heading, plain_parts | {part: term}, plain_own | {key: ours})
            if not (other.wrong or other.doubtful):
                found.factors[meaning_in_words] = other.factor
    own.update({key: plain_own[key] for key in plain_own.keys() - own.keys()})
    return found


def _is_unclear(term: UnitTerm, own: Own) -> bool:
    """A word that the case uses itself means the same in a header, whatever that is."""
    ours = own.term
    if term.unit and ours.unit and is_same(term.unit, ours.unit):
        return term.count != ours.count and (term.has_m or ours.has_m)
    return bool(term.unit) and (readings(term) != [term] or readings(ours) != [ours])


def _settle(term: UnitTerm, own: Own, clues: Clues) -> tuple[Choice | None, Own] | None:
    """None unless the choices let it be converted. The case's own word keeps its first meaning."""
    choice = choose(term, own.meaning.term if own.meaning else own.term, clues)
    theirs = choice.term if choice else term
    meaning = own.meaning or choose(own.term, theirs, clues, is_own=True)
    ours = meaning.term if meaning else own.term
    if theirs.unit and ours.unit and size_in(theirs.unit, ours.unit):
        return choice, replace(own, meaning=meaning)
    return None


def _pairs_of_meanings(term: UnitTerm, own: Own) -> Iterator[tuple[str, UnitTerm, Own]]:
    pairs = product(readings(term), readings(own.term))
    for theirs, ours in pairs:
        if term.unit != own.term.unit or theirs.unit == ours.unit:
            words = str(theirs) if ours == own.term else f"{theirs} in a case in {ours}"
            yield words, theirs, replace(own, term=ours, declared=True)


def _compare(
    heading: FieldHeading, parts: Mapping[str, UnitTerm], own: dict[str, Own]
) -> UnitComparison:
    found = UnitComparison()
    for part, term in parts.items():
        says = _says(part, term)
        key = key_of(part, heading, own)
        if part[0] == "?":
            _misfit(found, heading, term, says, own)
        elif key in own and (own[key].declared or term.count == 1):
            _convert(found, heading, part, term, own[key])
        elif term.count != 1:
            found.doubtful.append(f"{says}, but units.{key} names no unit to convert it to")
            found.unnamed.append(key)
        elif term.is_vehicle and part[0] == "/":
            found.doubtful.append(f"{says}, but {heading.name} is {unit_in_words(heading.field)}")
        elif term.unit and term.unit.name != "unit" and key != "money":
            said = f"'{heading.text}' at {heading.place} has {term}"
            own[key] = Own(term, str(term), said, declared=False)
    return found


def _says(part: str, term: UnitTerm) -> str:
    return f"is {'per' if term.per or part[0] == '/' else 'in'} {term}"


def _misfit(
    found: UnitComparison, heading: FieldHeading, term: UnitTerm, says: str, own: Mapping[str, Own]
) -> None:
    if not term.per and term.kind == "time" and key_of("quantity", heading, own) != "quantity":
        return  # a capacity in hours
    # A year's share of an investment is right over a year, and a year's storage may be too.
    may_hold = term.kind == "time" and not heading.field.per
    is_wrong = term.sure and term.alone and not may_hold
    message = f"{says}, but {heading.name} is {unit_in_words(heading.field)}"
    (found.wrong if is_wrong else found.doubtful).append(message)


def _convert(
    found: UnitComparison, heading: FieldHeading, part: str, term: UnitTerm, own: Own
) -> None:
    ours = own.term
    is_per = part[0] == "/"
    assert ours.unit
    unit = term.unit or ours.unit
    message = f"{_says(part, term)}, but {own.said}"
    size = size_in(unit, ours.unit)
    if unit.name == "unit" and is_per and size is None:  # whatever the case counts in
        size = ONE if term.count != 1 else ours.count
    if size is None:
        is_vague = "unit" in (unit.name, ours.unit.name) and not (is_per and term.is_vehicle)
        if {unit.name, ours.unit.name} & {"Mt", "ML"}:
            found.doubtful.append(f"may be read in two ways, and {own.said}")
            return
        is_clear = term.per == is_per and (term.alone or (term.per and unit.kind != "money"))
        if own.declared and ours.sure and term.sure and is_clear and not is_vague:
            found.wrong.append(message)
        elif (own.loose and not term.is_vehicle) or (unit.kind == "money" and not ours.word):
            return  # nothing is known against it
        else:
            found.doubtful.append(message)
        return
    ratio = size * term.count / ours.count
    if not term.sure and ratio != 1:
        is_multiple = term.count != 1 and term.kind != "time"
        problems = found.wrong if is_multiple else found.doubtful
        problems.append(f"may be read in two ways, and {own.said}")
    elif ratio != 1 and not (own.declared and (ours.sure or is_same(unit, ours.unit))):
        found.doubtful.append(message)
    elif ratio != 1:
        found.multiply(1 / ratio if is_per and (heading.name, part) not in ON_TOP else ratio)
        found.converted[part] = message
