"""The two promises: scripts written against a release keep working, and its files still open."""

import copy
import json
import shutil
from dataclasses import replace
from functools import reduce
from operator import getitem
from pathlib import Path

import hold_release
import pytest

from supplychain_cli import load_case, read_run, solve
from supplychain_cli.runs.stored_case import same_case, store_case

RELEASES = sorted((Path(__file__).parent / "releases").iterdir())
OUTPUTS = {release: json.loads((release / "outputs.json").read_text()) for release in RELEASES}
CORRECTED = {
    # These were worked out from discounted costs.
    ("0.2.0", "show runs/bicycles 1 --json"): {
        ("saving", "a_year"): 291011.8231,
        ("prices", 0, "value"): 0.7173395956,
        ("prices", 1, "value"): 1.0175629693,
    },
}
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def lost(old, new, *, values=True, place=""):
    """What `old` had that `new` lacks or, with `values`, has otherwise. Keys may be added."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, part in old.items():
            if key in new:
                yield from lost(part, new[key], values=values, place=f"{place}/{key}")
            else:
                yield f"{place}/{key} is gone"
    elif isinstance(old, list) and isinstance(new, list) and (len(old) == len(new) or not values):
        for index, (part, now) in enumerate(zip(old, new, strict=False)):
            yield from lost(part, now, values=values, place=f"{place}/{index}")
    elif type(old) in (int, float) and type(new) in (int, float):
        if values and new != pytest.approx(old, rel=1e-7, abs=1e-7):
            yield f"{place} was {old} and is {new}"
    elif type(old) is not type(new) or (values and old != new):
        yield f"{place} was {old!r} and is {new!r}"


def corrected(release, line):
    """A release's output, with the right value in place of each that it had wrong."""
    output = copy.deepcopy(OUTPUTS[release][line])
    for (*path, key), value in CORRECTED.get((release.name, line), {}).items():
        reduce(getitem, path, output["json"])[key] = value
    return output


def lines(wanted):
    return [
        pytest.param(release, line, id=f"{release.name} {line}")
        for release, outputs in OUTPUTS.items()
        for line in outputs
        if line in wanted
    ]


def test_a_loss_is_noticed():
    old = {"a": [{"b": 1.0}], "c": "x"}
    assert not list(lost(old, {"a": [{"b": 1, "new": 2}], "c": "x"}))
    assert len(list(lost(old, {"a": [{"b": 1.001}]}))) == 2
    assert len(list(lost(old, {"a": [{"b": "1"}], "c": "y"}, values=False))) == 1


@each_release
def test_every_recorded_command_is_still_tried(release):
    assert set(OUTPUTS[release]) <= {*hold_release.SOLVING, *hold_release.READING}


@each_release
def test_commands_and_flags_are_kept(release):
    now = hold_release.commands()
    for name, old in json.loads((release / "interface.json").read_text())["commands"].items():
        assert now[name]["arguments"][: len(old["arguments"])] == old["arguments"]
        assert set(now[name]["required"]) <= set(old["required"])
        assert not list(lost(old["flags"], now[name]["flags"], place=name))


@each_release
def test_python_names_are_kept(release):
    old = json.loads((release / "interface.json").read_text())["python"]
    assert not list(lost(old, hold_release.python_names()))


@pytest.mark.parametrize(("release", "line"), lines(hold_release.READING))
def test_stored_files_give_the_same_answers(release, line, tmp_path):
    seen = hold_release.observe(line, shutil.copytree(release, tmp_path / "copy"))
    assert not list(lost(corrected(release, line), seen))


@pytest.mark.parametrize(("release", "line"), lines(hold_release.SOLVING))
def test_a_new_solve_has_the_same_keys_and_columns(release, line, tmp_path):
    folder = shutil.copytree(release, tmp_path / "copy", ignore=shutil.ignore_patterns("runs"))
    old, new = OUTPUTS[release][line], hold_release.observe(line, folder)
    assert new["exit"] == 0
    assert not list(lost(old["files"], new["files"]))
    if "json" in old:
        assert not list(lost(old["json"], new["json"], values=False))
        for key in ("format", "status", "requested"):
            assert not list(lost(old["json"][key], new["json"][key], place=key))
        # The hash of a fresh reading follows the processor's rounding of distances.
        then, now = (read_run(root / line.split()[-1]).case for root in (release, folder))
        assert same_case(then, now)
        assert store_case(then).hash() == old["json"]["case_hash"]
        assert store_case(now).hash() == new["json"]["case_hash"]


@pytest.mark.parametrize(("error", "same"), [(4e-16, True), (1e-11, False)])
def test_only_rounding_leaves_a_case_the_same(error, same):
    case = read_run(RELEASES[0] / "runs/starter").case
    lanes = replace(case.lanes, distance=case.lanes.distance * (1 + error))
    assert store_case(replace(case, lanes=lanes)).hash() != store_case(case).hash()
    assert same_case(replace(case, lanes=lanes), case) == same


@each_release
def test_a_stored_study_goes_on(release, tmp_path):
    folder = shutil.copytree(release, tmp_path / "copy")
    assert hold_release.observe(hold_release.STUDY, folder)["exit"] == 0


@each_release
def test_the_python_api_reads_stored_files(release, tmp_path):
    stored = read_run(release / "runs/bakery")
    case = load_case(release / "cases/bakery")
    assert (case.name, case.objectives, case.what_ifs) == ("bakery", ("cost",), {})
    assert solve(case, tmp_path / "run").values == pytest.approx(stored.values)
    tables = read_run(release / "runs/mixed").tables
    for name in ("sites", "flows", "operations", "repairs", "promises"):
        assert "plan" in getattr(tables, name).column_names
