"""A table as a planner writes it gives the case of the clean table, or an error with the fix."""

# ruff: noqa: E501 (each sample file reads best on one line)

import dataclasses
import random

import numpy as np
import pytest

from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InputError
from supplychain_cli.sheets import Sheet, write_workbook
from supplychain_cli.tables.values.numerals import read_numeral

CLEAN = {
    "sites": "name,kind,status,capacity\nMill,plant,open,inf\nHub,plant,optional,5000\n",
    "customers": "name,demand,min_service\nBern,1250,0.999\nGenf,30.5,1\n",
    "lanes": "from,to,cost\nMill,Bern,1.5\nMill,Genf,1200\nHub,Genf,3\n",
}
CUSTOMERS, LANES = CLEAN["customers"], CLEAN["lanes"]
MATRIX = ",Bern,Genf\nMill,1.5,1200\nHub,,3\n"


@pytest.fixture
def load(tmp_path):
    def load(table="sites", text=CLEAN["sites"], settings="", top="", **others):
        lines = ["objectives: [cost]", top]
        for name, content in (CLEAN | others | {table: text}).items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
            lines.append(f"{name}: {{file: {name}.csv, {settings * (name == table)}}}")
        (tmp_path / "case.yaml").write_text("\n".join(lines), encoding="utf-8")
        return load_case(tmp_path)

    return load


def customers(bern="1250", genf="30.5", share="0.999", header="name;demand;min_service"):
    return f"{header}\nBern;{bern};{share}\nGenf;{genf};1\n"


@pytest.mark.parametrize(
    ("table", "text", "settings"),
    [
        ("customers", customers(header="Customer Name; QTY (t/week) ;Min-Service"), ""),
        ("customers", customers(header="ID;demand_t;Service level"), ""),
        ("customers", customers(header="Wer;Was;min_service"), "columns: {wer: name, Was: demand}"),
        ("customers", customers(header="Wer;Was;min_service"), "columns: {name: Wer, demand: Was}"),
        ("customers", "name,demand,min_service,demnd\nBern,1250,.999,1\nGenf,30.5,1,", "ignore: demnd"),
        ("customers", ",name,demand,min_service\n0,Bern,1250,0.999\n1,Genf,30.5,1", ""),
        ("customers", "name,demand,min_service (%)\nBern,1250,99.9\nGenf,30.5,100", ""),
        ("customers", customers("1.250", "30,5", "0,999"), ""),
        ("customers", customers("1,250"), ""),
        ("customers", customers("1\u202f250", "30,50", "99,9 %"), ""),
        ("customers", customers("1'250.00", share="99.9%"), ""),
        ("customers", customers("١٬٢٥٠", "٣٠٫٥"), ""),
        ("customers", customers("1,25E+03", "30,5"), ""),
        ("customers", CUSTOMERS.replace("30.5,1", "30.5,n/a"), "empty: [n/a]"),
        ("customers", CUSTOMERS + "Total,1280.5,\n", ""),
        ("customers", "name,demand,min_service\n,t,%\nBern,1250,99.9\nGenf,30.5,100", ""),
        ("sites", "Plant,City,kind,status,capacity\nMill,A,plant,,\nHub,B,plant,optional,5000", ""),
        ("customers", CUSTOMERS + "Grand Total:,1300,\nchecked,,\n", ""),
        ("customers", CUSTOMERS + 'Total demand,"1,280.50",\n', ""),
        ("customers", CUSTOMERS + ",1280.5,\n", ""),
        ("customers", CUSTOMERS + "Network total,1280.5,0.99\n", ""),
        ("customers", CUSTOMERS + "Total all regions,1280.5,0.99\n", ""),
        ("customers", CUSTOMERS + "Overall Result,1280.5,\n", ""),
        ("customers", CUSTOMERS + "Tot.,1280.5,\n", ""),
        ("customers", CUSTOMERS + "Subtotal West,1280.5,\n", ""),
        ("customers", CUSTOMERS + "Total,1280.5,\nAverage,640.25,\n", ""),
        ("customers", "Area,name,demand,min_service\nN,Bern,1250,.999\nN Total,,1250,\nS,Genf,30.5,1", ""),
        ("customers", customers(header="Wer;demand;min_service"), "sep: ';', rename: {Wer: name}"),
        ("customers", CUSTOMERS + "Total,7,\n", "totals: drop"),
        ("customers", CUSTOMERS + "\nSource: made up,,\n* per week\n", ""),
        ("customers", CUSTOMERS.replace("Genf", "Subtotal,1250,\nGenf"), ""),
        ("customers", CUSTOMERS.replace("Genf", "name,demand,min_service\nGenf"), ""),
        ("sites", "Facility,Status,Capacity\nMill,OPEN,∞\nHub,Optional,5000", "values: {kind: plant}"),
        ("sites", "Site,Type,status,capacity\nMill,plant,,Unlimited\nHub,PLANT,optional,5e3", ""),
        ("lanes", "Origin;Destination;Rate\nMill;Bern;1,50 €\nMill;Genf;1.200 €\nHub;Genf;3,- EUR", ""),
        ("lanes", 'from,to,cost\nMill,Bern,$1.50\nMill,Genf,"$1,200"\nHub,Genf,USD 3', ""),
        ("lanes", LANES + "Total,,1204.5\n", ""),
        ("lanes", MATRIX, "matrix: cost"),
        ("lanes", "Rates\n\nvon/nach;Bern;Genf\nMill;1,5;1.200\nHub;-;3\n", "matrix: rate"),
        ("lanes", ",Mill,Hub\nBern,1.5,\nGenf,1200,3\n", "matrix: cost, transpose: yes"),
        ("lanes", ",Bern,Genf,Hub\nMill,1.5,1200,\nHub,,3,0\n", "matrix: cost"),
        ("lanes", ",Bern,Genf,Sum\nMill,1.5,1200,1201.5\nHub,,3,3\nSum,1.5,1203,1204.5", "matrix: cost"),
    ],
)  # fmt: skip
def test_it_reads_as_the_clean_table(load, table, text, settings):
    clean, messy = load().case, load(table, text, settings).case
    if "City" in text:  # it is kept for the map
        assert [address[0] for address in messy.drawing.addresses[:2]] == ["A", "B"]
        messy = dataclasses.replace(messy, drawing=None)
    np.testing.assert_equal(dataclasses.asdict(messy), dataclasses.asdict(clean))


@pytest.mark.parametrize(
    ("table", "text", "settings", "line", "says"),
    [
        ("customers", customers("1.250", "30", "1"), "", 2, "decimal: '.'"),
        ("customers", customers("1,250", "30", "1"), "", 2, "could be 1.25 or 1250"),
        ("customers", customers("12,5"), "", 3, "decimal comma that '12,5' has"),
        ("customers", customers(share="1"), "decimal: ','", 3, "'decimal' sets"),
        ("customers", customers("12,34,5"), "", 2, "not a number"),
        ("customers", customers("95%"), "", 2, "not a share"),
        ("customers", customers("(5)"), "", 2, "negative"),
        ("customers", customers("n/a"), "", 2, "set empty: ['n/a']"),
        ("customers", CUSTOMERS, "sep: ',', delimiter: ';'", 4, "unknown setting"),
        ("customers", customers("-"), "", 2, "not a number"),
        ("customers", customers(header="name;demand;min_service %"), "", 2, "could be 0.999%"),
        ("customers", customers(header="name;demand ('000);min_service"), "", 1, "units.quan"),
        ("customers", customers(header="name;demand;quantity"), "", 1, "twice"),
        ("customers", customers(header="name;Annual demand;min_service"), "", 1, "units.time"),
        ("customers", customers(header="who;demand;min_service"), "", 1, "columns: {HEADER: name}"),
        ("customers", CUSTOMERS + "Total,7,\n", "", 4, "totals: keep"),
        ("customers", CUSTOMERS + "Total East,1280.5,\n", "", 4, "totals: keep"),
        ("customers", "name,demand\n,thousand t\nBern,1\nGenf,2", "", 1, "units.quantity"),
        ("customers", "name;demand;lat;lon\nBern;1.250;46.9;7.4\nGenf;2;;", "", 2, "could be"),
        ("customers", CUSTOMERS + ",7,\n", "", 4, "leaves it out"),
        ("customers", CUSTOMERS, "shet: A", 4, "mean 'sheet'"),
        ("customers", CUSTOMERS, "columns: {Qty: demand}", 4, "no column 'Qty'"),
        ("customers", CUSTOMERS, "values: {demand: 1}", 4, "column for demand too"),
        ("customers", CUSTOMERS, "matrix: cost", 4, "only lanes"),
        ("lanes", LANES.replace("cost", "Distance (yd)"), "", 1, "no unit of distance"),
        ("lanes", LANES.replace("cost", "cost (k€)"), "", 1, "units.money"),
        ("lanes", LANES.replace("1.5", "$1.5").replace(",3", ",£3"), "", 4, "another currency"),
        ("lanes", MATRIX.replace(",3", ",tbd"), "matrix: cost", 3, "'tbd' is not a number"),
    ],
)
def test_a_doubt_is_an_error_at_its_cell(load, table, text, settings, line, says):
    with pytest.raises(InputError) as caught:
        load(table, text, settings)
    assert [fault.line for fault in caught.value.faults if says in str(fault)] == [line]


@pytest.mark.parametrize(
    ("text", "settings", "demand"),
    [
        ("name,demand\nBern,1.250\nGenf,2", "", 1.25),
        ("name;demand\nBern;1.250\nGenf;2", "decimal: '.'", 1.25),
        ("name;demand\nBern;1.250\nGenf;2", "decimal: ','", 1250),
        ("name;demand;price\nBern;1.250;0,5\nGenf;2;1", "", 1250),
        ("name;demand;lat;lon\nBern;1,250;46,948;7,447\nGenf;2;;", "", 1.25),
        ("name;demand\nBern;12,34,567\nGenf;2", "", 1234567),
    ],
)
def test_the_decimal_mark_comes_from_evidence_or_the_setting(load, text, settings, demand):
    assert load("customers", text, settings).case.customers.demand.flat[0] == demand


def test_any_grouped_number_reads_back():
    draw = random.Random(5)
    for _ in range(500):
        value = round(draw.uniform(-1, 1) * 10 ** draw.randint(0, 9), 3)
        group, mark = draw.choice([",.", ".,", " ,", "\u00a0,", "'."])
        text = f"{value:,.3f}".translate(str.maketrans(",.-", f"{group}{mark}−"))
        assert float(read_numeral(text).under(mark)) == value


@pytest.mark.parametrize(
    ("row", "lane", "settings"),
    [
        ("Total Energies,40,", "Mill,Customer,1\n", ""),
        ("Total Energies,1280.5,1", "Mill,customer,1\n", ""),
        ("Total,1280.5,", "Mill,Total,1\n", ""),
        ("Total,1280.5,", "Mill,customer,1\n", "totals: keep"),
    ],
)
def test_a_real_customer_stays(load, row, lane, settings):
    case = load("customers", CUSTOMERS + row, settings, lanes=LANES + lane).case
    assert case.customers.name == ("Bern", "Genf", row.split(",")[0])
    assert len(case.lanes.origin) == 4


def test_a_total_for_each_period_is_left_out(load):
    text = "name,period,demand\nBern,1,5\nBern,2,6\nGenf,1,1\nGenf,2,2\nTotal,1,6\nTotal,2,8\n"
    read = load("customers", text, top="periods: 2").case.customers
    assert read.name == ("Bern", "Genf")
    assert read.demand.sum() == 14


@pytest.mark.parametrize("name", ["Gesamtbedarf", "Total Energies"])
def test_a_sum_under_any_name_is_warned_of_and_can_be_dropped(load, name):
    text, lanes = f"{CUSTOMERS}Chur,20,1\n{name},1300.5,1\n", "from,to,cost\nplant,customer,1"
    loaded = load("customers", text, lanes=lanes)
    assert loaded.case.customers.name[-1] == name
    assert [w.line for w in loaded.warnings if "equals the sum" in str(w)] == [5]
    assert load("customers", text, "totals: drop", lanes=lanes).case.customers.name[-1] == "Chur"


@pytest.mark.parametrize("key", ["open", "sites"])
def test_the_baseline_may_be_a_mapping(load, key):
    assert load(top=f"baseline: {{{key}: [Hub]}}").case.baseline == (1,)


def test_what_is_left_out_is_said(load):
    loaded = load("customers", "Client,demand,Phone\nBern,1,7\nGenf,2,8\nTotal,3,\n")
    said = " ".join(map(str, loaded.warnings))
    assert "left out: 'Phone'" in said
    assert "row 4 left out as a total" in said
    assert loaded.sources[1].rows == 2
    assert "'Client' is name" in loaded.sources[1].how


def test_a_unit_per_km_picks_the_field(load):
    text = "from,to,Cost (€/km),Distance (km)\nplant,customer,2,10\n"
    assert load("lanes", text).case.lanes.cost_per_km.ravel().tolist() == [2] * 4


@pytest.mark.parametrize(("yes", "no"), [("x", ""), ("TRUE", "False"), ("Ja", "nein"), ("Y", "N")])
def test_flags(load, yes, no):
    text = f"name,demand,Single source\nBern,1,{yes}\nGenf,1,{no}\n"
    assert load("customers", text).case.customers.single_source.tolist() == [True, False]


DATED = "name,period,demand\nBern,%s,5\nGenf,,1\n"
PERIODS = "periods: [{name: 2027-01-01}, {name: 2027-02-01}%s]"


@pytest.mark.parametrize(
    "shown",
    ["01/02/2027", "2/1/27", "1.2.2027", "1 Feb 2027", "Feb-27", "46419", "2027-02-01 0:00"],
)
def test_a_period_shown_as_a_date_is_matched(load, shown):
    demand = load("customers", DATED % shown, top=PERIODS % "").case.customers.demand
    assert demand[:, 0, 0].tolist() == [0, 5]


def test_a_date_that_fits_two_periods_is_an_error(load):
    with pytest.raises(InputError) as caught:
        load("customers", DATED % "01/02/2027", top=PERIODS % ", {name: 2027-01-02}")
    assert "could be 2027-02-01 or 2027-01-02" in str(caught.value.faults[0])


@pytest.mark.parametrize("mark", "#!")
def test_a_sheet_is_named_after_either_mark(tmp_path, mark):
    sheets = [Sheet(name, ["name", "demand"], [["B", n]]) for n, name in enumerate("PQ", 1)]
    write_workbook(tmp_path / "book.xlsx", sheets)
    (tmp_path / "case.yaml").write_text(
        f"objectives: [cost]\nsites: [{{name: A}}]\ncustomers: book.xlsx{mark}Q\n"
        "lanes: [{from: A, to: B, cost: 1}]\n"
    )
    assert load_case(tmp_path).case.customers.demand.item() == 2


def test_values_under_two_names_of_one_field_are_warned_of(tmp_path):
    (tmp_path / "c.csv").write_text("name\nB\n")
    (tmp_path / "case.yaml").write_text(
        "objectives: [cost]\nsites: [{name: A}]\nlanes: [{from: A, to: B, cost: 1}]\n"
        "customers: {file: c.csv, values: {demand: 3, quantity: 5}}\n"
    )
    loaded = load_case(tmp_path)
    assert loaded.case.customers.demand.item() == 5
    assert any("only the value of 'quantity' is read" in w.message for w in loaded.warnings)
