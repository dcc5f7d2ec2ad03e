import os
import subprocess
import sys
from pathlib import Path

import pytest

from bench.generate import Sizes, write_regional
from bench.process import run_python
from bench.punctuality import light_command
from supplychain_cli.bundled import bundled_case
from supplychain_cli.kernels import jit

PROBE = """
from jit import announcing_compilation, cache_folder, kernel

@kernel
def double(number):
    return 2 * number

announcements = []
with announcing_compilation(lambda: announcements.append(1)):
    assert double(21) == 42
print(bool(announcements), cache_folder())
"""


@pytest.mark.parametrize("name", ["starter", "georgiadis", "garment"])
def test_check_imports_no_solver(name):
    assert light_command("check", bundled_case(name))["heavy_imports"] == 0


def test_a_solver_that_is_imported_is_noticed(tmp_path):
    options = ("--objectives", "cost", "--algorithm", "exact", "--out", tmp_path / "run")
    assert light_command("solve", bundled_case("starter"), *options)["heavy_imports"] > 0


@pytest.mark.parametrize(
    ("customers", "options", "method"),
    [
        (5, "--algorithm exact --objectives cost,emission_rate --plans 3", "exact"),
        (5, "--objectives cost", "auto chose exact"),
        (850, "--plans 3", "a sweep of weightings"),
    ],
)
def test_a_run_without_a_search_does_not_import_numba(tmp_path, customers, options, method):
    case = write_regional(tmp_path / "case", Sizes(2, 10, customers, 1, 1, 1))
    command = ("solve", case, *options.split(), "--out", tmp_path / "run")
    done = run_python("-X", "importtime", "-m", "supplychain_cli", *command)
    assert method in (tmp_path / "run/run.json").read_text()
    assert "highspy" in done.stderr
    assert "numba" not in done.stderr


@pytest.fixture
def install(tmp_path):
    """A package of one tiny kernel, with a home and a temporary folder of its own."""
    for name in ("package", "home", "tmp"):
        (tmp_path / name).mkdir()
    (tmp_path / "package/jit.py").write_bytes(Path(jit.__file__).read_bytes())
    (tmp_path / "package/probe.py").write_text(PROBE)
    return tmp_path


def start(install):
    """Whether a compilation was announced, and the cache's folder."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "XDG_"))}
    places = {"HOME": str(install / "home"), "TMPDIR": str(install / "tmp")}
    command = [sys.executable, install / "package/probe.py"]
    done = subprocess.run(command, env=inherited | places, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    announced, folder = done.stdout.strip().split(" ", 1)
    return announced == "True", None if folder == "None" else Path(folder)


def places(install):
    private = install / f"tmp/supplychain-{os.getuid()}"
    return [install / "package/__pycache__", install / "home/.cache", private]


@pytest.mark.parametrize("blocked", [0, 1, 2], ids=["package", "home", "temporary"])
def test_the_first_writable_place_keeps_what_was_compiled(install, blocked):
    for place in places(install)[:blocked]:
        place.touch()  # A file in a folder's place stops root too.
    announced, folder = start(install)
    assert announced
    assert folder.is_relative_to(places(install)[blocked])
    assert start(install) == (False, folder)


def test_with_nowhere_to_write_kernels_still_run(install):
    for place in places(install):
        place.touch()
    assert start(install) == (True, None)


def test_a_temporary_folder_that_others_can_write_is_not_used(install):
    *others, shared = places(install)
    for place in others:
        place.touch()
    shared.mkdir()
    shared.chmod(0o777)
    assert start(install) == (True, None)


def test_an_edit_to_any_kernel_file_leaves_the_old_cache_behind(install):
    _, before = start(install)
    (install / "package/callee.py").write_text("changed = True\n")
    announced, after = start(install)
    assert announced
    assert after != before


DAMAGE = {
    "empty": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: data[:200] + bytes(64) + data[264:],  # in data, still a valid pickle
}


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    """Runs a kernel as a new process would, and says whether it had to be compiled."""
    monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path)

    def double(number):
        return 2 * number

    def compiles(number):
        compiled = jit.kernel(double)
        assert compiled(number) == 2 * number
        return not compiled.stats.cache_hits

    return compiles


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"], ids=["index", "data"])
def test_a_damaged_cache_file_is_replaced(tiny, tmp_path, suffix, damage):
    assert tiny(21)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [tiny(21), tiny(21)] == [True, False]


def test_code_for_other_argument_types_is_not_loaded(tiny, tmp_path):
    assert [tiny(21), tiny(0.25)] == [True, True]
    whole, fractional = sorted(tmp_path.rglob("*.nbc"))
    fractional.write_bytes(whole.read_bytes())
    assert [tiny(0.25), tiny(0.25), tiny(21)] == [True, False, False]


THREADS = """
import os, sys
from supplychain_cli.cli.app import main
sys.argv = ["supplychain", "--version"]
try:
    main()
except SystemExit:
    import pyarrow, scipy.linalg
    print(len(os.listdir("/proc/self/task")), pyarrow.cpu_count())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_the_command_line_lets_no_library_start_threads():
    many = {"OMP_NUM_THREADS": "4", "OPENBLAS_NUM_THREADS": "4"}
    said = subprocess.check_output([sys.executable, "-c", THREADS], env=os.environ | many)
    assert said.split()[-2:] == [b"1", b"1"]
