"""What release 0.1.0 read. It took most headers as they stood, and its cases must still open."""

import re

from supplychain_cli.tables.headers.units import MULTIPLE
from supplychain_cli.tables.source import FieldHeading
from supplychain_cli.tables.source_settings import SPELLINGS
from supplychain_cli.tables.yaml_tree import Block, Items, Tree

_SETTINGS = f"""file sheet encoding delimiter decimal header_row columns ignore empty values matrix
    transpose totals {" ".join(SPELLINGS)}"""
_PLACED = f"{_SETTINGS} name product period scenario zone lat lon"
# Under each top-level key, the keys of its rows and blocks. It refused any other.
KEYS = {
    "units": "money quantity time transit emissions",
    "sites": f"""{_PLACED} kind source status investment fixed_cost fixed_emissions capacity
        max_expansion expansion_cost storage initial_stock holding_cost unit_cost emissions
        min_rate max_rate jobs recovery_effort flexibility_weight""",
    "customers": f"{_PLACED} demand min_service price lost_sale_cost penalty single_source",
    "lanes": f"""{_SETTINGS} from to product period scenario cost handling_cost emissions time
        distance circuity cost_per_km emissions_per_km speed max_distance min_flow max_flow""",
    "products": "",
}
# These are not looked into.
OTHERS = """format name description objectives periods scenarios disruptions zones recovery limits
    baseline solver what_ifs"""
MILES = re.compile(r"\b(mi|miles?|nmi?|mph|meilen)\b", re.IGNORECASE)


def has_only_its_keys(tree: Block) -> bool:
    """A file's columns tell nothing, since it left out those that it did not know."""
    return all(
        _keys(part) <= set(KEYS[key].split()) if key in KEYS else key in OTHERS.split()
        for key, part in tree.items()
    )


def _keys(part: Tree) -> set[str]:
    rows = part if isinstance(part, Items) else [part]
    return {key for row in rows if isinstance(row, Block) for key in row}


def took_as_it_stood(heading: FieldHeading) -> bool:
    """It read no corner's unit, and refused a header in multiples or in another length than km."""
    unit = heading.unit
    is_refused = heading.field.unit == "distance" or MULTIPLE.search(unit) or MILES.search(unit)
    return heading.is_corner or not (heading.worded or is_refused)
