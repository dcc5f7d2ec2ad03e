"""`genes` as a setting: what it refuses, records and resumes."""

from threading import Event

import pytest
from solving import run_of, solve

from supplychain_cli.bundled import bundled_case
from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InputError
from supplychain_cli.runs.generations import read_generations
from supplychain_cli.settings import Settings, changed_settings, resolve_settings
from supplychain_cli.solvers.printed import shapes

FLOWS = {"genes": "flows", "polish": False}
# With thin flows and plenty of stock, a small search soon finds plans.
ROOMY = ["sites.storage=100000", "sites.initial_stock=5000", "lanes.max_flow=150"]
SMALL = pytest.mark.parametrize(("name", "sets"), [("georgiadis", ROOMY), ("garment", [])])


def bundled(name, *sets):
    return load_case(bundled_case(name), sets=sets).case


@pytest.mark.parametrize(
    ("name", "algorithm", "change", "reason"),
    [
        ("garment", "nsga2", [], "first paper's shape, but the case has disruptions"),
        ("georgiadis", "moga", [], "no disruptions; the case has 2 products, and not one"),
        ("georgiadis", "nsga2", ["sites.D2.storage=0"], "D2 has no storage"),
        ("georgiadis", "nsga2", ["customers.min_service=1"], "Z1 (like 2 more) has a min_service"),
        ("georgiadis", "nsga2", ["sites.W1.max_expansion=5"], "W1 has a max_expansion"),
        ("georgiadis", "nsga2", ["lanes.capacity=900"], "uses lanes.capacity"),
        ("garment", "moga", ["lanes.capacity=900"], "uses lanes.capacity"),
        ("garment", "moga", ["lanes.min_flow=1"], "has a min_flow"),
        ("garment", "moga", ["sites.storage=1"], "has storage or stock"),
        ("garment", "moga", ["customers.Lahore.single_source=true"], "Lahore has a single source"),
        ("garment", "moga", ["customers.Quetta.demand=0.5"], "Quetta has no whole number"),
    ],
)
def test_a_case_of_another_shape_is_refused(name, algorithm, change, reason, tmp_path):
    with pytest.raises(InputError) as refusal:
        run_of(bundled(name, *change), FLOWS | {"algorithm": algorithm}, out=tmp_path / "run")
    assert reason in str(refusal.value)
    assert not list(tmp_path.iterdir())


def test_a_row_that_the_search_does_not_know_is_refused_too(monkeypatch):
    monkeypatch.setattr(shapes, "beyond_routing", lambda case: set())
    with pytest.raises(InputError, match="its model has lane_capacity"):
        solve(bundled("garment", "lanes.capacity=900"), **FLOWS)


@SMALL
def test_jobs_and_resuming_change_no_byte(name, sets, tmp_path):
    case, interrupt = bundled(name, *sets), Event()
    options = FLOWS | {"population": 21, "generations": 30, "plans": 10}

    def stopping(progress):
        if progress.step == "searching" and progress.done == 24:
            interrupt.set()

    whole = run_of(case, options | {"jobs": 1}, out=tmp_path / "whole")
    cut = run_of(case, options, out=tmp_path / "cut", interrupt=interrupt, observer=stopping)
    assert (cut.record["status"], cut.record["generations"]) == ("interrupted", 25)
    resumed = run_of(case, options | {"jobs": 3}, out=tmp_path / "cut", resume=True)
    assert resumed.record["resumed"]["generation"] == 24
    for file in ("front.csv", *(path.name for path in whole.folder.glob("*ions.parquet"))):
        assert (resumed.folder / file).read_bytes() == (whole.folder / file).read_bytes()
    assert whole.record["settings"]["genes"] == whole.record["requested"]["genes"] == "flows"


@SMALL
def test_a_generations_front_is_that_of_a_search_which_ends_there(name, sets, tmp_path):
    case = bundled(name, *sets, "solver.genes=flows", "solver.algorithm=auto")
    options = {"population": 12, "polish": False}
    long = run_of(case, options | {"generations": 32}, out=tmp_path / "long")
    short = run_of(case, options | {"generations": 20, "plans": 200}, out=tmp_path / "short")
    fronts = read_generations(long)
    assert list(fronts)[-3:] == [20, 30, 32]
    assert sorted(fronts[20][:, 1]) == pytest.approx(sorted(short.values[:, 1]))

    options |= {"genes": "design", "generations": 0}
    replaced = run_of(case, options, out=tmp_path / "long", overwrite=True)
    assert not (replaced.folder / "generations.parquet").exists()


def test_exact_sets_the_cases_genes_aside_and_refuses_the_option():
    assert resolve_settings({"genes": "flows"}, {"algorithm": "exact"}).genes == "design"
    with pytest.raises(InputError, match="exact has no genes"):
        resolve_settings({}, {"algorithm": "exact", "genes": "flows"})


@pytest.mark.parametrize(
    ("algorithm", "given", "used"),
    [("nsga2", None, "deap"), ("nsga2", "compiled", "compiled"), ("auto", None, "compiled")],
)
def test_nsga2_by_name_selects_with_deap(algorithm, given, used):
    options = {"population": 4, "generations": 0, "polish": False, "selection": given}
    assert solve(bundled("starter"), algorithm=algorithm, **options).settings.selection == used


def test_a_selection_that_was_given_differs_from_the_default_except_in_an_old_record():
    default, compiled = (Settings("nsga2", selection=s).requested for s in (None, "compiled"))
    assert changed_settings(default, compiled) == {"selection": (None, "compiled")}
    old = {key: default[key] for key in default.keys() - {"genes", "selection_given"}}
    assert changed_settings(old, default) == changed_settings(old, compiled) == {}
    assert changed_settings(old, default | {"genes": "flows"}) == {"genes": ("design", "flows")}
