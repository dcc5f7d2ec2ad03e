"""What the tests of `batch` share."""

import csv
import json
import subprocess
import sys
import time

from typer.testing import CliRunner

from supplychain_cli.cli.app import app

SHORT = {"population": 12, "generations": 3, "polish": False}
ENDLESS = 10**7  # generations


def write_study(folder, **keys):
    study = {"cases": ["starter"], "algorithms": ["nsga2"], "options": SHORT} | keys
    (folder / "study.yaml").write_text(json.dumps(study))
    return folder / "study.yaml"


def batch(study, out, *flags):
    return CliRunner().invoke(app, ["batch", str(study), "--out", str(out), *flags])


def start_batch(study, out, *flags, **options):
    command = [sys.executable, "-m", "supplychain_cli", "batch", study, "--out", out, *flags]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def wait_for(condition):
    deadline = time.monotonic() + 300  # a guard against a hang; the kernels may have to compile
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
