"""What the sheets leave open about the network: its tiers, its choices and its missing lanes."""

from collections.abc import Sequence
from itertools import pairwise

from supplychain_cli.case.fields import CUSTOMER, DEFAULT_KIND
from supplychain_cli.draft.names import kinds_of_sites, meant_kinds
from supplychain_cli.draft.sheets import share_in
from supplychain_cli.draft.takes import BLANK, GUESS, QUESTION, Entry, Take, names_in
from supplychain_cli.draft.words import SITE_KINDS, ideas_in
from supplychain_cli.tables.findings import listing

RATES = {"cost", "trip_cost"} | {
    f"{name}_per_{length}" for name in ("cost", "trip_cost") for length in ("km", "mile")
}
MOST_LISTED = 200  # names that are written out as rows


def describe_sites(takes: list[Take]) -> list[Entry]:
    """Gives kinds, statuses and products. Returns the rows that no sheet holds."""
    own = [take for take in takes if take.table == "sites"]
    if not own:
        names = [*names_in(takes, "lanes", "from")][:MOST_LISTED] or [BLANK]
        rows = [Entry({"name": name}) for name in names]
        rows[0].say(QUESTION, "What are the sites, and their capacities and costs? No sheet says.")
        return rows
    masters: list[Take] = []
    for take in sorted(own, key=lambda t: ("kind" not in t.given, -len(t.names()))):
        if not share_in(take.names(), names_in(masters, "sites")):
            masters.append(take)
    for take in masters:
        if "kind" not in take.given and masters[1:]:
            kind = next((k for k in SITE_KINDS if k in take.sheet.ideas), take.sheet.name)
            if names_in(takes, "lanes", "to") and sum(kind in t.sheet.ideas for t in masters) > 1:
                kind = take.sheet.name  # one sort of depot may feed the other
            take.entry.put("values", "kind", kind)
            take.entry.say(GUESS, "The sheet's sites are one tier.", "values")
        _ask_of_status(take, own)
    products = {name for take in takes for name in take.names("product")}
    for take in own:
        made = {key for key in take.keys("name", "product") if key[1:] and all(key)}
        named_always = "product" in take.fields and all(take.kept(take.fields["product"]))
        if named_always and len(made) < len(take.names()) * len(products):
            take.entry.put("values", "products", "listed")
            take.entry.say(
                GUESS, "Each of these sites has only the products of its rows.", "values"
            )
    return _first_tier(takes) if not any("kind" in take.given for take in own) else []


def _ask_of_status(take: Take, own: Sequence[Take]) -> None:
    given = set().union(*(t.given for t in own if not t.names().keys().isdisjoint(take.names())))
    if "status" not in given and "is_optional" in take.sheet.ideas:
        take.entry.put("values", "status", "optional")
        take.entry.say(GUESS, "By the sheet's name, the solver may open each or not.", "values")
    elif "status" not in given and given & {"fixed_cost", "investment", "closing_cost"}:
        text = "Which of these sites may the solver open or close? No column says, so all are "
        text += "open. To leave each to it, put 'status: optional' under 'values'."
        take.entry.say(QUESTION, text, "values")


def _first_tier(takes: list[Take]) -> list[Entry]:
    """Without kinds, a lane between two sites would lead into a source."""
    sites = names_in(takes, "sites")
    ends = names_in(takes, "lanes", "to")
    customers = names_in(takes, "customers")
    for take in (take for take in takes if take.wide and take.wide.demand_row is not None):
        customers |= take.names("to")
    is_fed = any(meant_kinds(take, takes) for take in takes if take.table == "lanes")
    if not is_fed and not any(name in sites and name not in customers for name in ends):
        return []
    first = [name for name in sites if name not in ends][:MOST_LISTED]
    rows = [Entry({"name": name, "kind": "source"}) for name in first]
    for row in rows[:1]:
        row.say(GUESS, "No lane leads to these sites, so the goods come from them.")
    return rows


def describe_lanes(takes: list[Take], length: str) -> list[Entry]:
    """Lays sheets about the same lanes over each other. Returns rows for lanes that none has."""
    own = [take for take in takes if take.table == "lanes"]
    own.sort(key=lambda take: (not take.given & RATES, _is_extra_charge(take)))
    earlier: list[tuple[Take, set[tuple[str, ...]]]] = []
    for take in own:
        pairs = take.pairs()
        same = [(other, theirs) for other, theirs in earlier if pairs & theirs]
        same = [(other, theirs) for other, theirs in same if not _differ(take, other)]
        if not same:
            _ask_for_rates(take, length)
        elif take.given & same[0][0].given & RATES and not _is_extra_charge(take):
            _as_modes(take, same[0][0], length)
        else:
            _lay_over(take, same[0][0], pairs.difference(*(theirs for _, theirs in same)))
        earlier.append((take, pairs))
    return _missing_lanes(takes, length)


def _differ(take: Take, other: Take) -> bool:
    named = ((take.names(axis), other.names(axis)) for axis in ("product", "period", "mode"))
    rated = bool(take.given & RATES)
    return rated and any(a and b and a.keys().isdisjoint(b) for a, b in named)


def _is_extra_charge(take: Take) -> bool:
    ideas = ideas_in(take.wide.caption) if take.wide else take.sheet.ideas
    return bool(ideas & {"variable", "making", "handling", "surcharge"}) and "freight" not in ideas


def _ask_for_rates(take: Take, length: str) -> None:
    if not take.given & RATES:
        name = f"cost_per_{length}" if "distance" in take.given else "cost"
        take.entry.put("values", name, BLANK)
        per = "" if name == "cost" else f" one {length}"
        take.entry.say(QUESTION, f"What does it cost to carry one unit{per} here?", "values")
    if any(n.startswith("trip_") for n in take.given) and "vehicle_capacity" not in take.given:
        take.entry.put("values", "vehicle_capacity", BLANK)
        text = "The rates are for a whole vehicle. How many units does one carry?"
        take.entry.say(QUESTION, text, "values")


def _as_modes(take: Take, first: Take, length: str) -> None:
    for each in (first, take):
        if "mode" not in each.given:
            each.entry.put("values", "mode", each.sheet.name)
    text = f"Is this another way to serve the lanes of {first.sheet.label}? It is taken so, and "
    text += "the solver chooses. If it is for another product or year, or is an extra charge, "
    take.entry.say(QUESTION, text + "say that in place of the mode.", "values")
    _ask_for_rates(take, length)


def _lay_over(take: Take, first: Take, beyond: set[tuple[str, ...]]) -> None:
    if take.wide and take.wide.holds == "cost":
        take.wide.holds = "handling_cost"
    elif "cost" in take.fields:
        take.fields["handling_cost"] = take.fields.pop("cost")
    take.entry.settings["adds_lanes"] = "false"
    text = f"These are further values for the lanes of {first.sheet.label}."
    if beyond := {pair for pair in beyond if pair[0] != pair[1]}:
        pairs = listing(sorted(f"{start} to {end}" for start, end in beyond), 2)
        text += f" Are there lanes from {pairs}? They have no rate, so are left out."
    take.entry.say(QUESTION if beyond else GUESS, text, "adds_lanes")


def _missing_lanes(takes: list[Take], length: str) -> list[Entry]:
    members: dict[str, set[str]] = {}
    for name, kind in kinds_of_sites(takes).items():
        members.setdefault(kind, set()).add(name)
    members = members or {DEFAULT_KIND: set(names_in(takes, "sites"))}
    starts = names_in(takes, "lanes", "from")
    rows = []
    if starts and not any(members.values()):
        return []

    def tier(kind: str) -> int:
        return next((n for n, own in enumerate(SITE_KINDS) if own in ideas_in(kind)), 2)

    for kind, below in pairwise([*sorted(members, key=tier), CUSTOMER]):
        if members[kind].isdisjoint(starts) and kind not in starts:
            row = Entry({"from": kind, "to": below, f"cost_per_{length}": BLANK})
            text = f"No sheet has lanes from any {kind}. Where do they ship, and what does it cost "
            text += f"to carry one unit one {length}? Distances come from the places; for a flat "
            row.say(QUESTION, text + "rate, write 'cost'.")
            rows.append(row)
    return rows
