import re

import highspy
import pytest
import yaml
from command_line import supplychain
from solving import DATA

FORMATS = ("mps", "lp")
STARTER = DATA.parents[1] / "cases" / "starter.yaml"


def exported(case, path, *options):
    result = supplychain("export", case, "--out", path, *options)
    assert result.exit_code == 0, result.stderr
    highs = highspy.Highs()
    highs.setOptionValue("threads", 1)  # as ours, on the thread that we share
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    return highs


def optimum(highs):
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("name", ["mixed", "seasonal", "disrupted"])
def test_with_objsense_the_file_has_the_known_optimum(name, suffix, tmp_path):
    known = yaml.safe_load((DATA / name / "answers.yaml").read_text())["optimum"]
    for objective in known if name == "mixed" else ["profit_rate"]:
        path = tmp_path / f"{objective}.{suffix}"
        highs = exported(DATA / name / "case.yaml", path, "--objective", objective, "--objsense")
        assert optimum(highs) == pytest.approx(known[objective], rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("suffix", FORMATS)
def test_any_name_gives_a_valid_and_distinct_one(suffix, tmp_path):
    names = ["a b", "a_b", "a+b", "a_b~2", "Zürich", "東京", "<= 1e3: \\*", "x" * 300, "x" * 301]
    case = {
        "objectives": ["social", "cost"],
        "products": ["end"],
        "sites": [{"name": "P,1", "status": "optional", "fixed_cost": 7, "capacity": 50}],
        "customers": [{"name": name, "demand": 2, "single_source": True} for name in names],
        "lanes": [{"from": "P,1", "to": name, "cost": n} for n, name in enumerate(names)],
    }
    (path := tmp_path / "case.yaml").write_text(yaml.safe_dump(case))
    highs = exported(path, tmp_path / f"model.{suffix}")
    assert optimum(highs) == pytest.approx(7 + 2 * sum(range(len(names))))
    model = highs.getLp()
    every = [*model.col_names_, *model.row_names_]
    assert len(set(every)) == len(every)
    assert all(re.fullmatch(r"[a-z][\w(),.~]{,254}", name, re.ASCII) for name in every)
    costs = dict(zip(model.col_names_, model.col_cost_, strict=True))
    assert costs["flow(1,base,P_1,a_b,end)"] == 1
    assert costs["flow(1,base,P_1,Zurich,end)"] == 4


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_infeasible_case_stays_infeasible(suffix, tmp_path):
    highs = exported(STARTER, tmp_path / f"model.{suffix}", "--set", "lanes.max_flow=0")
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible


def test_a_file_is_replaced_only_when_asked_and_only_by_a_whole_one(tmp_path):
    (path := tmp_path / "model.txt").write_text("mine")
    command = ["export", STARTER, "--out", path, "--format", "lp"]
    assert supplychain(*command).exit_code == 2
    assert supplychain(*command, "--overwrite", "--set", "nonsense=1").exit_code == 2
    assert path.read_text() == "mine"
    assert supplychain(*command, "--overwrite").exit_code == 0
    assert "flow(" in path.read_text()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("m.lp", ["--objective", "social"], "not linear"),
        ("m.lp", ["--objective", "cots"], "Did you mean 'cost'"),
        ("m.txt", [], "--format"),
        ("m.lp", ["--format", "mps"], "contradicts"),
        ("m.lp", ["--format", "gms"], "mps or lp"),
    ],
)
def test_refusals(name, options, said, tmp_path):
    result = supplychain("export", STARTER, "--out", tmp_path / name, *options)
    assert (result.exit_code, said in result.stderr) == (2, True)
    assert not list(tmp_path.iterdir())
