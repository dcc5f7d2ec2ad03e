"""What a valid case means."""

import math
from pathlib import Path

import numpy as np
import pytest

from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InputError

BASE = """\
objectives: [cost]
products: [A, B]
periods: [{name: winter, duration: 2}, {name: summer}]
scenarios:
  - {name: flat, probability: 0.6}
  - {name: boom, probability: 0.4, parent: flat, branches_at: summer}
sites:
  - {name: Mill, kind: plant, capacity: 100, lat: 0, lon: 0}
  - {name: St. Gallen, kind: depot, status: optional, capacity: 50, lat: 0, lon: 1}
  - {name: South, kind: depot, capacity: 60, lat: 0, lon: 2}
customers:
  - {name: Bern, period: summer, scenario: boom, product: A, demand: 9}
  - {name: Bern, demand: 5, lat: 0, lon: 3, penalty: 50}
  - {name: Bern, period: summer, demand: 7}
lanes:
  - {from: plant, to: depot, cost: 1}
  - {from: Mill, to: South, cost: 2}
  - {from: depot, to: customer, cost_per_km: 0.01, circuity: 1.5}
disruptions:
  - {name: flood, site: Mill, impact: 0.5, probability: 0.1, starts: summer}
  - {name: flood, site: South, impact: 1}
recovery: {available: 4}
limits: [{kind: depot, min_open: 1}]
what_ifs:
  growth:
    description: More demand
    customers.demand: x2
    sites: {South: {status: closed}}
"""
DEGREE_KM = 6371.0088 * math.pi / 180
DEPOT_LANES = "  - {from: depot, to: customer, cost_per_km: 0.01, circuity: 1.5}\n"


@pytest.fixture
def load(tmp_path):
    def load(old="", new="", files=(), **options):
        assert old in BASE
        (tmp_path / "case.yaml").write_text(BASE.replace(old, new, 1), encoding="utf-8")
        for name, data in dict(files).items():
            (tmp_path / name).write_bytes(data)
        return load_case(tmp_path / "case.yaml", **options)

    return load


def faults(load, *arguments, **options):
    with pytest.raises(InputError) as caught:
        load(*arguments, **options)
    assert all(fault.fix for fault in caught.value.faults)
    return caught.value.faults


def test_the_narrowest_row_wins_whatever_the_order(load):
    loaded = load()
    assert loaded.warnings == ()
    assert loaded.case.customers.demand[..., 0].tolist() == [[5, 5], [7, 7], [9, 7]]
    assert loaded.case.lanes.cost.tolist() == [[[1, 2, 0, 0]]]


def test_defaults_and_derived_values(load):
    case = load().case
    assert case.sites.source.tolist() == [True, False, False]
    assert case.lanes.distance == pytest.approx(np.array([1, 2, 3, 1.5]) * DEGREE_KM)
    assert case.customers.min_service.tolist() == [[1]]
    assert np.isinf(case.lanes.speed).all()
    assert (case.disruptions[0].starts, case.disruptions[0].impact.tolist()) == (1, [0.5, 0, 1])
    assert (case.limits[0].sites, case.limits[0].max_open) == ((1, 2), 2)


def test_max_distance_drops_the_longer_lane(load):
    lanes = load("circuity: 1.5", "circuity: 1.5, max_distance: 200").case.lanes
    assert list(zip(lanes.origin, lanes.destination, strict=True)) == [(0, 1), (0, 2), (2, 3)]


def test_a_lane_carries_only_where_a_row_applies(load):
    row = "  - {from: Mill, to: Bern, product: B, scenario: flat}\n"
    carries = load(DEPOT_LANES, DEPOT_LANES + row).case.lanes.carries
    assert carries[..., 2].tolist() == [[False, True], [False, True], [False, False]]
    assert carries[..., [0, 1, 3, 4]].all()


def test_a_table_mixes_rows_and_files_and_names_stay_text(load):
    csv = "\ufeffname,period,demand,lat,lon,penalty\r\n\r\n"
    csv += '"a, b",winter,1e3,1,1,99\r\n"a, b",summer,,1,1,99\r\n,,,,,\r\n'
    rows = "".join(
        f"  - {{name: {name}, demand: 010, lat: 1, lon: 1, penalty: 99}}\n"
        for name in ("NO", "007", "1:30")
    )
    new = f"customers:\n  - c.csv\n{rows}"
    customers = load("customers:\n", new, {"c.csv": csv.encode()}).case.customers
    assert customers.name == ("a, b", "NO", "007", "1:30", "Bern")
    assert customers.demand[:, 0, :2].tolist() == [[1000, 10], [0, 10], [0, 10]]


@pytest.mark.parametrize("name", ["seasonal", "disrupted", "mixed"])
def test_the_known_cases_load(name):
    case = load_case(Path(__file__).parents[1] / "data" / name).case
    assert len(case.stages) == 5


@pytest.mark.parametrize(
    ("old", "new", "line", "field", "says"),
    [
        ("capacity: 100", "capacity: -1", 8, "sites.capacity", "negative"),
        ("capacity: 100", "capacity: .nan", 8, "sites.capacity", "not a number"),
        ("capacity: 100", "capacity: NaN", 8, "sites.capacity", "not a number"),
        ("capacity: 100", "capacity: 1, max_expansion: inf", 8, "sites.max_expansion", "finite"),
        ("capacity: 100", "capacity: 1, capacity: 2", 8, "capacity", "twice"),
        ("capacity: 50", "capacty: 50", 9, "sites.capacty", "Did you mean 'capacity'"),
        ("capacity: 50", "max_expansion: 5", 9, "sites.max_expansion", "no capacity"),
        ("capacity: 100, ", "", 20, "disruptions.impact", "no capacity"),
        ("optional", "optinal", 9, "sites.status", "Did you mean 'optional'"),
        ("to: South", "to: Suoth", 17, "lanes.to", "Did you mean 'South'"),
        ("from: Mill", "from: Bern", 17, "lanes.from", "cannot leave"),
        ("Mill, to: South", "plant, to: depot", 17, "lanes.cost", "case.yaml:16"),
        ("from: Mill, to: South", "from: South, to: South", 17, "lanes.to", "ends where it starts"),
        ("period: summer, demand: 7", "demand: 5", 14, "customers.demand", "case.yaml:13"),
        ("demand: 7", "lat: 4", 14, "customers.lat", "one for each customer"),
        ("period: summer, scenario", "period: winter, scenario", 12, "customers.period", "shares"),
        ("product: A", "product: a", 12, "customers.product", "Did you mean 'A'"),
        (", lat: 0, lon: 3", "", 18, "lanes.cost_per_km", "Give Bern a lat and lon"),
        (", penalty: 50", "", 12, "customers.penalty", "neither penalty nor"),
        ("sites:\n", "sites:\n  - {name: Mil, unit_cost: 3}\n", 8, "sites.name", "'Mill'"),
        ("probability: 0.6", "probability: 0.5", 4, "scenarios.probability", "sum to 0.9"),
        ("parent: flat", "parent: boom", 6, "scenarios.parent", "itself"),
        (", branches_at: summer", "", 6, "scenarios.branches_at", "both"),
        (", probability: 0.1", "", 20, "disruptions.probability", "no probability"),
        ("impact: 1", "impact: 100", 21, "disruptions.impact", "from 0 to 1"),
        ("[cost]", "[costs]", 1, "objectives", "Did you mean 'cost'"),
        ("[A, B]", "[A, A]", 2, "products", "twice"),
        ("recovery:", "recovry:", 22, "recovry", "Did you mean 'recovery'"),
        ("available: 4", "max_added: unlimited", 22, "recovery.max_added", "finite"),
        ("recovery: {available: 4}", "solver: {population: 2.5}", 22, "solver.population", "whole"),
        ("kind: depot, min", "kind: depots, min", 23, "limits.kind", "Did you mean 'depot'"),
        ("customers.demand", "customers.demnd", 27, "customers.demnd", "Did you mean 'demand'"),
        ("  growth:", "\tgrowth:", 25, "", "tabs"),
        ("recovery: {available: 4}", "recovery: &a [*a]", 22, "", "inside itself"),
    ],
)
def test_an_error_names_its_place_and_fix(load, old, new, line, field, says):
    fault = faults(load, old, new)[0]
    assert (Path(fault.file).name, fault.line, fault.field) == ("case.yaml", line, field)
    assert says in str(fault)


@pytest.mark.parametrize(
    ("data", "line", "says"),
    [
        (b"name,demand\nX,1\nY,1,250\n", 3, "3 cells"),
        (b'name,demand\n"X\nX",1\nY,"1,250"\n', 4, "could be 1.25 or 1250"),
        (b'name,demand\n"X,1\nY,2\n', 2, "quote"),
        (b"name,demnd\nX,1\n", 1, "Did you mean 'demand'"),
        (b"name,demand,demand\nX,1,2\n", 1, "twice"),
        (b"name,demand\n,1\n", 2, "leaves it out"),
    ],
)
def test_a_doubtful_csv_is_refused(load, data, line, says):
    found = faults(load, "customers:\n", "customers:\n  - c.csv\n", {"c.csv": data})
    assert [(Path(f.file).name, f.line) for f in found if says in str(f)] == [("c.csv", line)]


def test_every_fault_is_listed_at_once(load):
    new = "  - {from: depot, to: Brn, cost: x}\nsolver: {sed: 1}\n"
    found = faults(load, DEPOT_LANES, new, sets=["sites.Nowhere.capacity=1"])
    fields = {"lanes.to", "lanes.cost", "solver.sed", "sites.Nowhere.capacity"}
    assert {fault.field for fault in found} == fields


def test_like_faults_are_counted_after_twenty(load):
    data = b"name,demand\n" + b"Bern,x\n" * 500
    found = faults(load, "customers:\n", "customers:\n  - c.csv\n", {"c.csv": data})
    assert "480 more" in " ".join(map(str, found))
    assert len(found) < 50


@pytest.mark.parametrize(
    ("sets", "says"),
    [
        (["objectives=cost,flow_time"], "flow_time is the same for every plan"),
        (["objectives=profit_rate", "sites.St. Gallen.investment=5"], "leaves investment out"),
        (["sites.South.investment=5"], "never charged for South"),
        (["sites.depot.initial_stock=5"], "free with opening St. Gallen."),
        (["sites.Mill.unit_cost@period:winter=5"], "such as period summer"),
        (["customers.min_service=0.5"], "one share is promised"),
        (["sites.Mill.source=no"], "no lane leads into Mill"),
        (["customers.penalty=3.6"], "below the cost of serving Bern"),  # 2 + 1.5 × 1.112
    ],
)
def test_a_misleading_case_gets_one_warning(load, sets, says):
    (warning,) = load(sets=sets).warnings
    assert says in str(warning)


@pytest.mark.parametrize(("name", "says"), [("BERN", "differ only in"), ("Total", "a customer")])
def test_a_doubtful_name_is_warned_of(load, name, says):
    row = f"customers:\n  - {{name: {name}, demand: 5, lat: 0, lon: 3, penalty: 50}}\n"
    row += f"  - {{name: {name}, product: A, demand: 6}}\n"
    (warning,) = load("customers:\n", row).warnings
    assert says in str(warning)


def test_no_warning_where_the_penalty_just_covers_serving(load):
    assert load(sets=["customers.penalty=3.7"]).warnings == ()


def test_investment_against_one_unit_of_time_is_warned_of(tmp_path):
    (tmp_path / "case.yaml").write_text(
        "objectives: cost\nsites: [{name: A, status: optional, investment: 9}]\n"
        "customers: [{name: B, demand: 1}]\nlanes: [{from: A, to: B, cost: 1}]"
    )
    assert "single unit of time" in str(load_case(tmp_path).warnings[0])
    assert load_case(tmp_path, sets=["periods=12"]).warnings == ()


def test_given_objectives_decide_the_objective_dependent_errors(load):
    case = load(", penalty: 50", "", objectives=["systemic_impact"]).case
    assert case.objectives == ("systemic_impact",)


def test_a_what_if_scales_every_row_and_comes_before_set(load):
    loaded = load(what_ifs=["growth"], sets=["customers.Bern.demand@product:B@period:winter=1"])
    assert loaded.case.customers.demand[..., 0].tolist() == [[10, 1], [14, 14], [18, 14]]
    assert loaded.case.sites.closed.tolist() == [False, False, True]
    assert loaded.what_ifs == {"growth": "More demand"}


@pytest.mark.parametrize(
    ("change", "read", "expected"),
    [
        ("customers.Bern.demand=3", lambda c: np.unique(c.customers.demand), [3]),
        ("sites.St. Gallen.capacity=unlimited", lambda c: c.sites.capacity, [100, math.inf, 60]),
        ("sites.depot.status=closed", lambda c: c.sites.closed, [0, 1, 1]),
        ("sites.recovery_effort=x3", lambda c: c.sites.recovery_effort, [3, 3, 3]),
        ("lanes.plant.depot.cost=7", lambda c: c.lanes.cost, [7, 7, 0, 0]),
        ("lanes.Mill.St. Gallen.cost=x5", lambda c: c.lanes.cost, [5, 2, 0, 0]),
        ('lanes."St. Gallen".time=1', lambda c: c.lanes.time, [1, 0, 1, 0]),
        ("lanes.distance=x2", lambda c: c.lanes.distance / DEGREE_KM, [2, 4, 6, 3]),
        ("disruptions.probability=x2", lambda c: c.disruptions[0].probability, [0.2]),
        ("disruptions.flood.South.impact=0.3", lambda c: c.disruptions[0].impact, [0.5, 0, 0.3]),
        ("disruptions=[]", lambda c: len(c.disruptions), [0]),
        ("recovery.available=x1.5", lambda c: c.recovery.available, [6]),
        ("solver.population=30", lambda c: c.solver["population"], [30]),
        ("periods.duration=x2", lambda c: [p.duration for p in c.periods], [4, 2]),
        ("limits.depot.max_open=1", lambda c: c.limits[0].max_open, [1]),
    ],
)
def test_one_line_makes_a_change(load, change, read, expected):
    assert np.ravel(read(load(sets=[change]).case)).astype(float) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ("sites.Sout.capacity=1", "Did you mean 'South'"),
        ("sites.South.capacty=1", "Did you mean 'capacity'"),
        ("sites.South.capacity=-1", "negative"),
        ("sites.South.storage@period:winter=1", "cannot vary by period"),
        ("sites.South.kind=plant", "cannot be changed"),
        ("lanes.Mill.Bern.cost=1", "no lane matches"),
        ("lanes.Mill.Brn.cost=1", "Did you mean 'Bern'"),
        ("customers.price=x2", "has a value to scale"),
        ("customers.min_service=x2", "after scaling"),
        ("disruptions.probability=x11", "after scaling"),
        ("zones.unemployment=0.1", "no zone matches"),
        ("solver.populaton=3", "Did you mean 'population'"),
        ("recovery.available=-3", "negative"),
        ("site.capacity=1", "Did you mean 'sites'"),
        ("objectives=[cost", "not valid YAML"),
        ("demand", "KEY=VALUE"),
    ],
)
def test_a_bad_change_is_an_error(load, change, says):
    (fault,) = faults(load, sets=[change])
    assert fault.file == "--set"
    assert says in str(fault)


def test_an_unknown_what_if_is_an_error(load):
    assert "Did you mean 'growth'" in str(faults(load, what_ifs=["grow"])[0])
