"""Formats 1 and 2: which of a file's columns are read."""

from dataclasses import replace

import pytest

from supplychain_cli.case import fields
from supplychain_cli.case.load import load_case
from supplychain_cli.tables.spec import FIRST_RELEASE

ROWS = {
    "lanes": ("from,to,cost", "Ash,Kiln,2", "Elm,Mews,3"),
    "sites": ("name,unit_cost", "Ash,1", "Elm,2"),
    "customers": ("name,demand", "Kiln,40", "Mews,20"),
}


def with_columns(table, *added):
    return {table: "".join(f"{row},{more}\n" for row, more in zip(ROWS[table], added, strict=True))}


@pytest.mark.parametrize(
    ("table", "header", "cells"),
    [
        ("lanes", "Status", ("Contracted", "Spot")),
        ("lanes", "Whole trips", ("mostly", "no")),
        ("lanes", "Vehicle capacity", ("24 pallets", "#N/A")),
        ("lanes", "Truck capacity", ("24", "12")),
        ("lanes", "Fixed cost", ("100", "50")),
        ("lanes", "Trip cost", ("100", "50")),
        ("sites", "Timing", ("once", "once")),
        ("sites", "Closing cost", ("5", "7")),
        ("customers", "Max sources", ("0", "0")),
        ("customers", "Target time", ("next day", "24h")),
    ],
)
def test_a_column_that_the_first_release_left_out(write, refused, table, header, cells):
    keys = with_columns(table, header, *cells)
    (warning,) = load_case(write(**keys)).warnings
    assert f"the column '{header}' is left out" in warning.message
    assert f"{table}.csv" in refused(format="2", **keys)


def test_columns_that_fit_are_still_read(write):
    header = "Trip cost,Status,Vehicle capacity,Fixed cost"
    loaded = load_case(write(**with_columns("lanes", header, "9,Spot,3,1", "8,Spot,4,1")))
    assert loaded.case.lanes.vehicle_capacity.tolist() == [3, 4]
    assert loaded.case.lanes.trip_cost.ravel().tolist() == [9, 8]
    assert [warning.field for warning in loaded.warnings] == ["lanes.status", "lanes.fixed_cost"]


def test_other_faults_stay_errors(refused, warned):
    spot = with_columns("lanes", "Status", "Spot", "Spot")
    errors = refused(**spot, customers="[{name: Kiln, demand: lots}, {name: Mews}]")
    assert "lots" in errors
    assert "spot" not in errors
    mapped = "{file: t.csv, columns: {Status: status}}"
    assert "spot" in refused(files={"t.csv": spot["lanes"]}, lanes=mapped)
    assert "unknown column" in refused(**with_columns("lanes", "distnce", "1", "2"))
    # A case with a key that 0.1 lacked is held to today's checks, but for cells that do not fit.
    assert "'Status' is left out" in warned(carbon_price="0", **spot)
    trips = with_columns("lanes", "Trip cost", "1", "2")
    assert "no vehicle" in refused(carbon_price="0", **trips)
    aliased = "[{Customer: Kiln, qty: 1}, {Customer: Mews, qty: 1}]"
    assert "'Trip cost' is left out" in warned(customers=aliased, **trips)


@pytest.fixture
def later_price(monkeypatch):
    """As if a release after 0.2 had brought the customers' price."""
    price = replace(fields.CUSTOMERS.fields["price"], since=(0, 3))
    spec = replace(fields.CUSTOMERS, fields={**fields.CUSTOMERS.fields, "price": price})
    monkeypatch.setitem(fields.CHANGEABLE, "customers", spec)


@pytest.mark.parametrize("header", ["Price", "Selling price (EUR)"])
def test_a_later_field_is_read_in_format_1_only_on_request(write, later_price, header):
    text = with_columns("customers", header, "7", "8")["customers"]

    def read(customers="t.csv", **keys):
        loaded = load_case(write(files={"t.csv": text}, customers=customers, **keys))
        return loaded.case.customers.price.ravel().tolist(), "".join(map(str, loaded.warnings))

    for keys in ({}, {"format": "1"}):
        prices, said = read(**keys)
        assert prices == [0, 0]
        assert "write 'format: 2'" in said
        assert f"columns: {{'{header}': price}}" in said
    assert read(format="2") == ([7, 8], "")
    assert read(f"{{file: t.csv, columns: {{'{header}': price}}}}") == ([7, 8], "")
    assert read("{file: t.csv, values: {price: 5}}")[0] == [5, 5]
    assert read("[t.csv, {name: Kiln, price: 4}]")[0] == [4, 0]
    assert read(f"{{file: t.csv, ignore: ['{header}']}}") == ([0, 0], "")


def test_a_header_like_a_later_field_is_no_error_in_format_1(warned, refused, later_price):
    keys = with_columns("customers", "List price", "7", "8")
    assert "unknown column is left out" in warned(**keys)
    assert "unknown column" in refused(format="2", **keys)


def test_each_new_column_names_its_release():
    """The counts are those of the two releases, so a column without `since` changes them."""
    specs = fields.CHANGEABLE.values()
    releases = [spec.release(name) for spec in specs for name in spec.columns]
    assert (releases.count(FIRST_RELEASE), releases.count((0, 2))) == (65, 70)
