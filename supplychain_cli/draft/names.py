"""Names that are not what they seem: spelt in two ways, or both a site's and a customer's."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from supplychain_cli.case.fields import CUSTOMER, DEFAULT_KIND
from supplychain_cli.draft.sheets import UserColumn, UserSheet, is_padded, share_in
from supplychain_cli.draft.takes import GUESS, Take, names_in
from supplychain_cli.tables.headers.words import cell_key

MOST_RESPELT = 20_000  # names in a column


def respell(sheets: Sequence[UserSheet]) -> None:
    """One sheet has ULM or 2108 where another has Ulm or 02108. A list's own spelling holds."""
    columns = [c for sheet in sheets for c in sheet.labels if len(c.values) <= MOST_RESPELT]
    columns.sort(key=lambda column: (not any(map(is_padded, column.values)), not column.is_unique))
    spelt: dict[str, str] = {}
    written: set[str] = set()
    for column in columns:
        keys = {name: _plain(name) for name in column.values}
        if share_in(keys.values(), spelt) >= 0.8:
            others = (name for name in keys if name not in written and keys[name] in spelt)
            column.respelt = {name: spelt[keys[name]] for name in others}
        if column.respelt:
            column.cells = [column.respelt.get(cell, cell) for cell in column.cells]
            column.values = dict.fromkeys(filter(None, column.cells))
        written.update(column.values)
        for name, key in keys.items():
            spelt.setdefault(key, name)


def _plain(name: str) -> str:
    return name.lstrip("0") if name.isdigit() else cell_key(name)


def replace_spellings(take: Take) -> None:
    for name, column in take.fields.items():
        if column.respelt and name in (*take.spec.keys, "product", "current_source"):
            take.entry.put("replace", name, column.respelt)
            text = f"{column.title} has other capitals or leading zeros than another column."
            take.entry.say(GUESS, text, "replace")


def kinds_of_sites(takes: Sequence[Take]) -> dict[str, str]:
    kinds = {}
    for take in (take for take in takes if take.table == "sites" and "kind" in take.given):
        for name, *own in take.keys("name", "kind"):
            if kind := own[0] if own else take.constants["kind"]:
                kinds[name] = kind
    return kinds


def meant_kinds(take: Take, takes: list[Take]) -> dict[str, str]:
    """If the sheet needs to_kind, what each origin's other lanes show it to be."""
    sites = names_in(takes, "sites")
    customers = names_in(takes, "customers")
    shared = sites.keys() & customers.keys()
    kinds = kinds_of_sites(takes)
    shipping = names_in(takes, "lanes", "from").keys() & sites.keys()
    ends: dict[str, set[str]] = {}
    for start, end in take.pairs() if shared and "to_kind" not in take.given else ():
        ends.setdefault(start, set()).add(end)
    meant = {}
    is_needed = False
    for start, own in ends.items():
        # Within a kind it is the customer, unasked.
        doubtful = {end for end in own & shared if not kinds or kinds.get(end) != kinds.get(start)}
        if doubtful == own & shared and own <= shipping - {start} and not own >= customers.keys():
            meant[start] = DEFAULT_KIND
        elif kinds and own <= customers.keys() and own - shared:
            meant[start] = CUSTOMER
        is_needed |= bool(doubtful) and start in meant
    return meant if is_needed else {}


def tell_ends_apart(takes: list[Take]) -> None:
    """A sheet that has lanes both to the site and to the customer of a name is listed twice."""
    for take in [take for take in takes if take.table == "lanes"]:
        meant = meant_kinds(take, takes)
        if not meant:
            continue
        starts = take.names("from")
        ends = take.names("to").keys()
        inbound = [start for start in starts if meant.get(start) == DEFAULT_KIND]
        if ends <= names_in(takes, "customers").keys() and not inbound:
            _lead_to(take, CUSTOMER)
        elif len(inbound) == len(starts):
            _lead_to(take, DEFAULT_KIND)
        elif inbound and (column := _origins(take)):
            first = replace(take, entry=deepcopy(take.entry, _same_sheets(take)))
            first.keep_where(column, inbound)
            take.keep_where(column, [start for start in starts if start not in inbound])
            _lead_to(first, DEFAULT_KIND)
            takes.insert(takes.index(take), first)


def _origins(take: Take) -> UserColumn | None:
    """Where `where` can choose by them."""
    column = None if take.wide and take.wide.is_matrix else take.fields.get("from")
    return column if column and not column.respelt else None


def _same_sheets(take: Take) -> dict[int, object]:
    return {id(lookup["file"]): lookup["file"] for lookup in take.entry.settings.get("lookup", ())}


def _lead_to(take: Take, kind: str) -> None:
    take.entry.put("values", "to_kind", kind)
    text = f"Where a site and a customer share a name, these lanes lead to the {kind}."
    take.entry.say(GUESS, text, "values")
