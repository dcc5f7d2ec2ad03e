"""The how-to pages work as they are written."""

import csv
import re
import shutil

import pytest
import yaml
from doc_pages import DOCS, run_page


def test_the_readmes_first_five_minutes(tmp_path):
    shutil.copytree(DOCS / "from-spreadsheets", tmp_path / "docs/from-spreadsheets")
    run_page(DOCS.parent / "README.md", tmp_path)
    assert (tmp_path / "runs/depots/report.html").is_file()
    assert (tmp_path / "plan.xlsx").is_file()


def test_a_workbook_becomes_a_plan(tmp_path):
    run_page(DOCS / "from-spreadsheets.md", tmp_path)
    with (tmp_path / "resolved/customers.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["name"] == "Berlin" and row["demand"]]
    assert [float(row["demand"]) for row in rows] == [1125, 1250, 1375]


def test_the_ci_recipe_saves_its_cache_however_the_batch_ends():
    page = (DOCS / "batches.md").read_text(encoding="utf-8")
    (recipe,) = re.findall(r"^```yaml\n(jobs:.*?)^```$", page, re.MULTILINE | re.DOTALL)
    steps = yaml.safe_load(recipe)["jobs"]["study"]["steps"]
    restore, batch, save = (s for s in steps if re.search("actions/cache|batch", str(s)))
    assert "cache/restore@" in restore["uses"]
    assert batch["run"].startswith("exec ")
    assert "cache/save@" in save["uses"]
    assert save["if"].startswith("always()")
    assert save["with"]["path"] == restore["with"]["path"]
    assert f"steps.{restore['id']}.outputs.cache-primary-key" in save["with"]["key"]
    assert all(part in restore["with"]["key"] for part in ("run_id", "run_attempt"))


def test_a_greenfield_study_is_placed_by_address(tmp_path):
    run_page(DOCS / "places.md", tmp_path)


def test_a_planners_questions_are_answered(tmp_path):
    run_page(DOCS / "questions.md", tmp_path)


def test_a_plan_is_defended(tmp_path):
    run_page(DOCS / "defending.md", tmp_path)


def test_a_new_case_becomes_a_chosen_plan(tmp_path):
    run_page(DOCS / "deciding.md", tmp_path)
    assert (tmp_path / "chosen.xlsx").is_file()
    assert (tmp_path / "runs/drinks/report.html").is_file()


@pytest.mark.parametrize("page", ["```sh\nfalse\ntrue\n```", "```sh\necho a\n```\n```text\nb\n```"])
def test_a_failing_command_or_outdated_output_is_noticed(tmp_path, page):
    (tmp_path / "page.md").write_text(page)
    with pytest.raises(AssertionError):
        run_page(tmp_path / "page.md", tmp_path)
