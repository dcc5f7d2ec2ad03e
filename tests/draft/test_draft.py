"""Cases that are drafted from a planner's own files."""

import random

import numpy as np
import planners_files as files
import pytest
import yaml
from command_line import supplychain
from planners_files import AMERICAN, FRENCH, GERMAN, SPANISH, csv_folder, workbook

from supplychain_cli.case.load import load_case
from supplychain_cli.draft.drafting import draft_case
from supplychain_cli.errors import InputError

SITES = {"sites": [["Site", "Capacity (t/month)"], ["Ash", 90]]}
DEMAND = {"demand": [["Customer", "Demand (t/month)"], ["Kiln", 40], ["Mews", 20]]}
RATES = {"rates": [["From", "To", "Rate (€/t)"], ["Ash", "Kiln", 2], ["Ash", "Mews", 3]]}


@pytest.fixture
def draft(tmp_path):
    """Writes the sheets and their draft. Gives its text, and a function that loads it."""

    def drafted(sheets, write=workbook):
        source = write(tmp_path / ("book.xlsx" if write is workbook else "tables"), sheets)
        text = draft_case(source, "study").text(tmp_path)

        def load(old="", new=""):
            (tmp_path / "case.yaml").write_text(text.replace(old, new), encoding="utf-8")
            return load_case(tmp_path).case

        return " ".join(text.replace("#", "").split()), load

    return drafted


def figures(case, size=1):
    """All that the network's cost depends on, by name. `size` is a tonne in the case's unit."""
    sites, lanes, names = case.sites, case.lanes, case.node_names
    found = {}
    for at, name in enumerate(sites.name):
        found[name, "capacity"] = sites.capacity[..., at].max() / size
        found[name, "fixed"] = sites.fixed_cost[..., at].max()
        found[name, "unit"] = sites.unit_cost[..., at].max() * size
        found[name, "optional"] = float(sites.optional[at])
    for at, name in enumerate(case.customers.name):
        for period, demand in enumerate(case.customers.demand[:, 0, at]):
            found[name, period, case.periods[period].duration] = demand / size
    for at, cost in enumerate((lanes.cost + lanes.handling_cost).ravel()):
        found[names[lanes.origin[at]], names[lanes.destination[at]]] = cost * size
    return found


@pytest.mark.parametrize(
    ("sheets", "write", "size"),
    [
        (GERMAN, workbook, 1),
        (GERMAN, csv_folder, 1),
        (FRENCH, csv_folder, 1000),
        (SPANISH, workbook, 1),
        (AMERICAN, workbook, 1),
    ],
)
def test_each_habit_gives_the_same_network(draft, case_from, sheets, write, size):
    _, load = draft(sheets, write)
    assert figures(load(), size) == pytest.approx(figures(case_from(files.CASE)))


def test_a_rate_per_truck_waits_for_the_truck_s_size(draft):
    rates = [["From", "To", "Cost ($/truck)"], ["Ash", "Kiln", 600], ["Ash", "Mews", 900]]
    text, load = draft(SITES | DEMAND | {"rates": rates})
    assert "QUESTION: The rates are for a whole vehicle" in text
    with pytest.raises(InputError, match="FILL IN"):
        load()
    lanes = load("FILL IN", "24").lanes
    assert (lanes.trip_cost / lanes.vehicle_capacity).ravel().tolist() == [25, 37.5]


def test_missing_rates_are_asked_for_and_places_looked_up(draft):
    sites = [["Depot", "Town"], ["Ash", "Ulm"]]
    demand = [["Customer", "Town", "Demand"], ["Kiln", "Gera", 4], ["Mews", "Ulm", 2]]
    towns = [["Town", "Latitude", "Longitude"], ["Ulm", 48, 10], ["Gera", 49, 10]]
    text, load = draft({"a": sites, "b": demand, "c": towns})
    assert "No sheet has lanes from any site" in text
    assert load("FILL IN", "1").lanes.distance == pytest.approx([111.2, 0], abs=0.1)


@pytest.mark.parametrize(
    ("rows", "demand", "said"),
    [
        ([["In thousands"], ["Customer", "Demand"], ["Kiln", 4], ["Mews", 2]], [4e3, 2e3], "GUESS"),
        ([["Kunde", "Absatz"], [None, "t/Woche"], ["Kiln", 3], ["Mews", 6]], [3, 6], "time: week"),
        ([["Kiln", "north", 40], ["Mews", "south", 20]], [40, 20], "Is column C the demand?"),
        (
            [["Client", "Sales 2026", "Sales 2027"], ["Kiln", 1, 2], ["Mews", 3, 4]],
            [1, 3, 2, 4],
            "time: year",
        ),
        (
            [
                ["Jahr", "Monat", "Kunde", "Menge"],
                *([2026, month, name, month] for month in (2, 1) for name in ("Kiln", "Mews")),
                [2027, 1, "Kiln", 9],
            ],
            [1, 1, 2, 2],
            "QUESTION: Is 2026 the year to plan for?",
        ),
        (
            [
                ["Shipment", "Ship date", "Origin", "Customer", "Tonnes", "Freight paid"],
                ["S1", "2027-01-04", "Ash", "Kiln", 4, 90],
                ["S2", "2027-01-09", "Ash", "Kiln", 5, 95],
                ["S3", "2027-01-09", "Ash", "Mews", 2, 70],
            ],
            [9, 2],
            "sum: demand",
        ),
        (
            [["Client", "Basis", "Qty"], *([c, b, 1] for c in ("Kiln", "Mews") for b in "PQ")],
            [2, 2],
            "QUESTION: Do all rows count, whatever their 'Basis' (P, Q)?",
        ),
        (
            [["Client", "Qty", "UoM"], ["Kiln", 4, "t"], ["Mews", 900, "kg"]],
            [4, 900],
            "QUESTION: Are the rows in different units?",
        ),
        (
            [["Client", "Demand", "Peak"], ["Kiln", 4, 5], ["Mews", 2, 9]],
            [4, 2],
            "QUESTION: Does 'Peak' matter?",
        ),
    ],
)
def test_shapes_of_demand(draft, rows, demand, said):
    text, load = draft(SITES | RATES | {"Sheet3": rows})
    assert said in text
    assert load().customers.demand.ravel().tolist() == demand


def test_a_textbook_s_tableau(draft):
    rows = [["Cost per unit", "Kiln", "Mews", "Supply"], ["Ash", 4, 6, 50], ["Elm", 5, 3, 30]]
    case = draft({"Sheet1": [*rows, ["Demand", 40, 20]]})[1]()
    assert case.sites.capacity.ravel().tolist() == [50, 30]
    assert case.customers.demand.ravel().tolist() == [40, 20]
    assert case.lanes.cost.ravel().tolist() == [4, 6, 5, 3]


def test_a_sheet_of_rates_for_each_product(draft):
    demand = [["Cliente", "Prodotto", "Domanda"], ["Kiln", "olio", 1], ["Kiln", "pasta", 2]]
    rates = {f"Noli {p}": [[None, "Kiln"], ["Ash", n]] for p, n in (("olio", 7), ("pasta", 9))}
    assert draft(SITES | rates | {"Foglio1": demand})[1]().lanes.cost.ravel().tolist() == [7, 9]


def test_a_second_sheet_of_demand_is_not_added(draft):
    text, load = draft(SITES | RATES | DEMAND | {"forecast": DEMAND["demand"]})
    assert "QUESTION: Which demand holds?" in text
    assert load().customers.demand.sum() == 60


def test_a_figure_with_its_unit_in_the_cell_is_not_passed_over(draft):
    text, load = draft(DEMAND | RATES | {"Werke": [["Werk", "Durchsatz"], ["Ash", "50 t"]]})
    assert "check refuses" in text
    with pytest.raises(InputError, match="50 t"):
        load()


def test_any_header_stays_text(draft):
    odd = ["a: b\n# c", "{x}, [y]", 'say "no"', "null", "\x1b[2J\u2028\U000f0000"]
    rows = [[*DEMAND["demand"][0], *odd], ["Kiln", 40, *[1] * 5], ["Mews", 20, *[2] * 5]]
    _, load = draft(SITES | RATES | {"demand": rows})
    assert np.ravel(load().customers.demand).tolist() == [40, 20]


def test_the_command_leaves_the_files_alone_and_overwrites_nothing(tmp_path):
    book, folder = workbook(tmp_path / "book.xlsx", GERMAN), tmp_path / "a" / "study"
    before = book.read_bytes()
    result = supplychain("new", folder, "--from", book)
    assert "Lanes from sheet 'Nachlauf'" in result.stdout
    assert load_case(folder).case.customers.demand.sum() == 195.5
    assert "exists already" in supplychain("new", folder, "--from", book).stderr
    assert book.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "said"),
    [("absent", "no such file"), ("empty", "no table here"), ("cut.xlsx", "cannot read")],
)
def test_nothing_to_draft_from(tmp_path, name, said):
    (tmp_path / "empty").mkdir()
    (tmp_path / "cut.xlsx").write_bytes(b"PK\x03\x04")
    result = supplychain("new", tmp_path / "study", "--from", tmp_path / name)
    assert (result.exit_code, said in result.stderr) == (2, True)
    assert not (tmp_path / "study").exists()


def damaged(sheets, rng):
    """Loses sheets, rows and columns, and swaps cells and headers about."""
    cells = [cell for rows in sheets.values() for row in rows for cell in row]
    found = {}
    for name, rows in sheets.items():
        gone = rng.randrange(12)
        kept = [row[:gone] + row[gone + 1 :] for row in rows if rng.random() < 0.9]
        if rng.random() < 0.85:
            found[name] = [
                [rng.choice(cells) if rng.random() < 0.06 else c for c in r] for r in kept
            ]
    return found


@pytest.mark.parametrize("seed", range(20))
def test_damaged_files_still_give_a_draft(tmp_path, seed):
    rng = random.Random(seed)
    sheets = damaged(rng.choice([GERMAN, FRENCH, SPANISH, AMERICAN]), rng) | SITES
    draft = draft_case(workbook(tmp_path / "book.xlsx", sheets), "study")
    text = draft.text(tmp_path)
    assert all(yaml.safe_load(text)[table] for table in ("sites", "customers", "lanes"))
    assert draft.loads or "QUESTION" in text


@pytest.mark.parametrize(
    "headers", [("Q3 FY27", "Q4 FY27", "Q1 FY28"), ("Jan 4", "Jan 11", "Jan 18")]
)
def test_columns_of_fiscal_quarters_or_of_days_are_periods(draft, headers):
    demand = {"demand": [["Customer", *headers], ["Kiln", 4, 5, 7], ["Mews", 1, 2, 4]]}
    text, load = draft(SITES | demand | RATES)
    assert "format: 2" in text
    assert tuple(period.name for period in load().periods) == headers
