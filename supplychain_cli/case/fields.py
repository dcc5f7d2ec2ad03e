"""Every field of every table: what it accepts, its default, how it may vary, and its unit.

Reading, what-ifs, `--set`, the JSON Schema and the written-out tables all follow from this list.
A field reaches the `Case` if its class in `model/case.py` has an attribute of the same name.
Any other from `THIRD` on is in its table's `more`, where a case gives it.
A new field says in `since` which release brings it, so that it changes no case in format 1.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from supplychain_cli.case.aliases import (
    ALIASES,
    FALLBACKS,
    INCIDENTAL,
    LOOKALIKES,
    TOTAL_WORDS,
)
from supplychain_cli.model.case import CUSTOMER as CUSTOMER
from supplychain_cli.model.case import NO_SOURCE, TIMINGS
from supplychain_cli.tables.spec import Field, TableSpec
from supplychain_cli.tables.values.cells import BOUND, POSITIVE, SHARE, SIGNED, Range

DEFAULT_KIND = "site"
STATUSES = ("open", "optional", "closed")
NO_MODE = "none"  # where lanes are chosen by their mode, those without one
BESTS = ("low", "high")
TOTALS = ("flow", "intake", "stock")  # what a rule can bound, besides an objective
OVERS = ("state", "horizon")
SITE_STATUSES = (*STATUSES, "existing", "candidate")
AXES = ("product", "period", "scenario")

SECOND = (0, 2)
THIRD = (0, 3)

_VARYING = partial(Field, varies=AXES)
_UNIT_COST = _VARYING(unit="money/quantity")
_MIN_RATE = _VARYING(unit="quantity/time", unit_text="a quantity of each product per unit of time")
_MAX_RATE = replace(_MIN_RATE, accepts=BOUND, default=math.inf)
_ONE_OFF = partial(Field, varies=("period",), unit="money", unit_text="money paid once")
_REQUIRED_SHARE = Field(SHARE, math.nan)
_LOCATION = {
    "zone": Field("zone", -1),
    "lat": Field(Range(-90, 90), math.nan),
    "lon": Field(Range(-180, 180), math.nan),
    **dict.fromkeys(("x", "y"), Field(SIGNED, math.nan, unit="distance", since=SECOND)),
}
ADDRESS = ("city", "state", "country", "postcode")
_NEVER_LENIENT = ("capacity", "adds_lanes")
_BY_WEIGHT = partial(Field, since=SECOND, counted_by="products.weight")
_BY_USE = partial(Field, counted_by="sites.capacity_use")


def _table(name: str, keys: tuple[str, ...], fields: dict[str, Field], **more: Any) -> TableSpec:
    known = {"aliases": ALIASES, "fallbacks": FALLBACKS, "lookalikes": LOOKALIKES}
    known["incidental"] = INCIDENTAL
    more |= {key: by_table.get(name, {}) for key, by_table in known.items()}
    more |= {"total_words": TOTAL_WORDS, "matrix_table": "lanes"}
    spec = TableSpec(name, name.removesuffix("s"), keys, fields, **more)
    # Stored files often have unrelated columns that resemble a later field, such as Code or Weight.
    later = [column for column in spec.columns if spec.release(column) > spec.since]
    lenient = (*spec.lenient, *later, *spec.incidental.values())
    return replace(spec, lenient=tuple(name for name in lenient if name not in _NEVER_LENIENT))


def _per_mile(fields: dict[str, Field]) -> dict[str, Field]:
    """Each rate per km can be given per mile instead."""
    return {
        f"{name[:-2]}mile": replace(
            field, unit=f"{field.unit[:-2]}mile", since=max(field.since, SECOND)
        )
        for name, field in fields.items()
        if name.endswith("_per_km")
    }


_GROUPS = Field("names", since=THIRD)
_SITE_FIELDS = {
    "source": Field("flag", math.nan),
    "status": Field(SITE_STATUSES),
    "timing": Field(TIMINGS, since=SECOND),
    "products": Field("names", since=SECOND),
    **_LOCATION,
    "candidates": Field(Range(1, 1000), math.nan, since=SECOND),
    "investment": _ONE_OFF(by_size=True),
    "closing_cost": _ONE_OFF(SIGNED, since=SECOND),
    "fixed_cost": Field(varies=("period", "scenario"), unit="money/time", by_size=True),
    "fixed_emissions": Field(unit="emissions/time", by_size=True),
    "capacity": _BY_USE(BOUND, math.inf, ("period", "scenario"), "quantity/time", by_size=True),
    "capacity_use": Field(default=1, varies=("product",), since=SECOND),
    "max_expansion": _BY_USE(unit="quantity/time"),
    "expansion_cost": _BY_USE(
        unit="money/quantity/time", unit_text="money paid once per unit of capacity"
    ),
    "storage": Field(BOUND, unit="quantity", by_size=True, counted_by="products.volume"),
    "initial_stock": Field(
        varies=("product",), unit="quantity", unit_text="a quantity of each product"
    ),
    "holding_cost": _VARYING(unit="money/quantity/time"),
    "unit_cost": replace(_UNIT_COST, by_size=True),
    "emissions": _VARYING(unit="emissions/quantity", by_size=True),
    "min_rate": replace(_MIN_RATE, by_size=True),
    "max_rate": replace(_MAX_RATE, by_size=True),
    "jobs": Field(),
    "recovery_effort": Field(default=1),
    "flexibility_weight": Field(default=1),
    "groups": _GROUPS,
}
_CUSTOMER_FIELDS = {
    **_LOCATION,
    "demand": _VARYING(BOUND, unit="quantity/time"),
    "min_service": Field(SHARE, 1, ("product",)),
    "price": _UNIT_COST,
    "lost_sale_cost": _UNIT_COST,
    "penalty": _UNIT_COST,
    "single_source": Field("flag"),
    "current_source": Field("site", NO_SOURCE, ("product",), since=SECOND),
    "max_sources": Field(Range(1, unlimited=True), math.inf, since=SECOND),
    "min_sources": Field(since=THIRD),
    "target_distance": Field(BOUND, math.inf, unit="distance", since=SECOND),
    "target_time": Field(BOUND, math.inf, unit="transit", since=SECOND),
    "groups": _GROUPS,
}
_PER_TRIP = partial(Field, varies=("period", "scenario"))
_LANE_FIELDS = {
    "cost": _UNIT_COST,
    "handling_cost": _UNIT_COST,
    "emissions": _VARYING(unit="emissions/quantity"),
    "time": _VARYING(unit="transit"),
    "distance": Field(default=math.nan, unit="distance"),
    "circuity": Field(POSITIVE, 1),
    "cost_per_km": _VARYING(unit="money/quantity/km"),
    "emissions_per_km": _VARYING(unit="emissions/quantity/km"),
    "speed": _VARYING(Range(above_low=True, unlimited=True), math.inf, unit="distance/transit"),
    "max_distance": Field(BOUND, math.inf, unit="distance"),
    "min_flow": _MIN_RATE,
    "max_flow": _MAX_RATE,
    "capacity": _BY_WEIGHT(BOUND, math.inf, ("period", "scenario"), "quantity/time"),
    "min_weight": _BY_WEIGHT(varies=("period", "scenario"), unit="quantity/time"),
    "status": Field(STATUSES, since=SECOND),
    "fixed_cost": Field(unit="money/time", since=SECOND),
    "vehicle_capacity": _BY_WEIGHT(
        Range(above_low=True, unlimited=True), math.inf, unit="quantity/trip"
    ),
    "trip_cost": _PER_TRIP(unit="money/trip", since=SECOND),
    "trip_cost_per_km": _PER_TRIP(unit="money/trip/km", since=SECOND),
    "trip_emissions_per_km": _PER_TRIP(unit="emissions/trip/km", since=SECOND),
    "whole_trips": Field("flag", since=SECOND),
    "assignment_cost": Field(varies=("period", "scenario"), unit="money/time", since=THIRD),
}
_LANE_FIELDS |= _per_mile(_LANE_FIELDS)
_RULE_FIELDS = {
    **dict.fromkeys(("from", "to", "mode", "site", "product", "period", "each"), Field("names")),
    "min": Field(SIGNED, -math.inf),
    "max": Field(replace(SIGNED, unlimited=True), math.inf),
    "min_share": Field(SHARE),
    "max_share": Field(SHARE, 1),
    "over": Field(OVERS),
}
_MEASURE_FIELDS = {"best": Field(BESTS), "price": Field(SIGNED)}
_DISRUPTION_FIELDS = {
    "impact": _REQUIRED_SHARE,
    "probability": _REQUIRED_SHARE,
    "starts": Field("period"),
}
_ZONE_FIELDS = dict.fromkeys(("unemployment", "industry_share", "market_share"), Field(SHARE))

SITES = _table(
    "sites",
    ("name",),
    _SITE_FIELDS,
    labels=("kind", *ADDRESS),
    axes=("size", *AXES),
    unnamed_with="candidates",
    caseless=("kind",),
    text_since=dict.fromkeys(("size", *ADDRESS), SECOND),
)
CUSTOMERS = _table(
    "customers",
    ("name",),
    _CUSTOMER_FIELDS,
    labels=ADDRESS,
    axes=AXES,
    across_field="demand",
    text_since=dict.fromkeys(ADDRESS, SECOND),
)
LANES = _table(
    "lanes",
    ("from", "to"),
    _LANE_FIELDS,
    labels=("to_kind", "mode", "adds_lanes"),
    axes=AXES,
    text_since=dict.fromkeys(("to_kind", "mode", "adds_lanes"), SECOND),
)
DISRUPTIONS = _table(
    "disruptions",
    ("name",),
    _DISRUPTION_FIELDS,
    labels=("site", "from", "to", "to_kind", "mode"),
    text_since=dict.fromkeys(("from", "to", "to_kind", "mode"), SECOND),
)
MEASURES = _table("measures", ("name",), _MEASURE_FIELDS, labels=("unit",), since=SECOND)
RULES = _table("rules", ("total",), _RULE_FIELDS, labels=("name", "to_kind"), since=SECOND)
ZONES = _table("zones", ("name",), _ZONE_FIELDS)
PRODUCT_LIST = _table(
    "products",
    ("name",),
    dict.fromkeys(("weight", "volume"), Field(default=1)),
    since=SECOND,
    lenient=("weight", "volume"),
)
RECIPES = _table(
    "recipes",
    ("site", "product"),
    {"quantity": Field(POSITIVE, math.nan)},
    labels=("name", "uses", "yields"),
    since=SECOND,
)
TABLES = {spec.name: spec for spec in (SITES, CUSTOMERS, LANES, DISRUPTIONS, ZONES, RECIPES)}
TABLES |= {spec.name: spec for spec in (MEASURES, RULES)}
CHANGEABLE = TABLES | {PRODUCT_LIST.name: PRODUCT_LIST}  # field by field


def measure_fields(name: str) -> dict[str, dict[str, Field]]:
    """The fields that a measure brings, by table."""
    unit = f"measures.{name}"
    per_unit = _VARYING(SIGNED, unit=f"{unit}/quantity")
    per_km = {f"{name}_per_km": _VARYING(SIGNED, unit=f"{unit}/quantity/km")}
    return {
        "sites": {
            name: replace(per_unit, by_size=True),
            f"fixed_{name}": Field(SIGNED, unit=f"{unit}/time", by_size=True),
        },
        "lanes": {name: per_unit, **per_km, **_per_mile(per_km)},
        "customers": {name: per_unit},
    }
