"""Warns of coordinates that disagree with the address beside them, or with the other places."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.places import gazetteer, regions
from supplychain_cli.case.places.addresses import SAME_AREA_KM, Address, find, namesakes
from supplychain_cli.case.places.gazetteer import Town
from supplychain_cli.case.places.geometry import FAR_KM as ASTRAY_KM
from supplychain_cli.case.places.geometry import bulk_of, km_apart, on_globe
from supplychain_cli.model.arrays import Bools, Floats

FAR_KM = 500  # no warning is given for a point nearer than this to the others
NEARER = 4  # how many times nearer a swap must bring it
MOST_COMPARED = 300  # points
WELL_KNOWN = 50_000  # people: a smaller town may well have a namesake that no list has
OUTSIDE_KM = 300  # from every town of a state or country
OVERSEAS_KM = 3 * ASTRAY_KM


class Slip(NamedTuple):
    field: str
    message: str
    fix: str


SWAPPED = Slip("lat", "lat and lon look swapped for {}", "Exchange them")
LON_SIGN = Slip("lon", "lon seems to have the wrong sign for {}", "Make west negative")
LAT_SIGN = Slip("lat", "lat seems to have the wrong sign for {}", "Make south negative")
SIGNS = Slip(
    "lon", "lat and lon seem to have the wrong signs for {}", "Make south and west negative"
)
ELSEWHERE = Slip("lat", "lat and lon disagree with the address of {}", "Correct one or the other")


def warn_of_coordinates(nodes: Nodes) -> None:
    spots = np.column_stack([nodes.joined("lat"), nodes.joined("lon")])
    placed = ~np.isnan(spots).any(axis=1)
    at_zero = (spots == 0).all(axis=1)
    placed &= ~at_zero
    if not (km_apart(on_globe(*spots[placed].T), on_globe(0, 0)) < FAR_KM).any():
        # Else it is a made-up map, which may well start there.
        slip = Slip("lat", "lat 0 and lon 0 put {} in the Atlantic Ocean", "")
        _warn(nodes, at_zero, slip._replace(fix="Give the real place, or leave both empty."))
    if not placed.any():
        return
    judged = np.zeros(len(spots), np.bool_)
    addresses = dict[int, Address]()
    for first, table in zip((0, nodes.site_count), nodes.places, strict=True):
        for thing in np.flatnonzero(placed[first : first + table.resolved.rows.count]).tolist():
            if thing in table.looked_up:
                judged[first + thing] = True
            elif any(address := table.stated(thing).split()):
                addresses[first + thing] = address
    judged[_warn_against_addresses(nodes, spots, addresses)] = True
    _warn_against_rest(nodes, spots, placed, placed & ~judged)


def _warn(nodes: Nodes, marked: Bools, slip: Slip) -> None:
    tables = (nodes.sites, nodes.customers)
    for resolved, own in zip(tables, np.split(marked, [nodes.site_count]), strict=True):
        resolved.warn(own, *slip)


def _undone(spots: Floats) -> Iterator[tuple[Slip, Floats]]:
    """Each common slip, and where the points would be without it."""
    lat, lon = spots.T
    yield SWAPPED, on_globe(np.where(np.abs(lon) <= 90, lon, np.nan), lat)
    yield LON_SIGN, on_globe(lat, -lon)
    yield LAT_SIGN, on_globe(-lat, lon)
    yield SIGNS, on_globe(-lat, -lon)


def _warn_against_addresses(
    nodes: Nodes, spots: Floats, addresses: Mapping[int, Address]
) -> list[int]:
    """Returns the nodes whose address bears out their coordinates, or contradicts them."""
    judged = _beside_their_towns(spots, addresses)
    slips: dict[Slip, dict[int, str]] = defaultdict(dict)
    for node in sorted(addresses.keys() - set(judged)):
        if verdict := _verdict(addresses[node], spots[node]):
            judged.append(node)
            if isinstance(verdict, tuple):
                slips[verdict[0]][node] = verdict[1]
    for slip, reasons in slips.items():
        for own in (
            {n for n in reasons if (n < nodes.site_count) == site} for site in (True, False)
        ):
            if own:
                message = f"{slip.message}: {nodes.names[min(own)]} {reasons[min(own)]}"
                marked = np.isin(np.arange(len(spots)), list(own))
                fix = f"{slip.fix}, or leave lat and lon empty to use the town's."
                _warn(nodes, marked, Slip(slip.field, message, fix))
    return judged


def _beside_their_towns(spots: Floats, addresses: Mapping[int, Address]) -> list[int]:
    """A quick first look, which spares most cases the whole gazetteer."""
    named = defaultdict(list)
    for node, address in addresses.items():
        if address.city:
            named[address.city.casefold()].append(node)
    beside: set[int] = set()
    for listed in gazetteer.large_towns().values() if named else ():
        for town in listed:
            if own := named.get(town.name.casefold()):
                km = km_apart(on_globe(*spots[own].T), on_globe(town.lat, town.lon))
                beside.update(np.array(own)[km < SAME_AREA_KM / 4].tolist())
    return sorted(beside)


def _verdict(address: Address, spot: Floats) -> tuple[Slip, str] | bool:
    """The slip and the evidence; else whether the address bears out the coordinates."""
    point = on_globe(*spot)
    for points, reach, title, is_sure in _meanings(address):
        if (km := km_apart(points, point).min()) < reach:
            return True
        reason = f"is {km:,.0f} km from {title}"
        for slip, undone in _undone(spot):
            if km_apart(points, undone).min() < SAME_AREA_KM:
                return slip, reason
        if is_sure:
            return ELSEWHERE, reason
    return False


def _meanings(address: Address) -> Iterator[tuple[Floats, float, str, bool]]:
    """The town and then the state or country: its points, their reach, and if it is sure."""
    if address.city or address.postcode:
        town = find(address)
        towns = namesakes(address) if address.city else []
        has_land = address.city or address.state or address.country  # else it may be no ZIP code
        if towns := [town, *towns] if isinstance(town, Town) and has_land else towns:
            points = on_globe(*np.array([(own.lat, own.lon) for own in towns]).T)
            is_sure = towns[0].population >= WELL_KNOWN
            yield points, SAME_AREA_KM, f"{regions.plain_title_of(towns[0])} (GeoNames)", is_sure
    country = regions.country_of(address.country)
    if address.country and not country:
        return
    states = regions.states_named(address.state, country) if address.state[:2].isalpha() else []
    extents = [regions.extent_of(state) for state in states]
    land = country or regions.country_of(address.state)
    if land and not (country and extents and all(map(len, extents))):
        extents.append(gazetteer.points_of(land))
    if any(map(len, extents)):
        title = f"any town of {address._replace(city='', postcode='')} (GeoNames)"
        yield np.concatenate(extents), OUTSIDE_KM, title, bool(country or address.city)


def _warn_against_rest(nodes: Nodes, spots: Floats, placed: Bools, unsure: Bools) -> None:
    is_site = np.arange(len(spots)) < nodes.site_count
    sites = spots[placed & is_site]
    customers = spots[placed & ~is_site]
    if unsure[placed].all() and _tables_disagree(sites, customers):
        nodes.sites.findings.warn(
            nodes.sites.place_of(int(np.argmax(placed)), "lat"),
            "sites.lat",
            "lat and lon look swapped in all of sites or all of customers: the sites lie around "
            f"{_centre(sites)} and the customers around {_centre(customers)}",
            "Exchange the two columns in the table that is wrong.",
        )
        return
    if placed.sum() < 3:
        return
    points = on_globe(*spots.T)
    bulk = bulk_of(points[placed])
    km = bulk.km_to(points)
    far = unsure & (km > max(FAR_KM, NEARER * float(np.median(km[placed]))))
    unless = "If the place is right, give its country."
    for slip, undone in _undone(spots):
        # A lost sign is harder to tell from a real place, so more is asked of it.
        fits = km > NEARER * bulk.km_to(undone) if slip is SWAPPED else bulk.is_near(undone)
        slipped = far & fits & (bulk.is_far(points) | (slip is SWAPPED))
        message = f"{slip.message}: far from the rest as given, but near if put right"
        _warn(nodes, slipped, Slip(slip.field, message, f"{slip.fix}. {unless}"))
        far &= ~slipped
    far &= ~is_site & (km > max(OVERSEAS_KM, NEARER * bulk.radius))  # plants often are overseas
    message = f"lat and lon put {{}} over {OVERSEAS_KM:,} km from the middle of the rest"
    _warn(nodes, far, Slip("lat", message, f"Check them. {unless}"))


def _centre(spots: Floats) -> str:
    lat, lon = np.median(spots, axis=0)
    return f"lat {lat:.1f}, lon {lon:.1f}"


def _tables_disagree(sites: Floats, customers: Floats) -> bool:
    if min(len(sites), len(customers)) < 2 or np.abs(sites[:, 1]).max() > 90:
        return False
    sites, customers = (own[:: -(-len(own) // MOST_COMPARED)] for own in (sites, customers))
    given, swapped = (
        km_apart(on_globe(*spots.T)[:, None], on_globe(*customers.T)).min(axis=1)
        for spots in (sites, sites[:, ::-1])
    )
    return bool(np.quantile(given, 0.25) > max(FAR_KM, NEARER * float(np.median(swapped))))
