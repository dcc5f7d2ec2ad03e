"""The figures of a case that a mend may move, and which way."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Lever:
    table: Literal["sites", "customers", "lanes", "limits"]
    field: str
    sign: int  # +1 raises the figure, -1 lowers it
    measure: Literal["rate", "amount", "share", "count"] = "rate"


LESS_DEMAND = Lever("customers", "demand", -1)
CAPACITY = Lever("sites", "capacity", +1)
MAX_RATE = Lever("sites", "max_rate", +1)
MAX_FLOW = Lever("lanes", "max_flow", +1)
STORAGE = Lever("sites", "storage", +1, "amount")
MIN_RATE = Lever("sites", "min_rate", -1)
MIN_FLOW = Lever("lanes", "min_flow", -1)
INITIAL_STOCK = Lever("sites", "initial_stock", -1, "amount")
MIN_SERVICE = Lever("customers", "min_service", -1, "share")
MORE_DEMAND = Lever("customers", "demand", +1)
SINGLE_SOURCE = Lever("customers", "single_source", -1, "count")
MAX_OPEN = Lever("limits", "max_open", +1, "count")
MIN_OPEN = Lever("limits", "min_open", -1, "count")
MAY_OPEN = Lever("sites", "status", +1, "count")
MAY_CLOSE = Lever("sites", "status", -1, "count")

# In the order in which they are tried and shown.
LEVERS = (
    *(CAPACITY, LESS_DEMAND, MAX_RATE, MAX_FLOW, STORAGE, MIN_RATE, MIN_FLOW, INITIAL_STOCK),
    *(SINGLE_SOURCE, MAX_OPEN, MIN_OPEN, MAY_OPEN, MAY_CLOSE, MIN_SERVICE, MORE_DEMAND),
)
