"""However a table is laid out, spelt and reshaped, it gives the same lanes."""

import csv
import random

import pytest
import yaml

from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InputError

TOWNS = ("Arle Nord", "Brume", "Cove End")
SITE_NAMES = (str, str.upper, "{} works".format)  # beside customers that have the towns' names
SPELLINGS = (str, str.upper, str.lower, lambda text: text.replace(" ", "\xa0"))


def load(folder, files, **keys):
    for name, rows in files.items():
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    plain = {
        "format": 2,
        "objectives": ["cost"],
        "sites": [{"name": "Ash"}],
        "customers": [{"name": "Kiln", "demand": 1}],
        "lanes": [{"from": "site", "to": "customer", "cost": 1}],
    }
    (folder / "case.yaml").write_text(yaml.safe_dump(plain | keys, sort_keys=False))
    return load_case(folder / "case.yaml").case


def costs(case):
    lanes, names = case.lanes, (*case.sites.name, *case.customers.name)
    ends = zip(lanes.origin, lanes.destination, lanes.cost[0, 0], strict=True)
    return {(names[start], names[end]): cost for start, end, cost in ends}


def as_matrix(rng, cells, settings):
    settings |= {"matrix": rng.choice(["cost", "Freight Rate"]), "transpose": rng.random() < 0.5}
    if settings["transpose"]:
        cells = {(end, start): cell for (start, end), cell in cells.items()}
    down, across = (list(dict.fromkeys(side)) for side in zip(*cells, strict=True))
    return {"t.csv": [["", *across], *([a, *(cells[a, b] for b in across)] for a in down)]}


def as_list(rng, cells, settings):
    headers = [
        rng.choice(names) for names in (("from", "Werk"), ("Ship To", "Ziel"), ("RATE", "€"))
    ]
    mapped = zip(headers, ("from", "Destination", "Cost"), strict=True)
    settings["columns"] = {h: field for h, field in mapped if h in ("Werk", "Ziel", "€")}
    rows = [[*ends, cell] for ends, cell in cells.items() if cell != "none"]
    files = {}
    if rng.random() < 0.5:  # by the file's words for the sites, or by the case's
        words = rng.choice([settings["replace"]["from"], settings["replace"]["from"].values()])
        settings["where"] = {rng.choice([headers[0], "Origin"]): [w.upper() for w in words]}
        rows.append(["Elsewhere", rows[0][1], 1])
    if rng.random() < 0.5:
        words = settings["replace"]["from"]
        keys = rng.choice([words, words.values()])
        files["more.csv"] = [["Key", "time"], *([key, 2] for key in keys), ["Elsewhere", 1]]
        settings["lookup"] = {"file": "more.csv", "match": {headers[0].lower(): "KEY"}}
    if rng.random() < 0.5:
        settings["sum"] = "rate"
        rows += [[start.swapcase(), end, 0] for start, end, _ in rows]
    rng.shuffle(rows)
    return files | {"t.csv": [headers, *rows]}


@pytest.mark.parametrize("seed", range(60))
def test_any_layout_and_settings_give_the_same_lanes(tmp_path, seed):
    rng = random.Random(seed)
    site, spell, respell = rng.choice(SITE_NAMES), rng.choice(SPELLINGS), rng.choice(SPELLINGS)
    rates = {(a, b): rng.randrange(4) for a in TOWNS for b in TOWNS}
    rates[TOWNS[0], TOWNS[1]] = None
    cells = {(spell(a), b): {0: "Free", None: "none"}.get(r, r) for (a, b), r in rates.items()}
    factor = rng.choice([1, 8])
    settings = {
        "file": "t.csv",
        "replace": {"from": {respell(t): site(t) for t in TOWNS}, "Rate": {"free": 0, "none": "-"}},
        "scale": {"COST": factor},
        "values": {"CO2": 1},
    }
    files = rng.choice([as_matrix, as_list])(rng, cells, settings)
    case = load(
        tmp_path,
        files,
        sites=[{"name": site(town)} for town in TOWNS],
        customers=[{"name": town, "demand": 1} for town in TOWNS],
        lanes=dict(rng.sample(list(settings.items()), len(settings))),
    )
    assert costs(case) == {(site(a), b): r * factor for (a, b), r in rates.items() if r is not None}


def test_a_diagonal_that_replace_or_a_space_hides_is_no_lane(tmp_path):
    rows = [["", "Hub A", "B", "Kiln"], ["Hub\xa0A", 0, 1, 2], ["Bee", 3, 0, 4]]
    sites = [{"name": name, "source": False} for name in ("Hub A", "B")]
    matrix = {"file": "t.csv", "matrix": "cost", "replace": {"from": {"Bee": "B"}}}
    lanes = [matrix, {"from": "Mill", "to": "B", "cost": 5}]
    case = load(
        tmp_path, {"t.csv": rows}, sites=[*sites, {"name": "Mill", "kind": "mill"}], lanes=lanes
    )
    assert sorted(costs(case).values()) == [1, 2, 3, 4, 5]


def test_a_setting_means_the_header_that_it_spells(tmp_path):
    rows = [["from", "to", "Tariff $", "Tariff €"], ["Ash", "Kiln", 5, 4]]
    lanes = {"file": "t.csv", "columns": {"Tariff €": "cost"}}
    assert costs(load(tmp_path, {"t.csv": rows}, lanes=lanes)) == {("Ash", "Kiln"): 4}
    rows = [["", "Kiln", "K-iln"], ["Ash", 5, 4]]
    lanes = {"file": "t.csv", "matrix": "cost", "ignore": ["K-iln"]}
    assert costs(load(tmp_path, {"t.csv": rows}, lanes=lanes)) == {("Ash", "Kiln"): 5}


def test_a_word_like_two_replaced_ones_is_neither(tmp_path):
    lanes = {
        "file": "t.csv",
        "replace": {"from": {"a": "Ash", "A ": "Ash", "ab": "Ash", "AB": "Elm"}},
    }
    with pytest.raises(InputError, match="'Ab'"):
        load(tmp_path, {"t.csv": [["from", "to"], ["Ab", "Kiln"]]}, lanes=lanes)


@pytest.mark.parametrize(
    ("rows", "settings", "products"),
    [
        ([["name", "Noix"], ["Kiln", 5]], {}, ["nuts"]),
        ([["name", "Family", "qty"], ["Kiln", "NOIX", 5]], {}, ["nuts"]),
        ([["name", "Noix", "nuts"], ["Kiln", 2, 3]], {"sum": "demand"}, ["nuts"]),
        (
            [["name", "Noix"], ["Kiln", 5]],
            {"across": {"product": "demand"}, "lookup": {"file": "u.csv", "match": "name"}},
            "from tables",
        ),
    ],
)
def test_products_in_other_words(tmp_path, rows, settings, products):
    customers = {"file": "t.csv", "replace": {"product": {"noix": "nuts"}}, **settings}
    files = {"t.csv": rows, "u.csv": [["name", "Population"], ["Kiln", 900]]}
    case = load(tmp_path, files, customers=customers, products=products)
    assert (case.products, case.customers.demand.ravel().tolist()) == (("nuts",), [5])


def test_sum_looks_past_the_spelling_of_a_choice(tmp_path):
    rows = [["name", "kind", "status", "source", "capacity"]]
    rows += [["Ash", "site", "Open", "yes", 50], ["Ash", "Site", "open", "true", 50]]
    case = load(tmp_path, {"t.csv": rows}, sites={"file": "t.csv", "sum": "capacity"})
    assert case.sites.capacity.ravel().tolist() == [100]
