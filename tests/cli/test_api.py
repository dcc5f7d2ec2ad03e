"""The Python API, as docs/python.md states it."""

import inspect
import re
import signal
import subprocess
import sys
import typing
from dataclasses import fields
from pathlib import Path

import pyarrow as pa
import pytest
from command_line import supplychain
from interrupting import CASE, FLAGS, OPTIONS

import supplychain_cli
from supplychain_cli import InfeasibleError, InputError, load_case, read_run, solve
from supplychain_cli.settings import Settings

PAGE = (Path(__file__).resolve().parents[2] / "docs/python.md").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_example_runs(capsys):
    supplychain("new", "drinks")
    (example,) = re.findall(r"^```python\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL)
    exec(example, {})
    printed = capsys.readouterr().out
    assert printed.startswith("finished ")
    assert "no what-if 'no such thing'" in printed


def test_all_that_is_public_is_typed_and_documented():
    for name in supplychain_cli.__all__:
        member = getattr(supplychain_cli, name)
        assert f"`{name}" in PAGE
        # A dataclass that has no docstring is given its signature as one.
        assert member.__doc__ and not member.__doc__.startswith(f"{name}(")
        if inspect.isfunction(member):
            parameters = inspect.signature(member).parameters
            assert typing.get_type_hints(member).keys() == {*parameters, "return"}
            assert all(parameter in PAGE for parameter in parameters)
    assert {field.name for field in fields(Settings)} < inspect.signature(solve).parameters.keys()
    assert not hasattr(supplychain_cli, "execute")


def test_it_gives_the_commands_run_in_silence(capfd):
    handlers, handler = set(), signal.getsignal(signal.SIGINT)
    case = load_case(str(CASE), sets={"customers.demand": "x0.9"}, objectives="cost, service")
    run = solve(
        case, "ours", **OPTIONS, on_progress=lambda _: handlers.add(signal.getsignal(signal.SIGINT))
    )
    assert (capfd.readouterr(), handlers) == (("", ""), {handler})
    changes = ["--set", "customers.demand=x0.9", "--objectives", "cost,service"]
    supplychain("solve", CASE, *FLAGS, *changes, "--out", "theirs")
    theirs = read_run("theirs")
    assert isinstance(run.front, pa.Table)
    assert run.front.equals(theirs.front)
    assert run.record["origin"] == theirs.record["origin"]


@pytest.mark.parametrize(
    "options", [{"population": "9"}, {"seed": True}, {"polish": "no"}, {"algorithm": "best"}]
)
def test_a_bad_option_is_an_input_error(options):
    with pytest.raises(InputError, match=next(iter(options))):
        solve(CASE, **options)


def test_failures_are_the_documented_errors_and_leave_nothing(tmp_path):
    with pytest.raises(InputError):
        solve("missing.yaml")
    with pytest.raises(InputError):
        read_run("missing")
    with pytest.raises(InfeasibleError):
        solve(load_case(CASE, sets=["customers.demand=x1e6", "customers.min_service=1"]), "a/b/c")
    assert not list(tmp_path.iterdir())


def test_the_package_loads_no_library_until_it_is_used():
    script = "import sys, supplychain_cli; assert not {'numpy', 'typer'} & sys.modules.keys();"
    script += "from supplychain_cli import *; assert not {'numba', 'typer'} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", script], check=True)
