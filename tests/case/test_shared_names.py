"""A site and a customer may share a name."""

import json
import re

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from case_hash import hash_of
from command_line import supplychain

from supplychain_cli import load_case, read_run
from supplychain_cli.errors import InputError

# Mill reaches both Renos. The depot can take only 30 of the 40, so both lanes are used.
TOWNS = {
    "sites": "[{name: Mill, kind: plant}, {name: Reno, kind: depot, capacity: 30}]",
    "customers": "[{name: Reno, demand: 40, penalty: 50}]",
    "lanes": "[{from: Mill, to: Reno, to_kind: Depot, cost: 1}, {from: Reno, to: Reno, cost: 2},"
    " {from: Mill, to: Reno, to_kind: customer, cost: 9}]",
}


def costs(case):
    ends = zip(case.lanes.origin, case.lanes.destination, case.lanes.cost.ravel(), strict=True)
    return {f"{case.node_names[a]}>{case.node_labels[b]}": cost for a, b, cost in ends}


@pytest.mark.parametrize(("site", "elsewhere"), ["  ", "\xa0\xa0", "\xa0 ", " \u2009"])
def test_a_matrix_keeps_its_diagonal(write, site, elsewhere):
    path = write(
        {"m.csv": "Cost,El_Paso,Elm\nEl_Paso,1,7\nElm,6,x\n".replace("_", elsewhere)},
        sites=f"name,kind\nEl{site}Paso,plant\nElm,depot\n",
        customers=f"name,demand\nEl{elsewhere}Paso,5\n",
        lanes="{file: m.csv, matrix: cost}",
    )
    assert costs(load_case(path).case) == {
        "El Paso>Elm": 7,
        "El Paso>El Paso (customer)": 1,
        "Elm>El Paso (customer)": 6,
    }


def test_a_lane_that_could_lead_to_either_is_refused(refused):
    lanes = "[{from: Mill, to: Reno, cost: 1}, {from: Reno, to: Reno, cost: 2}]"
    assert "Add to_kind, with depot or customer" in refused(**TOWNS | {"lanes": lanes})
    wrong = TOWNS["lanes"].replace("Depot", "plant")
    assert "'Reno' is not of the kind 'plant'" in refused(**TOWNS | {"lanes": wrong})


@pytest.mark.parametrize(
    ("key", "changed"),
    [
        ("lanes.Reno.Reno.cost", ["Reno>Reno (customer)"]),
        ("lanes.Mill.Reno (depot).cost", ["Mill>Reno (depot)"]),
        ("lanes.Reno (customer).cost", ["Mill>Reno (customer)", "Reno>Reno (customer)"]),
        ("lanes.Reno.customer.cost", ["Reno>Reno (customer)"]),
    ],
)
def test_a_change_reaches_one_of_them(write, key, changed):
    case = load_case(write(**TOWNS), sets={key: 77}).case
    assert [lane for lane, cost in costs(case).items() if cost == 77] == changed


@pytest.mark.parametrize(
    "change",
    [
        "lanes.Mill.Reno.cost=1",
        "lanes.Reno.cost=1",
        "rules=[{total: flow, to: Reno, max: 5}]",
        "disruptions=[{name: a, from: Mill, to: Reno, impact: 1, probability: 0.1}]",
    ],
)
def test_nothing_reaches_both_in_silence(write, change):
    with pytest.raises(InputError, match=r"'Reno \(depot\)' or 'Reno \(customer\)'"):
        load_case(write(**TOWNS), sets=[change])


def test_rules_and_disruptions_keep_them_apart_when_written_out(write, tmp_path):
    path = write(
        **TOWNS,
        rules="[{total: flow, to: Reno, to_kind: depot, max: 5},"
        " {total: flow, from: Reno, to: Reno, max: 6}]",
        disruptions="[{name: a, from: Mill, to: Reno, to_kind: customer, impact: 1,"
        " probability: 0.1}, {name: b, site: Reno, impact: 1, probability: 0.1}]",
    )
    case = load_case(path).case
    assert [rule.destinations for rule in case.rules] == [(1,), (2,)]
    assert [(d.lanes, d.impact.tolist()) for d in case.disruptions] == [
        ((1,), [0, 0]),
        ((), [0, 1]),
    ]
    supplychain("check", path, "--tables", tmp_path / "out")
    assert hash_of(tmp_path / "out") == hash_of(path)


def test_outputs_keep_them_apart(write, tmp_path):
    path, run = write(**TOWNS), tmp_path / "run"
    assert supplychain("solve", path, "--out", run).exit_code == 0
    assert read_run(run).values.tolist() == [[pytest.approx(30 * 3 + 10 * 9)]]
    flows = json.loads(supplychain("show", run, "--plan", 1, "--json").stdout)["flows"]
    assert {(f["from"], f["to"], f["to_kind"], round(f["flow"])) for f in flows} == {
        ("Mill", "Reno", "depot", 30),
        ("Mill", "Reno", "customer", 10),
        ("Reno", "Reno", "customer", 30),
    }
    assert "Mill -> Reno (depot)" in supplychain("show", run, "--plan", 1).stdout
    supplychain("export", path, "--out", tmp_path / "m.lp")
    assert len(set(re.findall(r"flow\(\S+\)", (tmp_path / "m.lp").read_text()))) == 3
    assert supplychain("verify", run).exit_code == 0
    table = pq.read_table(file := run / "plans/flows.parquet")
    swapped = pa.array(["customer", "depot", "customer"])
    pq.write_table(table.drop_columns("to_kind").append_column("to_kind", swapped), file)
    refused = supplychain("verify", run)
    assert refused.exit_code == 1
    assert "delivery 60 is above the demand 40" in refused.output
