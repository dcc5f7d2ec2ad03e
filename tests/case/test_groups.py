"""A group stands wherever a kind does."""

import pytest

from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InputError

CASE = """
objectives: [service]
sites:
  - {name: Mill, kind: plant, groups: [West]}
  - {name: Ash, kind: depot, groups: [West], capacity: 10}
  - {name: Elm, kind: depot, groups: [East, Coast], capacity: 10}
customers:
  - {name: Kiln, groups: [West, Trade], demand: 10}
  - {name: Mews, groups: East, demand: 20}
  - {name: Quay, groups: East, demand: 9}
  - {name: Quay, groups: Coast}
lanes:
  - {from: plant, to: depot, cost: 1}
  - {from: depot, to: customer, cost: 9}
"""
STORES = "Store,Country,Channel,Demand\nKiln,CH,Trade,10\nMews,DE,,20\nQuay,CH,Web; Trade,9\n"


@pytest.fixture
def load(tmp_path):
    def loaded(more="", *sets, text=CASE):
        (tmp_path / "stores.csv").write_text(STORES)
        (tmp_path / "case.yaml").write_text(text + more)
        return load_case(tmp_path, sets=sets).case

    return loaded


def costs(case):
    lanes, names = case.lanes, case.node_names
    ends = zip(lanes.origin, lanes.destination, lanes.cost[0, 0], strict=True)
    return {f"{names[start]}>{names[end]}": cost for start, end, cost in ends}


def members(case):
    return {own.name: [case.node_names[node] for node in own.nodes] for own in case.groups}


def test_a_group_is_between_a_kind_and_a_name(load):
    rows = "  - {from: depot, to: East (customer), cost: 5}\n  - {from: depot, to: Quay, cost: 3}"
    found = costs(load(rows))
    assert [found[f"Ash>{name}"] for name in ("Kiln", "Mews", "Quay")] == [9, 5, 3]


def test_to_kind_narrows_a_group(load):
    row = "  - {from: West, to: West, cost: 2%s}"
    found = costs(load(row % ", to_kind: customer"))
    assert (found["Mill>Ash"], found["Mill>Kiln"], found["Ash>Kiln"]) == (1, 2, 2)


def test_limits_rules_disruptions_and_the_baseline_take_groups(load):
    case = load("""
limits: [{kind: West, max_open: 2}]
baseline: [Coast]
rules: [{total: flow, from: West, to: East, to_kind: customer, max: 5}]
disruptions:
  - {name: storm, site: depot, impact: 0.1, probability: 0.1}
  - {name: storm, site: Coast, impact: 0.5}
""")
    assert case.limits[0].sites == (0, 1)
    assert case.baseline == (2,)
    assert (case.rules[0].origins, case.rules[0].destinations) == ((0, 1), (4, 5))
    assert case.disruptions[0].impact.tolist() == [0, 0.1, 0.5]


def test_changes_name_groups_and_change_them(load):
    sets = ("customers.East.demand=x2", "sites.Coast.capacity=7", "lanes.East.Coast.cost=4")
    case = load("", *sets, "customers.Mews.groups=[West]")
    assert case.customers.demand.ravel().tolist() == [10, 20, 18]
    assert case.sites.capacity.tolist()[1:] == [10, 7]
    assert [lane for lane, cost in costs(case).items() if cost == 4] == ["Elm>Quay"]


def test_several_columns_can_be_mapped_to_groups(load):
    stores = "customers={file: stores.csv, columns: {Country: groups, Channel: groups}}"
    listed = CASE[CASE.index("customers:") : CASE.index("lanes:")]
    found = members(load(text=CASE.replace(listed, stores.replace("=", ": ") + "\n")))
    assert (found["CH"], found["DE"]) == (["Kiln", "Quay"], ["Mews"])
    assert (found["Trade"], found["Web"]) == (["Kiln", "Quay"], ["Quay"])


def test_a_matrix_of_zones_keeps_its_diagonal(load, tmp_path):
    (tmp_path / "zones.csv").write_text("from,Trade,East\nEast,6,2\n")
    assert costs(load("  - {file: zones.csv, matrix: cost}"))["Elm>Mews"] == 2


@pytest.mark.parametrize(
    ("more", "change", "words"),
    [
        ("", "sites.Mill.groups=[Depot]", "the group 'Depot' is also a kind"),
        ("", "sites.Mill.groups=[Quay]", "the group 'Quay' is also the name"),
        ("", "customers.Eest.demand=1", "no customer or group 'Eest'"),
        ("  - {from: Trade, to: Quay}", "name=x", "a lane cannot leave 'Trade'"),
        ("  - {from: Ash, to: Trade, to_kind: depot}", "name=x", "nothing of the kind 'depot'"),
        ("limits: [{kind: Trade, max_open: 1}]", "name=x", "the group 'Trade' has no site"),
        (
            "  - {from: Elm, to: East, cost: 1}\n  - {from: Elm, to: Coast, cost: 2}",
            "name=x",
            "two equally narrow rows give it for Elm -> Quay",
        ),
    ],
)
def test_faults_are_named(load, more, change, words):
    with pytest.raises(InputError, match=words):
        load(more, change)
