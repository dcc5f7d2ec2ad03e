"""Other names under which files give each table's columns."""


def _names(**fields: str) -> dict[str, str]:
    return {alias: f.rstrip("_") for f, aliases in fields.items() for alias in aliases.split()}


def _labels(nouns: str) -> str:
    return " ".join(f"{noun} {noun}_name" for noun in nouns.split())


def _codes(nouns: str) -> str:
    ends = ("id", "code", "no", "number")
    return " ".join(f"{noun}_{end}" for noun in nouns.split() for end in ends)


_SITE = "site facility plant factory warehouse depot dc supplier"
_CUSTOMER = "customer client"
_AXES = _names(
    product="product_name sku item commodity", period="time_period", scenario="scenario_name"
)
_PLACE = _names(lat="latitude breitengrad latitud", lon="longitude lng long längengrad longitud")
_EMISSIONS = "co2 co2e emission co2_emissions"
_WEAK_AXES = _names(product=f"{_codes('product item')} material", period="month week season")

ALIASES = {
    "sites": _AXES
    | _PLACE
    | _names(
        name=_labels("site facility"),
        kind="site_type facility_type site_kind tier echelon",
        source="is_source",
        status="site_status",
        investment="capex opening_cost investment_cost",
        fixed_cost="fixed_costs fixed_operating_cost fixkosten",
        capacity="max_capacity throughput_capacity max_throughput kapazität",
        storage="storage_capacity",
        initial_stock="initial_inventory opening_stock",
        holding_cost="inventory_holding_cost carrying_cost",
        unit_cost="variable_cost cost_per_unit production_cost",
        emissions=_EMISSIONS,
    ),
    "customers": _AXES
    | _PLACE
    | _names(
        name=f"{_labels(_CUSTOMER)} kunde",
        demand="quantity qty demand_quantity demand_qty bedarf nachfrage menge",
        min_service="service_level min_service_level minimum_service",
        price="unit_price selling_price sales_price",
        lost_sale_cost="lost_sales_cost",
        single_source="single_sourcing single_sourced",
        current_source="current_dc current_site current_depot current_warehouse current_facility "
        "served_from served_by supplied_from",
    ),
    "lanes": _AXES
    | _names(
        from_=f"{_labels('origin source')} from_site from_name ship_from von",
        to=f"{_labels('destination')} dest to_site to_name ship_to nach",
        cost="rate unit_cost cost_per_unit freight_rate freight_cost transport_cost "
        "transportation_cost shipping_cost kosten",
        emissions=_EMISSIONS,
        time="transit_time lead_time travel_time",
        distance="km dist kilometres kilometers entfernung",
        cost_per_km="rate_per_km",
        emissions_per_km="co2_per_km",
        min_flow="minimum_flow",
        max_flow="maximum_flow",
    ),
    "disruptions": _names(
        name=_labels("disruption event"),
        site="site_name facility facility_name",
        probability="prob likelihood",
        starts="start start_period",
    ),
    "zones": _names(name=_labels("zone region"), unemployment="unemployment_rate"),
    "products": _names(name=_labels("product"), weight="unit_weight", volume="unit_volume"),
    "recipes": _names(
        site="site_name facility plant",
        product="product_name",
        name=_labels("recipe"),
        uses="ingredient component",
        yields="by_product byproduct",
        quantity="qty quantity_per",
    ),
}

# These often mean something else, so each counts only where no other column gives its field.
FALLBACKS = {
    "products": _names(
        name=f"{_labels('sku item commodity material')} {_codes('product item')} products id code"
    ),
    "sites": _WEAK_AXES
    | _names(name=f"{_labels(_SITE)} {_codes(_SITE)} id code location city", kind="type"),
    "customers": _WEAK_AXES
    | _names(
        name=f"{_codes(_CUSTOMER)} id code location city store market destination",
        demand="volume forecast",
    ),
    "lanes": _WEAK_AXES
    | _names(
        from_=f"{_SITE} {_codes('origin from source')}",
        to=f"{_labels(_CUSTOMER)} {_codes('destination to customer')} target",
        cost="freight tariff price",
    ),
}

# These stand for the product only in a case whose products they name, or are to name.
PRODUCT_GROUPS = (
    *("product_family", "product_group", "product_line", "product_category", "product_type"),
    *("family", "item_group", "material_group", "produktgruppe", "warengruppe", "produkt"),
    *("artikel", "famille", "produit", "familia", "producto", "produto", "prodotto"),
)

# Files have columns of these names for other purposes too, so none of them is ever an error.
_WHERE = _names(
    x="x x_coord x_coordinate coord_x easting",
    y="y y_coord y_coordinate coord_y northing",
    city="city city_name town ort stadt ville ciudad cidade città",
    state="state state_code state_name province state_province state_per_province bundesland",
    country="country country_code country_name land pays país paese",
    postcode="postcode postal_code zip zip_code zip5 zip_per_postal_code",
)
INCIDENTAL = {"sites": _WHERE | _names(candidates="candidates"), "customers": _WHERE}

# These are not the field, but so like it that an unknown column of this name is an error.
LOOKALIKES = {
    "sites": _names(unit_cost="cost costs", capacity="cap supply throughput"),
    "lanes": _names(distance="miles mileage"),
}

# Other tools' words for a status. Each counts where the table has no status of that name.
STATUS_WORDS = _names(
    open="include included existing",
    optional="consider potential candidate",
    closed="exclude excluded",
)

# Words that can stand beside "total" in the name of a totals row, as in "Total demand".
TOTAL_WORDS = "sites customers lanes disruptions zones demand capacity regions markets network"


def other_words(field: str, options: tuple[str, ...]) -> dict[str, str]:
    words = STATUS_WORDS if field == "status" else {}
    return {word: meant for word, meant in words.items() if word not in options}
