"""A unit in a header is converted to the case's own, or else it is refused or warned of."""

import re

import pytest
from small_cases import UNITS, matrix, rates, with_header

from supplychain_cli.case.load import load_case

MILE, POUND = 1.609344, 0.45359237
ON_A_ROAD = {"distance": 1, "vehicle_capacity": 1}
RECENT = {"carbon_price": "0"}  # a key that the first release did not have


@pytest.fixture
def factor(write):
    """What the 600 under a header is multiplied by, on its way into the case."""

    def read(table, header, field, units=UNITS, settings="", **keys):
        keys |= with_header(table, header, "")
        if table == "lanes":
            values = {name: value for name, value in ON_A_ROAD.items() if name != field}
            settings += f", values: {values}"
        keys[table] = f"{{file: t.csv{settings}}}"
        case = load_case(write(units=units, **keys)).case
        return getattr(getattr(case, table), field).flat[0] / 600

    return read


@pytest.mark.parametrize(
    ("table", "header", "field", "expected"),
    [
        ("customers", "Demand (t/year)", "demand", 1 / 12),
        ("customers", "Demand (t p.a.)", "demand", 1 / 12),
        ("customers", "Annual demand", "demand", 1 / 12),
        ("customers", "Annual volume (kg)", "demand", 1 / 12_000),
        ("customers", "Demand per week", "demand", 52 / 12),
        ("customers", "Demand t/day", "demand", 365 / 12),
        ("customers", "Demand (t/quarter)", "demand", 1 / 3),
        ("customers", "Demand (12 months)", "demand", 1 / 12),
        ("customers", "Demand (lbs)", "demand", POUND / 1000),
        ("customers", "Demand (short tons)", "demand", 2 * POUND),
        ("customers", "Demand ('000)", "demand", 1000),
        ("customers", "Demand (000s) (kg)", "demand", 1),
        ("customers", "Demand (x1000 t)", "demand", 1000),
        ("customers", "Demand (10³ t)", "demand", 1000),
        ("customers", "Demand (ktpa)", "demand", 1000 / 12),
        ("customers", "Jahresbedarf in Tsd. t", "demand", 1000 / 12),
        ("customers", "Demand (tonnes par an)", "demand", 1 / 12),
        ("customers", "Demand (miles de toneladas/año)", "demand", 1000 / 12),
        ("customers", "Demand (semi-annual)", "demand", 1 / 6),
        ("customers", "Demand (t yr⁻¹)", "demand", 1 / 12),
        ("customers", "Demand (万吨/年)", "demand", 10_000 / 12),
        ("customers", "AnnualDemand", "demand", 1 / 12),
        ("customers", "Price (c/kg)", "price", 10),
        ("customers", "Price (ct/kg)", "price", 10),
        ("customers", "Target distance (mi)", "target_distance", MILE),
        ("sites", "Fixed cost (k€/yr)", "fixed_cost", 1000 / 12),
        ("sites", "Fixkosten (T€ pro Jahr)", "fixed_cost", 1000 / 12),
        ("sites", "Annual Fixed Cost", "fixed_cost", 1 / 12),
        ("sites", "Fixed cost €m", "fixed_cost", 1e6),
        ("sites", "Investment (Mio. EUR)", "investment", 1e6),
        ("sites", "Storage (kg)", "storage", 1 / 1000),
        ("sites", "Holding cost (EUR/kg/year)", "holding_cost", 1000 / 12),
        ("sites", "Expansion cost (EUR per t/year)", "expansion_cost", 12),
        ("sites", "Fixed emissions (t CO2e/year)", "fixed_emissions", 1000 / 12),
        ("lanes", "Rate [EUR/kg]", "cost", 1000),
        ("lanes", "Cost (EUR/50kg)", "cost", 20),
        ("lanes", "Cost (EUR per 1.000 kg)", "cost", 1),
        ("lanes", "Rate €/cwt", "cost", 10 / POUND),
        ("lanes", "CO2 (g/t)", "emissions", 1 / 1000),
        ("lanes", "CO2 (g/tkm)", "emissions_per_km", 1 / 1000),
        ("lanes", "Cost (EUR/t/100 km)", "cost_per_km", 1 / 100),
        ("lanes", "Cost (EUR per t-mile)", "cost_per_km", 1 / MILE),
        ("lanes", "Trip cost (EUR/mile)", "trip_cost_per_km", 1 / MILE),
        ("lanes", "Vehicle capacity (kg/truck)", "vehicle_capacity", 1 / 1000),
        ("lanes", "Transit time (hours)", "time", 1 / 24),
        ("sites", "Capacity (t/day, 250 days)", "capacity", 365 / 12),
        ("lanes", "Travel time (s)", "time", 1 / 86_400),
        ("lanes", "Time (h/t)", "time", 1 / 24),
        ("lanes", "Lead time (weeks)", "time", 7),
        ("lanes", "Speed (mph)", "speed", 24 * MILE),
        ("lanes", "Miles", "distance", MILE),
        ("lanes", "Distance (m)", "distance", 1 / 1000),
        *(
            ("customers", f"Demand ({words})", "demand", 1)
            for words in ("base case", "base year", "year 1", "zone G", "2027/28", "Mill", "D")
        ),
    ],
)
def test_a_header_s_unit_is_converted(factor, table, header, field, expected):
    assert factor(table, header, field) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("units", "table", "header", "field", "expected"),
    [
        ("{money: kEUR}", "sites", "Fixed cost (EUR)", "fixed_cost", 1 / 1000),
        ("{money: kEUR}", "sites", "Fixed cost (000s)", "fixed_cost", 1),
        ("{money: kEUR}", "sites", "Fixed cost", "fixed_cost", 1),
        ("{quantity: kt}", "lanes", "Cost (EUR/t)", "cost", 1000),
        ("{quantity: kt}", "lanes", "Cost (EUR/unit)", "cost", 1),
        ("{quantity: widgets}", "customers", "Demand (000 widgets)", "demand", 1000),
        ("{time: 4 weeks}", "customers", "Annual demand", "demand", 1 / 13),
        ("{time: week}", "customers", "Daily demand", "demand", 7),
        ("{time: Monat}", "customers", "Demand (t/year)", "demand", 1 / 12),
        ("{time: half year}", "customers", "Demand (t/month)", "demand", 6),
        ("{time: 4-week period}", "customers", "Demand (t/month)", "demand", 1),
        ("{time: period}", "customers", "Demand (t/year)", "demand", 1),
        ("{distance: mi}", "lanes", "km", "distance", 1 / MILE),
        ("{distance: miles}", "lanes", "Miles", "distance", 1),
        ("{distance: mi}", "lanes", "Cost (EUR/t/km)", "cost_per_km", 1),
    ],
)
def test_the_case_s_own_unit_decides(factor, units, table, header, field, expected):
    assert factor(table, header, field, units) == pytest.approx(expected, rel=1e-12)


def test_a_lane_s_load_is_in_the_unit_of_the_products_weight(factor):
    header, units = "Vehicle capacity (t)", "{quantity: pallets}"
    in_kg = "name,Weight (kg)\nRice,800\n"
    assert factor("lanes", header, "vehicle_capacity", units, products=in_kg) == 1000
    bare = "[{name: Rice, weight: 0.8}]"
    assert factor("lanes", header, "vehicle_capacity", units, products=bare) == 1


def test_a_measure_is_converted_to_its_own_unit(write):
    sites = "name,Water (l/kg),Fixed water (m3/year),Labour (hours/kg)\nAsh,3,24,2\n"
    measures = "[{name: water, unit: m3}, {name: labour, unit: hours}]"
    loaded = load_case(write(units=UNITS, sites=sites, measures=measures))
    water, labour = loaded.case.measures
    assert (water.site.flat[0], water.fixed.flat[0], labour.site.flat[0]) == (3, 2, 2000)
    assert not loaded.warnings


def test_a_capacity_in_hours_needs_a_capacity_use(warned):
    assert "is in hour" in warned(units=UNITS, sites="name,Capacity (hours)\nAsh,600\n")
    used = "name,Capacity (hours/month),capacity_use\nAsh,600,2\n"
    assert warned(units=UNITS, sites=used) == ""


def test_a_mapped_header_stands_and_its_hint_converts_it(factor, warned):
    header = "Sales (kg/year)"
    mapped = f", columns: {{{header}: demand}}"
    assert factor("customers", header, "demand", settings=mapped) == 1
    scale = re.search(
        r"scale: {.*?}", warned(units=UNITS, **with_header("customers", header, "demand"))
    )
    scaled = factor("customers", header, "demand", settings=f"{mapped}, {scale[0]}")
    assert scaled == pytest.approx(1 / 12_000)


def test_a_scaled_field_is_neither_converted_nor_warned_of(write):
    text = "from,to,Cost ($/truck)\nsite,customer,600\n"
    loaded = load_case(write(units=UNITS, **rates(text, scale={"cost": "1/24"})))
    assert (loaded.case.lanes.cost == 25).all()
    assert not loaded.warnings


def test_only_a_file_s_own_rows_are_converted_and_the_factor_is_told(write):
    files = {"a.csv": "name,Demand (kt/year)\nKiln,3\nKiln,-0.6\n"}
    customers = "[{name: Mews, demand: 7}, {file: a.csv, sum: demand}, {name: Yard, demand: 9}]"
    loaded = load_case(write(files, units=UNITS, customers=customers))
    assert loaded.case.customers.demand.ravel() == pytest.approx([7, 200, 9])
    told = "; ".join(loaded.sources[0].tally.phrases())
    assert "demand times 1,000/12 to be in t per month" in told
    assert "demand 200 in all" in told


def test_a_column_that_names_its_field_plainly_still_wins(write):
    customers = "name,Volume,Annual demand\nKiln,5,600\n"
    assert load_case(write(units=UNITS, customers=customers)).case.customers.demand.flat[0] == 5


@pytest.mark.parametrize(
    ("table", "header", "said"),
    [
        (
            "lanes",
            "Freight cost (€/truck)",
            "per truck, but units.quantity is t.*vehicle_cap.*scale",
        ),
        ("lanes", "Cost (per pallet)", "is per pallet"),
        ("lanes", "Cost (USD/t)", "is in USD, but units.money is EUR"),
        ("lanes", "Cost (EUR/hour)", "is per hour, but cost is money per unit of quantity"),
        ("lanes", "Cost (EUR/truck/km)", "trip_cost_per_km"),
        ("lanes", "Handling cost (EUR/km)", "is per km"),
        ("lanes", "Distance (min)", "no unit of distance"),
        ("customers", "Demand (kPallets)", "is in 1,000 pallet"),
        ("customers", "Demand (M)", "two ways"),
        ("sites", "Fixed cost (mil EUR)", "two ways"),
        ("customers", "Demand (miles)", "is in mile"),
        ("customers", f"Demand ({'bn ' * 60})", "not understood"),
        ("customers", "Demand (plant 1000)", "not understood"),
        ("customers", "Demand (t/working day)", "is per working day"),
        ("sites", "Capacity (sq ft)", "is in ft2"),
        ("sites", "Fixed cost (EUR/t)", "is per t, but fixed_cost is"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(refused, table, header, said):
    assert re.search(said, refused(units=UNITS, **RECENT, **with_header(table, header, "")))


def test_a_ton_beside_pounds_may_be_short(refused):
    customers = "name,Demand (tons)\nKiln,4\n"
    assert "scale" in refused(units="{quantity: lb}", customers=customers, **RECENT)


@pytest.mark.parametrize(
    ("table", "header", "field", "said"),
    [
        ("lanes", "Cost (EUR/skid)", "", "is per skid"),
        ("lanes", "Cost per load", "cost", "is per truck"),
        ("lanes", "FTL rate", "cost", "is per truck"),
        ("lanes", "Cost per km", "cost", "is per km, but cost is"),
        ("lanes", "Miles", "distance", "distances are in km"),
        ("customers", "Demand (Mt)", "", "two ways"),
        ("customers", "Demand (units)", "", "is in unit"),
        ("customers", "Demand (t/season)", "", "is per season"),
        ("customers", "Demand (t/production day)", "", "two ways"),
        ("sites", "Fixed cost (EUR, 5 years)", "", "two ways"),
        ("sites", "Fixed cost ($)", "", "currencies differ"),
        ("customers", "Annual tonnes", "demand", "is per year"),
        ("customers", "Weekly pallets", "demand", "is in pallet"),
        ("customers", "Sales in thousands", "demand", "scale: {demand: 1000}"),
        ("sites", "Investment (EUR/year)", "", "paid once"),
        ("sites", "Rent in USD", "fixed_cost", "units.money"),
    ],
)
def test_a_header_in_doubt_is_warned_of(warned, table, header, field, said):
    assert said in warned(units=UNITS, **with_header(table, header, field))


@pytest.mark.parametrize(
    ("table", "header", "field"),
    [
        ("lanes", "Freight cost (€/t)", ""),
        ("lanes", "Cost (EUR per metric tonne)", ""),
        ("lanes", "Cost per unit", ""),
        ("lanes", "Truck rate", "cost"),
        ("lanes", "Rail cost 2027/28", "cost"),
        ("customers", "Demand (tonnes/month)", ""),
        ("customers", "Monthly tonnes", "demand"),
        ("customers", "Week 12", "demand"),
        ("customers", "Demand (forecast)", ""),
        ("customers", "Demand (base case)", ""),
        ("sites", "Capacity (t per period)", ""),
        ("sites", "Fixed cost (€/Monat)", ""),
        ("sites", "CO2 (kg/t)", ""),
        ("sites", "Holding cost (EUR/t/month)", ""),
    ],
)
def test_a_header_whose_unit_agrees(warned, table, header, field):
    assert warned(units=UNITS, **with_header(table, header, field)) == ""


def test_a_rate_per_km_alone_may_be_for_the_vehicle(warned):
    text = "from,to,distance,{}\nsite,customer,50,2\n"
    assert "trip_cost_per_km" in warned(units=UNITS, **rates(text.format("Cost (EUR/km)")))
    assert warned(units=UNITS, **rates(text.format("Cost (EUR/t/km)"))) == ""
    mapped = rates(text.format("Cost (EUR/km)"), columns={"Cost (EUR/km)": "cost_per_km"})
    assert warned(units=UNITS, **mapped) == ""


def test_a_bare_header_beside_a_converted_one(warned):
    sites = "name,Capacity (t/year),{}\nAsh,6000,5\n"
    assert "but not 'Fixed cost'" in warned(units=UNITS, sites=sites.format("Fixed cost"))
    assert warned(units=UNITS, sites=sites.format("Unit cost")) == ""


@pytest.mark.parametrize(
    ("title", "header", "said"),
    [
        ("Annual demand", "demand", "scale: {demand: 1/12}"),
        ("All figures in thousands", "Demand (t)", "scale: {demand: 1000}"),
        ("Sales in kg per week", "demand", "is in kg"),
        ("Shipped pallets by month", "demand", "is in pallet"),
        ("Annual plan", "Demand (t/month)", ""),
        *((title, "demand", "") for title in ("Exported 12/18/2026", "Base case; mars 2027")),
        *((title, "demand", "") for title in ("Top 100 customers", "Demand by year", "Plant 1000")),
    ],
)
def test_a_unit_in_a_title(warned, title, header, said):
    text = warned(units=UNITS, customers=f"{title},\nname,{header}\nKiln,4\n")
    assert said in text
    assert bool(text) == bool(said)


@pytest.mark.parametrize(
    ("corner", "field", "expected"),
    [
        ("Miles", "distance", MILE),
        ("Distance (m)", "distance", 1 / 1000),
        ("Cost (000s)", "cost", 1000),
        ("Hours", "time", 1 / 24),
        *((corner, "cost", 1) for corner in ("", "From/To", "Plant / DC", "EUR/t", "Fr/To")),
        *((corner, "cost", 1) for corner in ("Rate from/to", "Cost: origin/destination")),
        ("km", "distance", 1),
        ("Transit days", "time", 1),
    ],
)
def test_the_corner_of_a_matrix_is_converted(write, corner, field, expected):
    loaded = load_case(write(units=UNITS, **matrix(corner, field)))
    assert getattr(loaded.case.lanes, field).flat[0] == pytest.approx(9 * expected)
    assert not loaded.warnings


def test_a_corner_that_disagrees(refused, warned):
    for corner in ("€/truck", "Rates (per 40ft container)"):
        assert "trip_cost" in refused(units=UNITS, **RECENT, **matrix(corner, "cost"))
    assert "cost_per_km" in refused(units=UNITS, **RECENT, **matrix("EUR/km", "cost"))
    assert "is in km, but cost is" in warned(units=UNITS, **matrix("km", "cost"))
    assert "is in minute" in warned(units=UNITS, **matrix("Minutes", "distance"))


def test_units_without_a_declaration_are_held_against_each_other(warned):
    tonnes = "name,Demand (t/week)\nKiln,4\n"
    assert "'Demand (t/week)' at" in warned(
        customers=tonnes, sites="name,Capacity (t/year)\nAsh,9\n"
    )
    yearly = "name,Capacity (t/year)\nAsh,9\n"
    assert "has week" in warned(units="{time: period}", customers=tonnes, sites=yearly)
    assert "is per kg" in warned(customers=tonnes, **with_header("lanes", "Cost ($/kg)", ""))
    per_truck = with_header("lanes", "Cost ($/truck)", "")
    assert "scale" in warned(**per_truck)
    assert warned(customers="name,Demand (trucks)\nKiln,4\n", **per_truck) == ""
    assert warned(units="{quantity: truckloads}", **per_truck) == ""


@pytest.mark.parametrize(
    "row", ["-,kg/year,-", "[-],[kg/year],[-]", "n/a,kg/year,", ",kg/year,n/a"]
)
def test_a_row_of_units_may_hold_dashes(write, row):
    customers = f"name,demand,price\n{row}\nKiln,3000,1\nMews,500,1\n"
    loaded = load_case(write(units="{quantity: t, time: year}", customers=customers))
    assert loaded.case.customers.demand.ravel() == pytest.approx([3, 0.5])
    assert ["but not 'price'," in each.message for each in loaded.warnings] == [True]


def test_a_row_of_units_counts_under_a_mapped_header(warned):
    text = "from,to,Tariff,time\n,,EUR/pallet,days\nAsh,Kiln,5,1\nElm,Mews,4,1\n"
    assert "is per pallet" in warned(units=UNITS, **rates(text, columns={"Tariff": "cost"}))
