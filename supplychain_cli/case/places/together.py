"""Reads a case's addresses together: the other places say which of several namesakes is meant."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from supplychain_cli.case.places import gazetteer, regions
from supplychain_cli.case.places.addresses import OUTWEIGHS, Address, Miss, find, namesakes
from supplychain_cli.case.places.gazetteer import Town, key_of
from supplychain_cli.case.places.geometry import Bulk, bulk_of, on_globe
from supplychain_cli.model.arrays import Floats

METROPOLIS = 500_000  # people
LEADS = 2  # times the people of any other namesake nearby, to be taken for a town far away
HAMLET = 30  # a namesake with so many times fewer people is not meant, within one country


@dataclass(frozen=True)
class Placed:
    """The town chosen for an address, with the grounds for doubting it."""

    town: Town
    passed_over: Town | None = None  # what the address would mean by itself, or a rival to it
    km_astray: float = 0.0  # from the middle of the rest, if that puts the reading in doubt
    is_guess: bool = False  # the largest of several that fit alike
    state_at_home: regions.State | None = None  # among the rest, but with no town of this name


@dataclass(frozen=True)
class _Rest:
    bulk: Bulk
    country: str
    count: int
    have_states: bool  # most of their addresses do


def read_together(addresses: Mapping[int, Address], given: Floats) -> dict[int, Placed | Miss]:
    """`given` has the lat and lon of the places that need no address, and NaN for the others."""
    return {
        place: _largest_in_state(addresses[place], own) if isinstance(own, Miss) else own
        for place, own in _by_neighbours(addresses, given).items()
    }


def _largest_in_state(address: Address, miss: Miss) -> Placed | Miss:
    """Outside the US, no postal list says which of a state's namesakes an address means."""
    lands = {town.country for town in miss.rivals}
    if address.split().state and len(lands) == 1 and gazetteer.US not in lands:
        return Placed(miss.rivals[0], is_guess=True)
    return miss


def _by_neighbours(addresses: Mapping[int, Address], given: Floats) -> dict[int, Placed | Miss]:
    found = {place: find(address) for place, address in addresses.items()}
    known = [(own.lat, own.lon) for own in found.values() if isinstance(own, Town)]
    spots = np.concatenate([given[~np.isnan(given).any(axis=1)], np.reshape(known, (-1, 2))])
    if not found or not len(spots):
        return {
            place: own if isinstance(own, Miss) else Placed(own) for place, own in found.items()
        }
    bulk = bulk_of(on_globe(*spots.T))
    with_state = sum(bool(address.split().state) for address in addresses.values())
    rest = _Rest(bulk, _country_at(bulk), len(spots), 2 * with_state > len(addresses))
    return {
        place: _among_rivals(own, rest)
        if isinstance(own, Miss)
        else _beside_rest(addresses[place].split(), own, rest)
        for place, own in found.items()
    }


def _country_at(bulk: Bulk) -> str:
    return max(gazetteer.towns(), key=lambda land: (gazetteer.points_of(land) @ bulk.centre).max())


def _point(town: Town) -> Floats:
    return on_globe(town.lat, town.lon)


def _among_rivals(miss: Miss, rest: _Rest) -> Placed | Miss:
    """Of towns that fit alike, the one that lies among the rest when no other does."""
    near = [town for town in miss.rivals if rest.bulk.is_near(_point(town))]
    at_home = [town for town in near or miss.rivals if town.country == rest.country]
    if not (town := _clear_choice(near, OUTWEIGHS) or _clear_choice(at_home, OUTWEIGHS)):
        return miss
    return Placed(town, passed_over=next(other for other in miss.rivals if other != town))


def _clear_choice(towns: list[Town], times: int) -> Town | None:
    by_size = sorted(towns, key=lambda town: -town.population)
    if len(by_size) > 1 and by_size[0].population < times * (by_size[1].population + 1):
        return None
    return by_size[0] if by_size else None


def _beside_rest(address: Address, town: Town, rest: _Rest) -> Placed:
    if address.country or not address.city or not town.population:  # the post counts no people
        return Placed(town)
    abroad = town.country != rest.country
    point = _point(town)
    at_home = regions.states_named(address.state, rest.country) if abroad else []
    if address.state:  # only one that is also a state at home, as TN is, leaves any doubt
        doubtful = bool(at_home) and not rest.bulk.is_near(point)
    else:
        doubtful = rest.count > 2 and bool(rest.bulk.is_far(point))
    if not doubtful:
        return Placed(town)
    named = namesakes(address)
    near = [
        other
        for other in named
        if rest.bulk.is_near(_point(other))
        and (address.state or key_of(other.name) == key_of(address.city))
        and (abroad or other.population * HAMLET >= town.population)
    ]
    # Among towns that have states, a lone "Rotterdam" is more likely to be the port.
    stands_alone = rest.have_states and not address.state and town.population >= METROPOLIS
    if not stands_alone and (nearer := _clear_choice(near, LEADS)):
        return Placed(nearer, passed_over=town)
    lacking = at_home[0] if at_home and all(t.country != rest.country for t in named) else None
    return Placed(town, km_astray=float(rest.bulk.km_to(point)), state_at_home=lacking)
