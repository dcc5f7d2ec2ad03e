"""Countries and their states, and the towns that lie in each.

Stored cases name states as the Countries States Cities Database does, in English and in their own
scripts, and its towns settle between namesakes. Another list would refuse or move their addresses.
"""

import re
from collections import Counter, defaultdict
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

import numpy as np

from supplychain_cli.case.places import gazetteer
from supplychain_cli.case.places.gazetteer import US, Town, key_of, words_of
from supplychain_cli.case.places.geometry import km_apart, on_globe
from supplychain_cli.case.places.other_names import ALSO_CALLED, LONG_NAMES
from supplychain_cli.model.arrays import Floats

LANGUAGES = "en de fr es it pt nl sv pl hr tr ru uk ar fa hi zh ja ko"
# As in "Kingdom of Spain". Not "Democratic", which tells the Congos apart, and the Koreas.
FORMS_OF_STATE = re.compile(
    "(the )?(federal |federative |islamic |socialist |arab )?"
    "(republic|kingdom|state|principality|commonwealth|sultanate|grand duchy)"
)
SAME_SPOT_KM = 5  # between two lists' places for one town
# Words that one list puts in a state's name and another leaves out.
KINDS_OF_STATE = re.compile(
    "al|and|autonoma|autonomous|canton|citta|city|comunidad|comunitat|county|de|del|department"
    "|departamento|departement|di|district|do|du|emirate|estado|governorate|kanton|kraj|kray|krai"
    "|la|lan|landkreis|megye|metropolitan|metropolitana|municipality|oblast|of|okrug|parish"
    "|prefecture|province|provincia|provincie|region|regione|republic|respublika|sheng|shi|state"
    "|the|voivodeship|wojewodztwo|zizhiqu|zupanija"
)


class State(NamedTuple):
    country: str
    code: str
    name: str
    lat: float
    lon: float


def country_of(name: str) -> str:
    """The code of the country, or nothing."""
    if not (key := key_of(name)):
        return ""
    if code := countries().get(key) or _other_countries().get(_country_key(name)):
        return code
    form, _, short = name.casefold().partition(" of ")
    return country_of(short) if FORMS_OF_STATE.fullmatch(form) else ""


def _country_key(name: str) -> str:
    """The same for "Korea, Republic of" as for "The Republic of Korea"."""
    return "".join(sorted(set(words_of(name)) - {"the", "and", "of"}))


@cache
def countries() -> dict[str, str]:
    """Each country's code, by the key of any of its usual names."""
    from countrystatecity_countries import get_countries

    listed = get_countries()
    names = [(name, c.iso2) for c in listed for name in (*c.translations.values(), c.native or "")]
    names += [(name, code) for code, others in ALSO_CALLED.items() for name in others]
    names += [(name, c.iso2) for c in listed for name in (c.name, c.iso3, c.iso2)]
    return {key_of(name): code for name, code in names if name}


@cache
def _other_countries() -> dict[str, str]:
    """By the CLDR's names, which are slow to load, and by long ones."""
    from babel import Locale
    from babel.languages import get_official_languages
    from babel.localedata import exists

    names = []
    for code in sorted(set(countries().values())):
        own = filter(exists, get_official_languages(code, de_facto=True))
        for language in (*own, *LANGUAGES.split()):
            names.append((Locale.parse(language).territories.get(code, ""), code))
    names += [(name, code) for code, others in LONG_NAMES.items() for name in others]
    return {_country_key(name): code for name, code in names if _country_key(name)}


@cache
def _names_of_states(country: str) -> dict[State, list[str]]:
    from countrystatecity_countries import get_states_of_country

    names = {}
    for own in get_states_of_country(country):
        middle = float(own.latitude or 0), float(own.longitude or 0)
        state = State(country, own.state_code, own.name, *middle)
        names[state] = [own.name, own.native] if own.native and country != US else [own.name]
    return names


@cache
def states_of(country: str) -> dict[str, list[State]]:
    """By the key of any of their names. They include provinces, regions and counties."""
    found = defaultdict(list)
    for state, names in _names_of_states(country).items():
        for key in set(map(key_of, [*names, state.code, f"{country}-{state.code}"])):
            found[key].append(state)
    return dict(found)


@cache
def states_named(name: str, country: str) -> list[State]:
    """In any country, if none is given."""
    if not name:
        return []
    lands = [country] if country else sorted(set(countries().values()))
    return [state for land in lands for state in states_of(land).get(key_of(name), ())]


@cache
def states_like(name: str, country: str) -> list[State]:
    """Outside the US, lists differ in how they spell a state and in what they call its kind."""
    if country == US:
        return []
    lands = [country] if country else sorted(set(countries().values()) - {US})
    core = _core(name)
    if found := [state for land in lands for state in _by_core(land).get(core, ())]:
        return found
    if not country or len(core) < 5:
        return []
    alike = [other for other in _by_core(country) if other[:1] == core[0]]  # North is not South
    close = get_close_matches(core, alike, n=1, cutoff=0.85)
    return _by_core(country)[close[0]] if close else []


@cache
def _by_core(country: str) -> dict[str, list[State]]:
    found = defaultdict(list)
    for state, names in _names_of_states(country).items():
        for core in set(map(_core, names)):
            found[core].append(state)
    return dict(found)


def _core(name: str) -> str:
    words = [word for word in words_of(name) if not KINDS_OF_STATE.fullmatch(word)]
    return "".join(words) or key_of(name)


@cache
def listed_points(state: State) -> Floats:
    """Its towns, as points on the globe. Some states have none."""
    from countrystatecity_countries import get_cities_of_state

    cities = get_cities_of_state(state.country, state.code)
    spots = [(float(city.latitude), float(city.longitude)) for city in cities]
    return on_globe(*np.reshape(spots, (-1, 2)).T)


@cache
def extent_of(state: State) -> Floats:
    """Its towns in either list, as points on the globe."""
    inside = [is_in(town, state) for town in gazetteer.towns().get(state.country, ())]
    own = gazetteer.points_of(state.country)[np.array(inside, np.bool_)]
    return np.concatenate([listed_points(state), own])


def is_in(town: Town, state: State) -> bool:
    return town.country == state.country and town.state == _geonames_code(state)


def is_listed_in(town: Town, state: State) -> bool:
    """A finer test than `is_in` for a county or province, but one that small towns may fail."""
    km = km_apart(listed_points(state), on_globe(town.lat, town.lon))
    return bool((km < SAME_SPOT_KM).any())


@cache
def _geonames_code(state: State) -> str:
    """GeoNames numbers most states in its own way, so they are matched by where they lie."""
    own = gazetteer.towns().get(state.country, [])
    is_shared = state.code.isalpha() and state.code in {town.state for town in own}
    if state.country == US or not own or is_shared:
        return state.code
    points = listed_points(state)
    sample = points[:: len(points) // 50 + 1] if len(points) else [on_globe(state.lat, state.lon)]
    nearest = (int((gazetteer.points_of(state.country) @ point).argmax()) for point in sample)
    return Counter(own[town].state for town in nearest).most_common(1)[0][0]


def plain_title_of(town: Town) -> str:
    """With its country's name, since "Salem, IN" would be read as in Indiana."""
    if town.country == US:
        return gazetteer.title_of(town)
    return f"{town.name}, {name_of(town.country)}"


def name_of(country: str) -> str:
    from babel import Locale

    return str(Locale("en").territories.get(country, country))


def full_title_of(town: Town) -> str:
    """With its state in any country, which takes longer to find."""
    if town.country != US:
        for state in _names_of_states(town.country):
            if is_listed_in(town, state):
                return f"{town.name}, {state.name}, {town.country}"
    return gazetteer.title_of(town)
