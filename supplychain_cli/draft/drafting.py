"""From a workbook or a folder to a draft: the steps in order, and a trial reading of the result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from supplychain_cli.case.changes import FROM_TABLES
from supplychain_cli.case.inputs import Inputs
from supplychain_cli.case.load import REQUIRED_TABLES, load_inputs
from supplychain_cli.draft import names, network, rows, units
from supplychain_cli.draft.case_text import case_text
from supplychain_cli.draft.columns import own_field
from supplychain_cli.draft.roles import take_sheets
from supplychain_cli.draft.sheets import UserSheet, read_sheets
from supplychain_cli.draft.takes import (
    BLANK,
    FACT,
    GUESS,
    QUESTION,
    Entry,
    Remark,
    Take,
    address,
    names_in,
)
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.tables.findings import listing

MOST_FAULTS = 10  # that are copied into the draft


@dataclass(frozen=True)
class Draft:
    """A case drafted from sheets, before it is written."""

    top: Entry
    tables: Mapping[str, Sequence[Entry]]
    takes: Sequence[Take]
    unused: Sequence[UserSheet]
    last: Sequence[Remark] = ()
    loads: bool = False

    def text(self, folder: Path) -> str:
        return case_text(self.top, self.tables, self.last, folder)


def draft_case(path: Path, name: str) -> Draft:
    sheets, unread = read_sheets(path)
    names.respell(sheets)
    takes = take_sheets(sheets)
    _settle_rows(takes, sheets)
    top = Entry({"name": name, "objectives": ["cost"]})
    top.say(FACT, f"A draft from {path.resolve().name}, which is read where it lies.")
    top.say(FACT, "Answer each QUESTION, look over each GUESS, and then run check.")
    more = {"sites": network.describe_sites(takes)}
    more["lanes"] = network.describe_lanes(takes, units.usual_length(takes))
    more["customers"] = _missing_demand(takes)
    units.convert(takes, units.choose_units(takes, top), top)
    _name_axes(takes, top)
    for take in takes:
        rows.ask_of_unused(take, takes)
    names.tell_ends_apart(takes)
    tables: dict[str, list[Entry]] = {table: [] for table in REQUIRED_TABLES}
    for take in takes:
        tables.setdefault(take.table, []).append(_source(take))
    for table, entries in more.items():
        tables[table] += entries
    if "products" in tables:
        top.settings.pop("products", None)
    looked_up = [lookup["file"] for t in takes for lookup in t.entry.settings.get("lookup", ())]
    used = {*looked_up, *(take.sheet for take in takes)}
    unused = [sheet for sheet in sheets if sheet not in used]
    for text in unread:
        top.say(QUESTION, f"{text} Does it matter?")
    for sheet in unused:
        _ask_of_sheet(sheet, top)
    return _tried(Draft(top, tables, takes, unused), path if path.is_dir() else path.parent)


def _settle_rows(takes: list[Take], sheets: Sequence[UserSheet]) -> None:
    rows.look_up_names(takes)
    rows.look_up_places(takes, sheets)
    rows.take_lone_figure(takes, "customers", "demand", {"demand"})
    rows.take_lone_figure(takes, "lanes", "cost", network.RATES)
    products = {name: None for take in takes for name in take.names("product")}
    for take in takes:
        rows.name_axis(take, products)
        rows.join_year_and_month(take)
        rows.sum_order_lines(take)
        rows.tell_lanes_apart(take)
    rows.drop_repeated_fields(takes)
    rows.take_current_source(takes)
    for take in takes:
        rows.reword(take)
        names.replace_spellings(take)


def _missing_demand(takes: Sequence[Take]) -> list[Entry]:
    own = [take for take in takes if take.table == "customers"]
    if any("demand" in take.given for take in own):
        return []
    for take in takes:
        if take.wide and (row := take.wide.demand_row) is not None:
            entries = [Entry({"name": c.header, "demand": c.cells[row]}) for c in take.wide.columns]
            entries[0].say(GUESS, f"Copied from the last row of {take.sheet.label}.")
            text = "Is the demand in the same unit, and for the same time, as the sites' figures?"
            entries[0].say(QUESTION, text)
            return entries
    if own:
        own[0].entry.put("values", "demand", BLANK)
        own[0].entry.say(QUESTION, "What is their demand? No column seems to say.", "values")
        return []
    sites = {name for take in takes for key in ("name", "from") for name in take.names(key)}
    ends = list(names_in(takes, "lanes", "to"))
    buyers = ([name for name in ends if name not in sites] or ends)[: network.MOST_LISTED]
    entries = [Entry({"name": name, "demand": BLANK}) for name in buyers or [BLANK]]
    entries[0].say(QUESTION, "Who are the customers, and what is their demand? No sheet says.")
    return entries


def _name_axes(takes: Sequence[Take], top: Entry) -> None:
    given = set().union(*(take.given for take in takes if take.table in REQUIRED_TABLES))
    if "product" in given:
        top.settings["products"] = FROM_TABLES
    if "period" in given:
        top.settings["periods"] = FROM_TABLES
        if not units.period_unit(takes):
            text = "Are the periods in the order of the sheets, and each one unit of time long? "
            top.say(QUESTION, text + "If not, list them, each with name and duration.", "periods")
    if named := {name: None for take in takes for name in take.names("scenario")}:
        chance = BLANK if len(named) > 1 else "1"
        top.settings["scenarios"] = [{"name": name, "probability": chance} for name in named]
        top.say(QUESTION, "How likely is each scenario? They sum to 1.", "scenarios")
    if any("emissions" in name for name in given):
        text = "Cost alone. The sheets give emissions too: add emission_rate to weigh the two."
        top.say(GUESS, text, "objectives")


def _source(take: Take) -> Entry:
    entry = take.entry
    sheet = take.sheet
    wide = take.wide
    entry.settings["file"] = sheet
    entry.say(GUESS, f"{sheet.label.replace('sheet', 'Sheet', 1)} holds {take.table}.")
    if wide and wide.is_matrix:
        entry.settings["matrix"] = wide.holds
        if wide.axis == "from":
            entry.settings["transpose"] = "true"
        entry.settings["ignore"] = [column.header for column in take.unused if column.values]
        if wide.demand_row is not None:
            entry.settings["ignore"].append(take.fields["from"].cells[wide.demand_row])
        return entry
    read = sorted(take.fields.items(), key=lambda pair: sheet.columns.index(pair[1]))
    own = {n: c for n, c in read if own_field(c, take.spec) == n and address(c, sheet) == c.header}
    if own:
        fields = (c.title if c.header.lower() == n else f"{c.title} is {n}" for n, c in own.items())
        entry.say(FACT, f"Read by their headers: {', '.join(fields)}.", "columns")
    if mapped := {address(column, sheet): name for name, column in read if name not in own}:
        entry.settings["columns"] = mapped
        entry.say(GUESS, "These columns hold these fields.", "columns")
    if wide:
        entry.settings["across"] = {wide.axis: wide.holds}
        if wide.renamed:
            entry.put("replace", wide.axis, wide.renamed)
    if sheet.header_row:
        entry.settings["ignore"] = list(dict.fromkeys(c.header or c.letter for c in take.unused))
    return entry


def _ask_of_sheet(sheet: UserSheet, top: Entry) -> None:
    label = sheet.label.replace("sheet", "Sheet", 1)
    if any(column.is_numeric for column in sheet.columns) or len(sheet.labels) > 1:
        headers = listing([column.title for column in sheet.columns], 6)
        top.say(QUESTION, f"{label} is not used. Does it matter? It has {headers}.")
    else:
        top.say(FACT, f"{label} holds no table of figures, and is not used.")


def _tried(draft: Draft, folder: Path) -> Draft:
    """What `check` would say of the user's files becomes further questions."""
    path = (folder / "case.yaml").as_posix()
    try:
        inputs = Inputs(path, files={path: draft.text(folder).encode()})
        faults = load_inputs(inputs).warnings
        loads = True
    except InputError as error:
        faults = error.faults
        loads = False
    alike = {(fault.file, fault.field): fault for fault in reversed(faults)}
    faults = tuple(fault for fault in faults if BLANK not in fault.message)
    left = [fault for fault in faults if loads or fault in alike.values()]
    last = [Remark(QUESTION, _in_words(fault, path)) for fault in left[:MOST_FAULTS]]
    if last:
        kind = "warns of" if loads else "refuses"
        last.insert(0, Remark(FACT, f"As the draft was written, check {kind} these."))
    return replace(draft, last=last, loads=loads)


def _in_words(fault: Fault, case: str) -> str:
    """The draft's own lines will move, so are not named."""
    if Path(fault.file) == Path(case):
        return str(replace(fault, file="", line=None))
    return str(replace(fault, file=Path(fault.file).name))
