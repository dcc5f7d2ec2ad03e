"""Where a stored case's sites and customers are, for maps and exports."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.case.places.addresses import Address
from supplychain_cli.case.places.gazetteer import CREDIT
from supplychain_cli.case.places.together import Placed, read_together
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Of the sites and then the customers; NaN where not known."""

    lat: Floats
    lon: Floats
    credit: str | None  # owed wherever they are shown


def credit_of(case: Case) -> str | None:
    """What is owed wherever the case's own places or names are shown."""
    return CREDIT if case.drawing and case.drawing.from_gazetteer else None


def coordinates_of(case: Case) -> Coordinates:
    """An address that no lane needed is looked up now, and left out if it is in doubt."""
    lat = np.concatenate([case.sites.lat, case.customers.lat])
    lon = np.concatenate([case.sites.lon, case.customers.lon])
    drawing = case.drawing
    credit = credit_of(case)
    if drawing and np.isnan(drawing.x + drawing.y).any():
        addresses = {node: Address(*own) for node, own in enumerate(drawing.addresses) if own}
        for node, found in read_together(addresses, np.column_stack([lat, lon])).items():
            if isinstance(found, Placed) and not (found.km_astray or found.is_guess):
                lat[node] = found.town.lat
                lon[node] = found.town.lon
                credit = CREDIT
    return Coordinates(lat, lon, credit)
