"""Finds the one place that an address means, or says why there is none."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from supplychain_cli.case.places import gazetteer, regions
from supplychain_cli.case.places.gazetteer import US, Town, key_of
from supplychain_cli.case.places.geometry import on_globe
from supplychain_cli.case.places.regions import State
from supplychain_cli.tables.misspellings import nearest

OUTWEIGHS = 10  # a town with this many times the people of any other of its name is the one meant
CITY = 100_000  # people
SAME_TOWN_KM = 20
SAME_AREA_KM = 100
# A spreadsheet drops up to two leading zeros, and may add a decimal point.
ZIP = re.compile(r"([0-9]{3,5})(?:[-– ]?[0-9]{4}|\.0+)?")
OR_BY_HAND = "give its lat and lon"


class Address(NamedTuple):
    city: str = ""
    state: str = ""
    country: str = ""
    postcode: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, self))

    def split(self) -> "Address":
        """With "Reno, NV" as a city and a state."""
        if "," not in self.city or self.state:
            return self
        city, _, rest = (part.strip() for part in self.city.partition(","))
        state, _, country = (part.strip() for part in rest.partition(","))
        return self._replace(city=city, state=state, country=self.country or country)


class Miss(NamedTuple):
    """Why an address gives no one town."""

    column: str
    message: str
    fix: Callable[[], str]  # the nearest matches take a while to find
    rivals: tuple[Town, ...] = ()  # the towns that fit alike, if that is the trouble


@lru_cache(100_000)
def find(address: Address) -> Town | Miss:
    """The town at an address, or why none can be chosen."""
    address = address.split()
    country = regions.country_of(address.country)
    if address.country and not country:
        fix = partial(_spelling, address.country, regions.countries(), "Write its code, as DE")
        return Miss("country", f"there is no country '{address.country}'", fix)
    by_zip = _by_postcode(address, country) if address.postcode else None
    if not address.city:
        assert by_zip is not None
        return by_zip
    if not isinstance(by_zip, Town):
        return _by_name(address, country)
    if key_of(by_zip.name) == key_of(address.city):
        return by_zip
    # Other countries' postcodes look like ZIP codes too, so the town has to bear this one out.
    if any(km_between(town, by_zip) < SAME_AREA_KM for town in _named(key_of(address.city), [US])):
        return by_zip
    by_name = _by_name(address, country)
    if not (country == US or (not country and regions.states_named(address.state, US))):
        return by_name
    if isinstance(by_name, Miss):
        return by_zip  # a suburb, or a spelling, that only the post knows
    message = f"{address.postcode} is in {gazetteer.title_of(by_zip)}, far from {address.city}"
    return Miss("postcode", message, lambda: "Correct the one that is wrong.")


def _by_postcode(address: Address, country: str) -> Town | Miss:
    code = address.postcode
    known = gazetteer.zip_codes
    if country not in ("", US) or not (digits := ZIP.fullmatch(code)):
        fix = f"Give a city with its country, or {OR_BY_HAND}."
        return Miss(
            "postcode", f"'{address}' is not a US ZIP code, and no other is known", lambda: fix
        )
    padded = digits[1].zfill(5)
    if (area := known().get(padded)) is None:

        def neighbours() -> str:
            near = sorted(known(), key=lambda other: abs(int(other) - int(padded)))[:3]
            shown = "; ".join(f"{z} ({known()[z].name}, {known()[z].state})" for z in near)
            return f"The nearest are {shown}. Correct it, add a city and state, or {OR_BY_HAND}."

        return Miss("postcode", f"there is no US ZIP code {padded}", neighbours)
    if address.state and area.state not in [
        state.code for state in regions.states_named(address.state, US)
    ]:
        message = f"{padded} is in {gazetteer.title_of(area)}, and not in '{address.state}'"
        return Miss("postcode", message, lambda: "Correct the one that is wrong.")
    return area


def _by_name(address: Address, country: str) -> Town | Miss:
    states = regions.states_named(address.state, country)
    key = key_of(address.city)
    if not key:
        return Miss("city", f"'{address.city}' is not a name", lambda: "Fill in the town.")
    lands = [country] if country else sorted({state.country for state in states})
    if not country and (land := regions.country_of(address.state)):
        # As in "Lyon, France". "DE" and "CA" are states first, but not for Berlin or Toronto.
        abroad = _by_name(address._replace(state=""), land)
        if not states or (not _weighed(key, lands, states) and _is_city(abroad)):
            return abroad
    if address.state and not states:
        return _under_unknown_state(address, country)
    lands = lands or sorted(gazetteer.towns())
    if weighed := _weighed(key, lands, states):
        return _clear_first(address, weighed)
    if address.state and (town := _without_state(address, country)):
        return town
    return Miss("city", f"no town is called '{address}'", partial(_similar, key, lands, states))


def _under_unknown_state(address: Address, country: str) -> Town | Miss:
    """The lists of other countries' states lack many spellings."""
    key = key_of(address.city)
    if country not in ("", US):
        anywhere = _by_name(address._replace(state=""), country)
        if _is_city(anywhere) or len(_named(key, [country])) == 1:
            return anywhere
    alike = regions.states_like(address.state, country)
    if weighed := _weighed(key, sorted({state.country for state in alike}), alike):
        return _clear_first(address, weighed)
    if town := _without_state(address, country):
        return town
    names = {k: states[0].name for k, states in regions.states_of(country or US).items()}
    fix = partial(_spelling, address.state, names, "Write it in full, or give only the country")
    return Miss("state", f"there is no state '{address.state}'", fix)


def _clear_first(address: Address, weighed: Sequence[tuple[float, Town]]) -> Town | Miss:
    most, best = weighed[0]
    rivals = [
        town
        for weight, town in weighed[1:]
        if weight * OUTWEIGHS > most
        and (town.state != best.state or km_between(town, best) > SAME_TOWN_KM)
    ]
    if not rivals:
        return best
    more = "country" if len({t.country for t in (best, *rivals)}) > 1 else "state"
    add = "" if more == "state" and address.state else f"Add its {more}, or "
    fix_text = f"{add}{OR_BY_HAND}.".capitalize()
    message = f"'{address}' fits {len(rivals) + 1} places of like size"
    return Miss(
        "city", message, lambda: f"They are {_titles([best, *rivals])}. {fix_text}", (best, *rivals)
    )


def _without_state(address: Address, country: str) -> Town | None:
    """Outside the US, a state has more names, codes and borders than the lists know."""
    town = _by_name(address._replace(state=""), country)
    if not isinstance(town, Town) or town.country == US:
        return None
    states = regions.states_named(address.state, town.country)
    if not country:
        key = key_of(address.state)
        of_the_us = regions.states_of(US)
        is_misspelt = not states and get_close_matches(key, of_the_us, 1, 0.75)
        if key in of_the_us or is_misspelt:
            return None
    are_known = states and all(len(regions.listed_points(state)) for state in states)
    return None if are_known and not _is_listed(town, states) else town


def is_state_unused(address: Address, town: Town) -> bool:
    """Whether the town was found in spite of the state beside it."""
    state = address.split().state
    if not state or town.country in (US, regions.country_of(state)):
        return False
    states = regions.states_named(state, town.country) or regions.states_like(state, town.country)
    return not (states and (_is_in(town, states) or _is_listed(town, states)))


def namesakes(address: Address) -> list[Town]:
    """Every town that the address's city could mean, the weightiest first."""
    address = address.split()
    country = regions.country_of(address.country)
    states = regions.states_named(address.state, country)
    key = key_of(address.city)
    weighed = [
        pair for land in {s.country for s in states} for pair in _weighed_in(land, key, states)
    ]
    if not states:
        lands = [country] if country else sorted(gazetteer.towns())
        weighed = [pair for land in lands for pair in _weighed_in(land, key, ())]
    if not country and (land := regions.country_of(address.state)):
        weighed = (weighed if states else []) + _weighed_in(land, key, ())
    weighed.sort(key=lambda pair: (-pair[0], pair[1]))
    return [town for _, town in weighed]


def _is_in(town: Town, states: Sequence[State]) -> bool:
    return not states or any(regions.is_in(town, state) for state in states)


def _named(key: str, lands: Sequence[str]) -> list[Town]:
    return [town for _, town in _weighed(key, lands, ())]


def _is_city(found: Town | Miss) -> bool:
    return isinstance(found, Town) and found.population >= CITY


def _is_listed(town: Town, states: Sequence[State]) -> bool:
    return any(regions.is_listed_in(town, s) for s in states if s.country == town.country)


def _weighed(key: str, lands: Sequence[str], states: Sequence[State]) -> list[tuple[float, Town]]:
    """The towns of a name, the weightiest first."""
    found = [pair for land in lands for pair in _weighed_in(land, key, states)]
    found.sort(key=lambda pair: -pair[0])
    if any(state.country == US for state in states):
        # ME is Maine before it is Messina. A larger town abroad only puts that in doubt.
        home = [pair for pair in found if pair[1].country == US]
        larger = found[: found.index(home[0])] if home else found
        abroad = [(weight, town) for weight, town in larger if _is_listed(town, states)]
        return [(home[0][0], town) for _, town in abroad] + home if home else abroad
    return found


def _weighed_in(land: str, key: str, states: Sequence[State]) -> list[tuple[float, Town]]:
    """A town counts for less under a name that is not quite its own."""
    own, other = (
        [town for town in names.get(key, ()) if _is_in(town, states)]
        for names in gazetteer.names_in(land, key[:1])
    )
    if land == US and (states or not own):
        # An address goes by the post's name, which settles between a town and a far-off district.
        postal = [town for town in gazetteer.postal_towns().get(key, ()) if _is_in(town, states)]
        tries = (own, 2 * SAME_TOWN_KM), (own, SAME_AREA_KM), (other, SAME_TOWN_KM)
        for named, reach in tries:
            if near := [t for t in named if any(km_between(t, p) < reach for p in postal)]:
                own = near
                other = []
                break
        else:
            own = postal or own
    elif states:
        own = [town for town in own if _is_listed(town, states)] or own
    if states and own:
        other = []
    if own and key_of(max(own, key=lambda town: town.population).name) == key:
        other += [town for town in own if key_of(town.name) != key]
        own = [town for town in own if key_of(town.name) == key]
    weighed = [(town.population + 1.0, town) for town in own]
    return weighed + [((town.population + 1) / OUTWEIGHS, town) for town in other]


def km_between(town: Town, other: Town) -> float:
    return float(np.linalg.norm(on_globe(town.lat, town.lon) - on_globe(other.lat, other.lon)))


def _similar(key: str, lands: Sequence[str], states: Sequence[State]) -> str:
    """Towns of like names in the states, and then those of this name outside them."""
    alike: dict[str, list[Town]] = {}
    for land in lands:
        for name, own in gazetteer.names_in(land, key[:1])[0].items():
            if inside := [town for town in own if _is_in(town, states)]:
                alike.setdefault(name, []).extend(inside)
    close = get_close_matches(key, alike, n=3, cutoff=0.7)
    found = [max(alike[name], key=lambda town: town.population) for name in close]
    found = _named(key, lands)[:2] + found
    fix = f"Correct it, name a larger town nearby, or {OR_BY_HAND}."
    return f"The nearest matches are {_titles(found)}. {fix}" if found else fix


def _titles(towns: Sequence[Town]) -> str:
    shown = [
        regions.full_title_of(town) + (f" ({town.population:,} people)" if town.population else "")
        for town in towns[:5]
    ]
    more = f"; and {len(towns) - 5} more" if len(towns) > 5 else ""
    return "; ".join(shown) + more


def _spelling(word: str, names: dict[str, str], advice: str) -> str:
    match = nearest(key_of(word), names)
    hint = f"Did you mean '{names[match]}'?" if match else f"{advice}."
    return f"{hint} If the column holds something else, list it under 'ignore'."
