"""Headers as the trades write them, each with its right value, in a case and in a draft."""

import re

import pytest

from supplychain_cli.case.load import load_case
from supplychain_cli.draft.drafting import draft_case

LB, MILE, TROY = 0.45359237e-3, 1.609344, 31.1034768e-6  # in t and km
SHORT, LONG = 2000 * LB, 2240 * LB
GALLON, IMPERIAL = 231 * 0.254**3, 4.54609  # in litres
BARREL, FOOT3 = 42 * GALLON, 3.048**3

# By the case's money and quantity: the factor to a year's amount, or to a rate per km.
PLAIN = {
    "USD t": {
        **{"net tonnes": 1, "metric tons": 1, "TONNES PER ANNUM": 1, "t/h": 8760, "mn t": 1e6},
        **{"MM lbs": 1e6 * LB, "klb": 1000 * LB, "lb.": LB, "short tons/day": 365 * SHORT},
        **{"$/tonne-km": 1, "$/t·km": 1, "$/100 lbs": 1 / (100 * LB), "$/t-nm": 1 / 1.852},
    },
    "USD l": {"hL": 100, "kL": 1000, "$/hl": 0.01},
    "USD TEU": {"TEU": 1, "$/TEU": 1, "$/TEU-km": 1},
    "USD tons": {"tons": 1, "$/ton": 1},
    "USD bbl": {"bbl/d": 365},
    "USD MT": {"MT": 1, "$/MT": 1},
    "USD bags": {"60 kg bags": 1},
}
NAMED = {
    "USD t": {
        **{"MMT": 1e6, "mmt": 1e6, "MMTPA": 1e6, "MTPA": 1e6, "Mtpa": 1e6, "MTPD": 365},
        **{"mtpd": 365, "MT": 1, "M.T.": 1, "M/T": 1, "kMT": 1000, "'000 MT": 1000, "DMT": 1},
        **{"Lakh MT": 1e5, "LMT": 1e5, "MT/month": 12, "tph": 8760, "TPM": 12, "tons": 1},
        **{"stpd": 365 * SHORT, "net tons": SHORT, "GROSS TONS": LONG, "imperial tons": LONG},
        **{"M lbs": 1e6 * LB, "Mlb": 1e6 * LB, "MMlbs": 1e6 * LB, "M tonnes": 1e6},
        **{"kilotonnes": 1000, "cwt": 100 * LB, "long cwt": 112 * LB, "x100": 100, "00s": 100},
        **{"60 kg bags": 0.06, "000 60-kg bags": 60, "480-lb bales": 480 * LB, "oz": LB / 16},
        **{"troy ounces": TROY, "oz t": TROY, "koz Au": 1000 * TROY, "Moz Au": 1e6 * TROY},
        **{"$/ton-mile": 1 / SHORT / MILE, "cents per ton mile": 0.01 / SHORT / MILE},
        **{"$/1000 ton-miles": 0.001 / SHORT / MILE, "$/net ton": 1 / SHORT, "$/MT": 1},
        **{"$/cwt": 0.01 / LB, "$/cwt-mile": 0.01 / LB / MILE, "$/25 kg bag": 40},
        **{"USc/lb": 0.01 / LB, "$/M lbs": 1e-6 / LB},
    },
    "USD l": {
        **{"ml": 0.001, "mL": 0.001, "cl": 0.01, "khl": 1e5, "KLPD": 365_000, "gal": GALLON},
        **{"US gal": GALLON, "USG": GALLON, "imperial gallons": IMPERIAL, "Imp. gal": IMPERIAL},
        **{"gallons, UK": IMPERIAL, "MMgal": 1e6 * GALLON, "MGY": 1e6 * GALLON},
        **{"fl oz": GALLON / 128, "fluid ounces": GALLON / 128, "oz": GALLON / 128},
        **{"bpd": 365 * BARREL, "kb/d": 365_000 * BARREL, "beer barrels": 31 * GALLON},
        **{"9L cases": 9, "9LE": 9, "750 ml bottles": 0.75, "0,75 l bottles": 0.75},
        **{"Mcf": 1000 * FOOT3, "MMscfd": 365e6 * FOOT3, "Mm³": 1e9, "cubic yards": 27 * FOOT3},
        **{"c/gal": 0.01 / GALLON},
    },
    "USD TEU": {"FEU": 2, "FEUs": 2, "kTEU": 1000, "40ft containers": 2, "$/FEU": 0.5},
    "USD bbl": {"bpd": 365, "Mbbl": 1000},
    "USD gallons": {"imperial gallons": IMPERIAL / GALLON, "l": 1 / GALLON},
    "USD tons": {"lbs": 1 / 2000, "kg": 0.001},
    "EUR t": {"dt": 0.1, "dt/Jahr": 0.1, "€/dt": 10, "€/ton-mile": 1 / MILE},
    "GBP l": {"gallons": IMPERIAL, "fl. oz": IMPERIAL / 160},
    "GBP t": {"cwt": 112 * LB},
}
LEFT = {
    "USD t": "Mt|dt|ml|fl oz|ST|NT|GT|Mg|quintals|bales|head|DWT|BOE|$|#|q|t/ha|$/RT|$/mtu",
    "USD l": "ML|MMbbl|pints|bcm|acre-feet",
    "CAD l": "fl oz",
    "USD TEU": "40' HC",
}


def rows(table):
    return [(units, unit, factor) for units in table for unit, factor in table[units].items()]


def is_rate(unit):
    return bool(re.match(r"([$€]|US)c?/|c/|cents", unit))


@pytest.fixture
def read(write):
    """The factor by which 600 is multiplied, and the warnings that quote its header."""

    def read_header(units, unit, settings="", value=600):
        money, quantity = units.split()
        keys = {"units": f"{{money: {money}, quantity: {quantity}, time: year}}"}
        keys["carbon_price"] = "0"  # so that the case is not one of the first release
        if is_rate(unit):
            text = f'from,to,"Cost ({unit})"\nsite,customer,{value}\n'
            keys["lanes"] = f"{{file: t.csv, values: {{distance: 1}}{settings}}}"
        else:
            text = f'name,"Demand ({unit})"\nKiln,{value}\n'
            keys["customers"] = f"{{file: t.csv{settings}}}"
        loaded = load_case(write({"t.csv": text}, **keys))
        lanes = loaded.case.lanes
        found = lanes.cost + lanes.cost_per_km if is_rate(unit) else loaded.case.customers.demand
        said = [str(fault) for fault in loaded.warnings if f"({unit})" in fault.message]
        return found.flat[0] / value, "\n".join(said)

    return read_header


@pytest.mark.parametrize(("units", "unit", "expected"), rows(PLAIN))
def test_a_plain_unit_is_converted_without_a_word(read, units, unit, expected):
    assert read(units, unit) == (pytest.approx(expected), "")


@pytest.mark.parametrize(("units", "unit", "expected"), rows(NAMED))
def test_shorthand_is_converted_and_named(read, units, unit, expected):
    factor, said = read(units, unit)
    assert factor == pytest.approx(expected)
    assert "scale" in said


@pytest.mark.parametrize(("units", "unit"), [(u, w) for u in LEFT for w in LEFT[u].split("|")])
def test_what_nothing_settles_is_left_and_named(read, units, unit):
    factor, said = read(units, unit)
    assert factor == 1
    assert "scale" in said


@pytest.mark.parametrize("unit", ["50 kg", "12 x 750 g", "dry tons"])
def test_a_word_or_number_beside_a_unit_is_named(read, unit):
    assert f"'{unit.split()[0]}'" in read("USD t", unit)[1]


@pytest.mark.parametrize("unit", ["MTPA", "Mt"])
def test_large_numbers_are_not_in_millions_of_tonnes(read, unit):
    factor, said = read("USD kg", unit, value=250_000)
    assert factor == 1000
    assert "too large for millions" in said


@pytest.mark.parametrize(
    ("units", "unit", "field", "meaning", "expected"),
    [
        ("USD t", "$/ton-mile", "cost_per_mile", "long ton", 1 / LONG / MILE),
        ("USD t", "M lbs/day", "demand", "1,000 lb", 365_000 * LB),
        ("USD t", "Mt/month", "demand", "million t", 12e6),
        ("USD l", "MMbbl", "demand", "1,000,000 oil barrel", 1e6 * BARREL),
    ],
)
def test_the_factor_of_a_meaning_settles_it(read, units, unit, field, meaning, expected):
    factor = re.search(rf"(\S+) for {meaning}[;.]", read(units, unit)[1])[1]
    assert read(units, unit, f", scale: {{{field}: {factor}}}") == (pytest.approx(expected), "")


def test_m_is_a_thousand_beside_mm(write):
    sites = "name,Capacity (MM lbs)\nAsh,2\n"
    customers = "name,Demand (M lbs)\nKiln,5\n"
    case = load_case(write(units="{quantity: lb}", sites=sites, customers=customers)).case
    assert (case.sites.capacity[0], case.customers.demand.flat[0]) == (2e6, 5000)


def test_the_case_s_own_word_keeps_one_meaning(write):
    sites = "name,Capacity (FEU)\nAsh,50\n"
    customers = "name,Demand (TEU)\nKiln,60\n"
    case = load_case(write(units="{quantity: containers}", sites=sites, customers=customers)).case
    assert (case.sites.capacity[0], case.customers.demand.flat[0]) == (100, 60)


def drafted(folder, demand, capacity, money="USD"):
    files = {
        "customers.csv": f'Customer,"{demand}"\nKiln,600\nMews,600\n',
        "depots.csv": f'Depot,"{capacity}",Fixed cost ({money}/year)\nAsh,600,5\nElm,600,5\n',
        "rates.csv": "From,To,Cost\nAsh,Kiln,1\nAsh,Mews,2\nElm,Kiln,2\nElm,Mews,1\n",
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    text = draft_case(folder, "study").text(folder)
    (folder / "case.yaml").write_text(text, encoding="utf-8")
    return " ".join(text.replace("#", "").split())


@pytest.mark.parametrize(
    ("units", "unit", "expected"), [row for row in rows(NAMED) if not is_rate(row[1])]
)
def test_a_draft_reads_it_alike(tmp_path, units, unit, expected):
    money, quantity = units.split()
    drafted(tmp_path, f"Demand ({quantity}/year)", f"Throughput ({unit})", money)
    assert load_case(tmp_path).case.sites.capacity[0] == pytest.approx(600 * expected)


@pytest.mark.parametrize(
    "unit", ["MMT", "MTPA", "MT", "FEU", "imperial gallons", "troy oz", "9L cases", "ML", "Mt"]
)
def test_a_draft_counts_demand_and_capacity_in_one_unit(tmp_path, unit):
    drafted(tmp_path, f"Sales {unit}", f"Capacity ({unit})")
    case = load_case(tmp_path).case
    assert case.sites.capacity[0] == case.customers.demand.flat[0]
    assert case.sites.capacity[0] == (6e8 if case.units["quantity"] == "t" else 600)


@pytest.mark.parametrize(
    ("header", "asked"),
    [
        ("Throughput (net tons)", "QUESTION: Is 0.90718474 right for 'Throughput (net tons)'"),
        ("Throughput BOE", "QUESTION: Is BOE in 'Throughput BOE' a unit?"),
        ("Throughput (Mt)", "1000000 for million t; 1 for t"),
    ],
)
def test_a_draft_asks_what_it_cannot_know(tmp_path, header, asked):
    assert asked in drafted(tmp_path, "Demand (t/year)", header)


def test_format_2_owes_nothing_to_an_earlier_reading(write, refused):
    keys = {"format": "2", "customers": "name,Demand (ml)\nKiln,500\nMews,0\n"}
    loaded = load_case(write(units="{quantity: l}", **keys))
    assert (loaded.case.customers.demand.flat[0], loaded.warnings) == (0.5, ())
    assert "is in ml" in refused(units="{quantity: t}", **keys)
