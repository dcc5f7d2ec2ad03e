"""The case's units and periods, from what the headers state, and the factors that follow."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from supplychain_cli.case.calendar.days_of_months import days_of_months
from supplychain_cli.case.calendar.fiscal import read_fiscal
from supplychain_cli.case.calendar.spans import IN_A_YEAR, common_unit, read_span
from supplychain_cli.case.calendar.stretches import series
from supplychain_cli.case.fields import CHANGEABLE
from supplychain_cli.case.units.compare import compare
from supplychain_cli.case.units.own import own_units
from supplychain_cli.case.units.readings import clues_in, largest_of
from supplychain_cli.case.units.unread import unread_words
from supplychain_cli.draft.columns import own_field
from supplychain_cli.draft.sheets import UserColumn
from supplychain_cli.draft.takes import BLANK, FACT, GUESS, QUESTION, Entry, Take
from supplychain_cli.tables.findings import Findings, Place, listing
from supplychain_cli.tables.headers.unit_words import US_MASSES
from supplychain_cli.tables.headers.units import UnitTerm, read_wording, stated
from supplychain_cli.tables.source import FieldHeading
from supplychain_cli.tables.spec import Field
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.numerals import read_numeral

KEYS = ("money", "quantity", "time", "distance", "transit", "emissions")
CODES = {"€": "EUR", "£": "GBP", "ZŁ": "PLN", "KČ": "CZK"}  # signs that only one currency has
IN_TONNES = ("MTPA", "MMT", "million t")
PERIOD_UNITS = ("day", "week", "month", "quarter", "year")


@dataclass(frozen=True)
class GivenField:
    """A field that a sheet gives, with the text that may state its unit."""

    take: Take
    name: str
    text: str
    title: str
    is_converted: bool  # by the reader, unasked
    caption: str = ""  # what is written above the sheet, if this is its only figure

    @property
    def field(self) -> Field:
        return self.take.spec.fields[self.name]

    @property
    def is_by_period(self) -> bool:
        return self.name == "demand" and "period" in self.take.given

    @property
    def parts(self) -> dict[str, UnitTerm]:
        loose = stated(self.caption, self.field)
        parts = {part: term for part, term in loose.items() if part[0] != "?" and term.sure}
        if self.is_by_period:  # "Annual plan" says nothing of its months
            parts.pop("/time", None)
        for part, term in stated(self.text, self.field).items():
            has_multiple = part in parts and parts[part].count != 1 and term.count == 1
            parts[part] = replace(term, count=parts[part].count) if has_multiple else term
        return parts


def _figures(takes: Sequence[Take]) -> Iterator[GivenField]:
    for take in takes:
        fields = take.spec.fields
        names = [n for n in take.fields if n in fields and fields[n].unit and n not in ("x", "y")]
        corner = take.sheet.columns[0].header[:200]
        above = [*take.sheet.titles]
        if read_wording(corner).only_units:
            above.append(corner)
        caption = "" if names[1:] or take.wide else "; ".join(above)[:200]
        for name in names:
            column = take.fields[name]
            beside = _unit_beside(column, take)
            is_own = own_field(column, take.spec) == name and not beside
            text = column.header[:200] + "".join(f" ({u})" for u in (column.unit, beside) if u)
            yield GivenField(take, name, text, column.title, is_own, caption)
        if (wide := take.wide) and fields[wide.holds].unit:
            yield GivenField(take, wide.holds, "", take.sheet.label, False, wide.caption[:200])


def _unit_beside(column: UserColumn, take: Take) -> str:
    """An export has a figure's unit in the next column, on every row."""
    columns = take.sheet.columns
    for other in columns[columns.index(column) + 1 :][:1]:
        if "measure" in other.ideas and other.is_label and len(other.values) == 1:
            return next((u for u in other.values if read_wording(u[:200]).only_units), "")
    return ""


def period_unit(takes: Sequence[Take]) -> str | None:
    """As `periods: from tables` will find it."""
    for take in sorted(takes, key=lambda take: "sum" in take.entry.settings):
        names = [*take.names("period")][:2000]
        if days := days_of_months(names):
            nouns = {step.noun for step in series(days.values()).values()}
            return min(nouns & IN_A_YEAR.keys(), default=None)
        fiscal = {span.unit for name in names if (span := read_fiscal(name)) and span.year}
        if len(fiscal) == 1 and fiscal <= IN_A_YEAR.keys():
            return fiscal.pop()
        readings = [
            [span for n in names if (span := read_span(n, first))] for first in (True, False)
        ]
        most = max(map(len, readings))
        units = [common_unit(spans) for spans in readings if spans and len(spans) == most]
        if units and most >= 0.8 * len(names):
            unit = max(units, key=lambda unit: unit != "day")
            steps = series([s.first_day for s in max(readings, key=len) if s.unit == "day"])
            noun = min((step.noun for step in steps.values()), default=unit)
            is_chance = "sum" in take.entry.settings and (len(steps) < 3 or noun.startswith("2-"))
            if noun not in ("week", "month", unit) and not is_chance:
                return noun if noun in IN_A_YEAR else None
            is_lines = "sum" in take.entry.settings and readings[0][:1] + readings[1][:1]
            return "month" if is_lines and is_lines[0].unit == "day" else unit
    return None


def choose_units(takes: Sequence[Take], top: Entry) -> dict[str, str]:
    """The demand's own, or else the commonest."""
    votes: dict[str, Counter[str]] = {key: Counter() for key in KEYS}
    for figure in _figures(takes):
        for part, term in figure.parts.items():
            key = {"/km": "distance", "/mile": "distance"}.get(part, part.lstrip("/"))
            is_size = part == "/quantity" and term.is_vehicle
            if key in votes and term.unit and term.sure and not is_size:
                name = "t" if term.unit.name in IN_TONNES else term.unit.name
                votes[key][name] += 100 if figure.name == "demand" else 1
        if figure.field.measures == "money" and (column := figure.take.fields.get(figure.name)):
            numerals = filter(None, map(read_numeral, column.cells[:3]))
            votes["money"].update(n.currency.upper() for n in numerals if n.currency)
    units = {key: counts.most_common(1)[0][0] for key, counts in votes.items() if counts}
    if (unit := period_unit(takes)) in PERIOD_UNITS and unit:
        units["time"] = unit
    if "money" in units:
        units["money"] = CODES.get(units["money"], units["money"])
    if "distance" in units:
        units["distance"] = "mi" if units["distance"] == "mile" else "km"
    if units := {key: units[key] for key in KEYS if key in units}:
        top.settings["units"] = units
        top.say(GUESS, "From the headers. Figures in other units are converted to these.", "units")
    return units


def usual_length(takes: Sequence[Take]) -> str:
    """That in which the files' owner will know a rate."""
    units = choose_units(takes, Entry())
    if "distance" in units:
        return "mile" if units["distance"] == "mi" else "km"
    headers = [take.fields["postcode"].header for take in takes if "postcode" in take.fields]
    is_american = units.get("quantity") in US_MASSES or "zip" in "".join(headers).lower()
    return "mile" if is_american else "km"


def convert(takes: Sequence[Take], units: Mapping[str, str], top: Entry) -> None:
    nowhere = Place("")
    tables = {name: Table(spec, nowhere, Findings()) for name, spec in CHANGEABLE.items()}
    own = own_units(units, tables)
    figures = list(_figures(takes))
    clues = clues_in(units, (figure.text for figure in figures))
    for figure in figures:
        entry = figure.take.entry
        name = figure.name
        heading = FieldHeading(
            figure.take.table, name, figure.field, figure.text, nowhere, figure.text
        )
        cells = column.cells if (column := figure.take.fields.get(name)) else []
        largest = largest_of(figure.parts, cells)
        found = compare(heading, figure.parts, known := dict(own), replace(clues, largest=largest))
        own = {key: known[key] for key in own}  # a meaning, once chosen, holds for every figure
        factor = str(found.factor).replace(",", "")
        options = f" {found.factors_fix(name)}" if found.factors else ""
        if words := unread_words(replace(heading, mapped=True), own):
            text = f"Is {listing(words)} in {figure.title} a unit? It is not understood, and "
            entry.say(
                QUESTION, text + "changes no number. If so, give a factor under 'scale'.", "scale"
            )
        if found.wrong or (found.doubtful and found.factors):
            entry.put("scale", name, BLANK)
            text = f"What factor converts {figure.title}? It {[*found.wrong, *found.doubtful][0]}."
            entry.say(QUESTION, text + options, "scale")
        elif found.doubtful:
            text = f"Does {figure.title} need a factor under 'scale'? It {found.doubtful[0]}."
            entry.say(QUESTION, text, "scale")
        elif found.chosen:
            entry.put("scale", name, factor)
            text = f"Is {factor} right for {figure.title}? It {'; it '.join(found.chosen)}."
            entry.say(QUESTION, text + options, "scale")
        elif found.ratio != 1:
            text = f"{figure.title} {'; it '.join(found.converted.values())}"
            if figure.is_converted and figure.parts == stated(figure.text, figure.field):
                entry.say(FACT, f"{text}, so is multiplied by {factor} as it is read.", "scale")
            else:
                entry.put("scale", name, factor)
                entry.say(GUESS, f"{text[0].upper()}{text[1:]}, hence {factor}.", "scale")
    _ask_of_time(figures, units.get("time"), top)
    _ask_of_quantity(figures, units.get("quantity"), top)
    for take in takes:
        _ask_of_once(take, [f for f in figures if f.take is take], units.get("time"))


def _ask_of_time(figures: Sequence[GivenField], time: str | None, top: Entry) -> None:
    rates = [f for f in figures if "time" in f.field.per and f.name != "expansion_cost"]
    bare = [f for f in rates if "/time" not in f.parts and not f.is_by_period]
    titles = listing(list(dict.fromkeys(figure.title for figure in bare)), 8)
    if bare and time:
        text = f"Is each of these per {time}: {titles}? No time is stated, so they are read so. "
        top.say(QUESTION, text + "For any other, give the field a factor under 'scale'.", "units")
    elif bare and len({figure.name for figure in rates}) > 1:
        text = f"Are these all per the same length of time: {titles}? None is stated. If so, "
        text += "name it as units.time. For any other, give the field a factor under 'scale'."
        top.say(QUESTION, text, "units")


def _ask_of_quantity(figures: Sequence[GivenField], quantity: str | None, top: Entry) -> None:
    counted = [f for f in figures if "quantity" in f.field.unit.split("/")]
    bare = [f for f in counted if not f.parts.keys() & {"quantity", "/quantity"}]
    titles = listing(list(dict.fromkeys(figure.title for figure in bare)), 8)
    if bare and quantity:
        text = f"Do these count in the same unit as the rest ({quantity}): {titles}? None is "
        top.say(QUESTION, text + "stated, so they are read so.", "units")
    elif rates := [f.title for f in bare if f.take.table == "lanes" and f.name == "cost"]:
        text = f"Are the rates in {listing(list(dict.fromkeys(rates)))} for one unit of demand? "
        top.say(
            QUESTION, text + "They are read so, and not as for a truck or a whole lane.", "units"
        )


def _ask_of_once(take: Take, figures: Sequence[GivenField], time: str | None) -> None:
    once = [f for f in figures if f.name in ("investment", "closing_cost")]
    if once:
        example = ", ".join(f"{figure.name}: 1/N" for figure in once)
        text = f"Should {' and '.join(f.title for f in once)} be charged in full against the "
        periods = f"periods ({time}s)" if time else "periods"
        text += f"case's {periods}? That is how it stands, and may "
        text += "rule out any change. To spread it over a life N times as long, add to "
        text += f"scale: {{{example}}}"
        take.entry.say(QUESTION, text, "scale")
