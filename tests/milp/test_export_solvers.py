"""Exported files, as HiGHS, CBC and GLPK read them."""

import os
import re
import shutil
import subprocess
from math import inf

import highspy
import pytest
import yaml
from command_line import supplychain
from solving import DATA

from supplychain_cli.bundled import bundled_case
from supplychain_cli.milp.export import portable, write_file
from supplychain_cli.milp.model_files import Column, Model, Row
from supplychain_cli.model.senses import SENSES

INFEASIBLE = "infeasible"


def output_of(name, *arguments):
    # A solver that was named must be there: that is how .ci/run rules out a skip.
    program = os.environ.get(name.upper()) or shutil.which(name)
    if program is None:
        pytest.skip(f"this needs {name} on PATH, or its path in {name.upper()}")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=True).stdout


def highs(path):
    solver = highspy.Highs()
    solver.setOptionValue("threads", 1)  # as ours, on the thread that we share
    solver.silent()
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    return solver.getObjectiveValue() if status == "optimal" else status


def cbc(path):
    said = output_of("cbc", path, "solve", "solution", answer := path.with_suffix(".cbc"))
    assert not re.search(r"###|Bad image|No match|with [1-9]\d* errors", said), said
    status, value = answer.read_text().splitlines()[0].split(" - objective value ")
    return float(value) if status == "Optimal" else status.lower()


def glpk(path):
    form = "--lp" if path.suffix == ".lp" else "--freemps"
    said = output_of("glpsol", form, path, "--write", answer := path.with_suffix(".glpk"))
    assert "warning" not in said, said
    if re.search("HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", said):
        return INFEASIBLE
    text = answer.read_text()
    assert re.search(r"Status: +(INTEGER )?OPTIMAL", text), said
    return float(re.search(r"^s .* (\S+)$", text, re.M)[1])


@pytest.fixture(params=[highs, cbc, glpk])
def solve(request):
    return request.param


@pytest.fixture(params=["mps", "lp"])
def path(request, tmp_path):
    return tmp_path / f"model.{request.param}"


def exported(case, path, objective, *options):
    """The factor that turns the file's optimum into ours. The command and the file must say it."""
    if isinstance(case, dict):
        path.with_name("case.yaml").write_text(yaml.safe_dump(case))
        case = path.with_name("case.yaml")
    result = supplychain(
        "export", case, "--out", path, "--overwrite", "--objective", objective, *options
    )
    assert result.exit_code == 0, result.stderr
    negated = SENSES[objective] == "max" and path.suffix == ".mps"
    for text in (result.stdout, path.read_text().splitlines()[0]):
        assert (f"minimises minus {objective}" in text) == negated
    return -1 if negated else 1


@pytest.mark.parametrize("name", ["mixed", "seasonal", "disrupted"])
def test_known_optima(name, solve, path):
    known = yaml.safe_load((DATA / name / "answers.yaml").read_text())["optimum"]
    for objective in known if name == "mixed" else ["profit_rate"]:
        sign = exported(DATA / name / "case.yaml", path, objective)
        assert sign * solve(path) == pytest.approx(known[objective], rel=1e-6, abs=1e-6)


def test_binaries_are_not_relaxed(solve, path):
    exported(bundled_case("georgiadis"), path, "cost")
    assert solve(path) == pytest.approx(993_663, abs=1)


@pytest.mark.parametrize("objective", ["cost", "profit_rate"])
def test_long_and_odd_names(objective, solve, path):
    names = ["a b", "a+b", "東京", "<= 1e3: \\*", "end", "inf", "$", "x" * 300, "x" * 301]
    site = "s" * 40
    case = {
        "objectives": [objective],
        "products": ["p" * 40],
        "periods": [{"name": "t" * 40}],
        "scenarios": [{"name": "w" * 40, "probability": 1}],
        "sites": [{"name": site, "status": "optional", "fixed_cost": 7, "capacity": 50}],
        "customers": [{"name": n, "demand": 2, "price": 20, "single_source": True} for n in names],
        "lanes": [{"from": site, "to": name, "cost": n} for n, name in enumerate(names)],
    }
    cost, revenue = 7 + 2 * sum(range(len(names))), 2 * 20 * len(names)
    sign = exported(case, path, objective)
    assert sign * solve(path) == pytest.approx(cost if objective == "cost" else revenue - cost)


def test_an_infeasible_case_stays_infeasible(solve, path):
    exported(bundled_case("starter"), path, "cost", "--set", "lanes.max_flow=0")
    assert solve(path) == INFEASIBLE


X = Column("x", 1.0, 0.0, 10.0)
PROGRAMS = {  # each is minimised, with a constant of 100
    "no rows": ([X._replace(lower=2.0)], [], 102),
    "an unused column": ([X._replace(cost=0.0, upper=inf)], [], 100),
    "an empty row": ([X], [Row("r", [], [], -1, 0)], 100),
    "an empty row that fails": ([X], [Row("r", [], [], 1, 2)], INFEASIBLE),
    "a free row": ([X], [Row("r", [0], [1], -inf, inf)], 100),
    "a range's foot": ([X], [Row("r", [0], [1], 3, 5)], 103),
    "a range's top": ([X._replace(cost=-1.0)], [Row("r", [0], [-1], -5, -3)], 95),
    "a crossed row": ([X], [Row("r", [0], [1], 5, 3)], INFEASIBLE),
    "a crossed column": ([X._replace(lower=11.0)], [], INFEASIBLE),
    "a free column": ([Column("x", 1, -inf, inf)], [Row("r", [0], [1], -4, inf)], 96),
    "a negative column": ([Column("x", -1, -inf, -2)], [], 102),
    "a binary": ([Column("x", 1, 0, 1, True)], [Row("r", [0], [2], 1, inf)], 101),
    "a fixed binary": ([Column("x", 1, 1, 1, True)], [], 101),
    "an integer": ([Column("x", -1, 0, inf, True)], [Row("r", [0], [2], -inf, 7)], 97),
    "exponents": ([Column("x", 1e-5, 0, inf)], [Row("r", [0], [2.5e-5], 25, inf)], 110),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_corners_of_the_formats(name, solve, path):
    columns, rows, optimum = PROGRAMS[name]
    write_file(Model(*portable([*columns, Column("constant", 100, 1, 1)], rows), False, name), path)
    assert solve(path) == pytest.approx(optimum)
