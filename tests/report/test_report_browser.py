"""The report as a reader uses it, in headless Chromium with the network off."""

import json
from contextlib import contextmanager

import pytest
from batching import batch, write_study
from browsers import chromium
from report_runs import HOSTILE, MARKED_UP, bundled_report, depots, moving, reported, solved
from workshop import workshop

from supplychain_cli.bundled import NAMES
from supplychain_cli.runs.read import read_run

FIRST_SCREEN = "document.querySelector('#glance').getBoundingClientRect().bottom + scrollY"


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@contextmanager
def opened(browser, report):
    """The page, which may log no error, open no dialog and ask for nothing but itself."""
    with browser.new_context(offline=True, viewport={"width": 1366, "height": 768}) as context:
        page, trouble, address = context.new_page(), [], report.as_uri()
        page.on("console", lambda m: m.type in ("error", "warning") and trouble.append(m.text))
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda asked: asked.url != address and trouble.append(asked.url))
        page.goto(address)
        yield page
        assert not any(word in page.inner_text("main") for word in ("NaN", "undefined", "null"))
        assert trouble == []


def drawn(page, chart):
    shapes = page.locator(f"{chart} :is(.lane, .curve, .scale i)")
    return shapes.evaluate_all("all => all.map(shape => shape.outerHTML)")


def listed_plans(page):
    return page.locator("#plans tbody tr").evaluate_all("rows => rows.map(r => +r.dataset.plan)")


def figures(page):
    cards = page.locator("#plan-figures .figure").all_inner_texts()
    return [float(text.split()[0].replace(",", "")) for text in cards]


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize("name", NAMES)
def test_selecting_a_plan_changes_the_network_and_the_figures(browser, tmp_path_factory, name):
    run = read_run(bundled_report(name, tmp_path_factory).parent)
    charts = ["#network", "#costs", "#loads", *["#disruptions"] * bool(run.case.disruptions)]
    shown = run.values * [100 if each == "service" else 1 for each in run.case.objectives]
    with opened(browser, bundled_report(name, tmp_path_factory)) as page:
        pictures = []
        for plan in (1, len(shown)):
            page.click(f"#plans tr[data-plan='{plan}']")
            assert page.inner_text("#plan-title").split(",")[0] == f"Plan {plan}"
            assert figures(page) == pytest.approx(shown[plan - 1], rel=1e-3, abs=0.51)
            pictures.append([drawn(page, chart) for chart in charts])
        for first, last in zip(*pictures, strict=True):
            assert first
            assert first != last
        has_land = page.locator("#network .land").count() > 0
        assert has_land == (name != "georgiadis")
        assert drawn(page, "#plan-map")
        assert page.evaluate(FIRST_SCREEN) <= 768
        assert bool(drawn(page, "#convergence")) == bool(run.record["convergence"])


def test_brushing_sorting_and_the_scatter_are_linked(browser, tmp_path_factory):
    cost, emissions = read_run(bundled_report("starter", tmp_path_factory).parent).values.T
    everything = list(range(1, len(cost) + 1))
    with opened(browser, bundled_report("starter", tmp_path_factory)) as page:
        x, y = centre(page.locator(".track").first)
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x, y - 170, steps=2)
        page.mouse.up()
        cheap = [n for n in everything if cost[n - 1] <= (cost.min() + cost.max()) / 2]
        assert listed_plans(page) == cheap != everything
        assert page.inner_text("#shown") == f"{len(cheap)} of {len(cost)} plans"
        page.click("#plans th:has-text('Emissions')")
        assert listed_plans(page) == sorted(cheap, key=lambda n: emissions[n - 1]) != cheap
        page.click("#reset")
        assert sorted(listed_plans(page)) == everything

        # The rightmost point is the dearest plan, and then the dirtiest.
        for across, plan in (("cost", len(cost)), ("emission_rate", 1)):
            page.select_option("#x-objective", across)
            page.locator("#scatter").scroll_into_view_if_needed()
            point = max(map(centre, page.locator("#scatter .point").all()))
            page.mouse.move(*point)
            page.locator("#tip", has_text=f"Plan {plan} ").wait_for()
            page.mouse.click(*point)
            page.locator(f"#plans tr.selected[data-plan='{plan}']").wait_for()

        design = page.locator("#designs button").first
        design.click()
        assert design.locator("small").inner_text() == f"{len(listed_plans(page))} plans"
        before = drawn(page, "#network")
        page.click("#to-today")
        assert page.inner_text("#plan-title") == "Today's network"
        assert drawn(page, "#network") != before
        page.select_option("#view", "tiers")
        assert "CUSTOMER" in page.text_content("#network")


def test_names_stay_text(browser, tmp_path):
    case = depots(description=HOSTILE, baseline=["far"], periods=[{"name": "near"}])
    case["units"] = dict.fromkeys(case["units"], "<b>u</b>")
    case["sites"][0]["kind"] = "<i>kind</i>"
    case["disruptions"] = [{"name": HOSTILE, "probability": 0.1, "site": "near", "impact": 0.2}]
    case["customers"][0]["penalty"] = 50
    text = json.dumps(case | {"name": HOSTILE})
    text = text.replace('"town"', json.dumps(HOSTILE)).replace('"near"', json.dumps(MARKED_UP))
    with opened(browser, reported(solved(tmp_path, json.loads(text)), "--plan", 1)) as page:
        assert page.inner_text("h1") == page.inner_text("#disruptions h4") == HOSTILE
        assert MARKED_UP in page.inner_text("#finding h2")
        assert MARKED_UP in page.inner_text("#designs")
        assert MARKED_UP in page.text_content("#loads")
        assert "<i>kind</i>" in page.text_content("#network-key")
        assert "Cost (<b>u</b>)" in page.text_content("#scatter")
        page.locator("#network").scroll_into_view_if_needed()
        page.mouse.move(*centre(page.locator("#network .customer")))
        assert HOSTILE in page.inner_text("#tip")
        assert page.locator("img, svg a").count() == 0


def test_one_plan_needs_no_choices(browser, tmp_path):
    with opened(browser, reported(solved(tmp_path, depots(objectives=["cost"])))) as page:
        assert page.locator("#choices").count() == 0
        assert "110 EUR over the horizon" in page.inner_text("#costs-note")
        assert "50.0%of 20 t/week" in page.text_content("#loads")
        assert drawn(page, "#network")


def test_modes_sizes_timing_and_production_can_be_read_whatever_their_names(browser, tmp_path):
    names = {"old": HOSTILE, "bike": MARKED_UP, "rule": HOSTILE}
    case = workshop(large="<b>XL</b>", rail="<i>%{x}</i>", late="<br>", **names)
    with opened(browser, reported(solved(tmp_path, case))) as page:
        rows = page.locator("#listings tbody tr").evaluate_all(
            "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
        )
        assert [HOSTILE, "-", "through early", "closes in <br>"] in rows
        assert ["New", "<b>XL</b>", "from <br>", "opens in <br>"] in rows
        assert [f"{MARKED_UP} at Plant", "10", "30"] in rows
        assert ["Plant to New by <i>%{x}</i>", "13.33"] in rows
        assert [HOSTILE, "<= 90.0%", "0.0% to 66.7%", "no"] in rows
        assert f"lose {HOSTILE} (from <br>)" in page.inner_text("#finding h2")
        legend = page.locator("#network-key > span").all_text_contents()
        assert {"road", "<i>%{x}</i>", "chosen lane"} <= set(legend)
        labels = page.locator("#network .name").all_text_contents()
        assert "New (<b>XL</b>, from <br>)" in labels
        lines = page.locator("#network .lane")
        dashes = lines.evaluate_all("all => all.map(line => line.style.strokeDasharray)")
        assert len(set(dashes)) > 1
        assert not page.locator("main img, main a[href='x'], #listings b, #listings i").count()


def test_the_brief_fits_a_screen_and_keeps_names_as_text(browser, tmp_path):
    formula = "=1+1"
    run = solved(tmp_path, moving(tmp_path, old=HOSTILE, new=MARKED_UP, town=formula))
    options = ["--stress", "--why", "--demand-noise", "10%", "--samples", 4]
    with opened(browser, reported(run, *options)) as page:
        assert page.inner_text("#finding h2") == f"Open {MARKED_UP}; close {HOSTILE}."
        assert page.evaluate(FIRST_SCREEN) <= 768
        assert drawn(page, "#today-map") != drawn(page, "#plan-map")
        assert "1 to open" in page.inner_text("#plan-key")
        assert MARKED_UP[-8:] in page.text_content("#plan-map")
        assert MARKED_UP[-8:] not in page.text_content("#today-map")
        cells = page.locator("#sources tbody td").all_inner_texts()
        assert cells == [formula, HOSTILE, MARKED_UP, "100"]
        assert MARKED_UP in page.inner_text("#stress tbody")
        assert f"Open {HOSTILE}" in page.inner_text("#why tbody")
        assert formula in page.inner_text("#cost-to-serve tbody")
        assert page.locator("main img, main a[href='x']").count() == 0


def test_a_long_table_unfolds(browser, tmp_path):
    towns = [{"name": f"town {n}", "demand": 1} for n in range(15)]
    lanes = [{"from": s, "to": t["name"], "cost": 1} for s in ("near", "far") for t in towns]
    run = solved(tmp_path, depots(objectives=["cost"], customers=towns, lanes=lanes))
    with opened(browser, reported(run)) as page:
        rows = page.locator("#cost-to-serve tbody tr:visible")
        assert rows.count() == 10
        page.check("#cost-to-serve input")
        assert rows.count() == 15


def test_a_batch_is_one_page(browser, tmp_path):
    case = moving(tmp_path, old=HOSTILE, new=MARKED_UP)
    (tmp_path / "case.yaml").write_text(json.dumps(case))
    what_ifs = ["base", {"=slump": {"customers.demand": "x0.1"}}, {"tight": {"sites.capacity": 1}}]
    study = write_study(tmp_path, cases=["case.yaml"], what_ifs=what_ifs, algorithms=["exact"])
    assert "supplychain report" in batch(study, tmp_path / "out", "--jobs", "1").stdout
    with opened(browser, reported(tmp_path / "out")) as page:
        groups = page.locator(".card .note").all_text_contents()
        assert groups == [f"{MARKED_UP} (1 of 2)", HOSTILE]
        assert page.locator(".card .figure").all_text_contents() == ["0 ", "1 ", "1 "]
        assert "tight has no plan: the case has no feasible plan" in page.inner_text("main")
        tables = page.locator(".scenarios table").all()
        figures, sites = (table.locator("tbody tr") for table in tables)
        cells = [row.locator("td").all_inner_texts()[:3] for row in figures.all()]
        assert cells == [
            ["base", "1,300", "1,700 EUR a year (70.8%), before 2,400 EUR once"],
            ["=slump", "235 (-81.9%)", "1,005 EUR a year (88.2%), before 400 EUR once"],
        ]
        assert sites.first.locator("td").all_inner_texts() == [MARKED_UP, "·", "●", "·"]
        assert page.locator("main img, main a").count() == 0
