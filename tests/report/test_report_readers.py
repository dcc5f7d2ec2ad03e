"""The report by keyboard, on a phone, in the dark and on paper, in Chromium and in Firefox."""

import io
import json
import math
import re

import pytest
from browsers import ChromiumTab, chromium, firefox
from pypdf import PdfReader
from report_runs import data_of, reported, solved

# The first three differ only at the end, and the last two only in the middle.
DEPOTS = [f"Regional distribution centre for Europe, {end}" for end in ("North", "South", "East")]
DEPOTS += [f"Cross-dock of the group in {town} (leased, ambient goods)" for town in ("Ulm", "Hof")]
PLANS = 60
PHONE = 390


def europe():
    """Thirty shops, whose depots trade cost against emissions, and one plant in China."""
    shops = [
        {"name": f"Shop {n}", "demand": 10 + n, "lat": 46 + n % 6 * 1.4, "lon": 3 + n // 6 * 3.1}
        for n in range(30)
    ]
    places = [(53.5, 9), (46.5, 8), (51, 16), (49, 3.5), (48.3, 13)]
    sites = [{"name": "Shenzhen", "kind": "plant", "source": True, "lat": 22.5, "lon": 114.1}]
    lanes = []
    for rank, (name, (lat, lon)) in enumerate(zip(DEPOTS, places, strict=True)):
        sites.append({"name": name, "kind": "depot", "capacity": 900, "lat": lat, "lon": lon})
        lanes.append({"from": "Shenzhen", "to": name, "cost": 900 * rank, "emissions": 9 - rank})
        for shop in shops:
            away = math.dist((lat, lon), (shop["lat"], shop["lon"]))
            lanes.append({"from": name, "to": shop["name"], "cost": 1000 * away})
    return {
        "name": "Europe",
        "units": {"money": "EUR", "quantity": "t", "time": "year", "emissions": "kg"},
        "objectives": ["cost", "emission_rate"],
        "sites": sites,
        "customers": [shop | {"current_source": DEPOTS[0]} for shop in shops],
        "lanes": lanes,
    }


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    options = ["--algorithm", "exact", "--plans", PLANS]
    path = reported(solved(tmp_path_factory.mktemp("europe"), europe(), *options), "--plan", 2)
    assert len(data_of(path)["plans"]) == PLANS
    return path


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def started(request, tmp_path_factory):
    if request.param == "firefox":
        with firefox(tmp_path_factory.mktemp("profile")) as opened:
            yield opened
    else:
        with chromium() as browser:
            yield ChromiumTab(browser)


@pytest.fixture
def tab(started):
    started.errors.clear()
    yield started
    assert started.errors == []


def each(tab, selector, expression="e.textContent"):
    return tab.value(
        f"[...document.querySelectorAll({json.dumps(selector)})].map(e => {expression})"
    )


def boxes(tab, selector):
    return each(tab, selector, "e.getBoundingClientRect().toJSON()")


def text(tab, selector):
    (found,) = each(tab, selector, "e.innerText")
    return found


def focus(tab, selector):
    tab.value(f"document.querySelector({json.dumps(selector)}).focus()")


def in_view(tab, selector):
    each(tab, selector, "e.scrollIntoView({block: 'center'})")
    return boxes(tab, selector)[0]


def test_tab_reaches_every_control_and_passes_the_plans_in_one_step(tab, report):
    tab.open(report)
    tab.value("document.addEventListener('focusin', ({target}) => target.reached = true)")
    focus(tab, "#today-map")
    each(tab, "#today-map", "e.reached = true")
    controls = "button:enabled:not([hidden]), select, input, a, .chart, .handle"
    tab.press(*["Tab"] * len(each(tab, controls)))
    assert each(tab, controls, "e.reached ? '' : e.outerHTML") == [""] * len(each(tab, controls))
    assert each(tab, "#plans tbody tr", "!!e.reached").count(True) == 1

    focus(tab, "#plans tr.selected")
    tab.press("ArrowDown", "ArrowDown", "Enter")
    assert text(tab, "#plan-title") == "Plan 4"
    tab.press("End", " ", "Tab")
    assert text(tab, "#plan-title") == f"Plan {PLANS}"
    assert tab.value("document.activeElement.id") == "plan-number"
    tab.press("Shift+Tab", "Shift+Tab")
    assert tab.value("document.activeElement.textContent") == "Emissions"


def test_the_charts_are_read_and_worked_by_keys(tab, report):
    tab.open(report)
    focus(tab, "#scatter")
    tab.press("Home", "ArrowRight", "ArrowRight", "Enter")
    assert text(tab, "#tip").startswith("Plan 3 ")
    assert text(tab, "#plan-title") == "Plan 3"

    focus(tab, ".handle + .handle")
    tab.press(*["PageUp"] * 4)
    page = data_of(report)
    costs = [plan["values"][0] for plan in [*page["plans"], page["today"]]]
    cheap = sum(cost <= min(costs) + (max(costs) - min(costs)) / 5 for cost in costs)
    assert len(each(tab, "#plans tbody tr")) == cheap < PLANS

    focus(tab, "#network")
    tab.press("Home")
    assert DEPOTS[0] in text(tab, "#tip")
    (before,) = boxes(tab, "#network .land")
    tab.press("+")
    assert boxes(tab, "#network .land")[0]["width"] == pytest.approx(2 * before["width"], rel=0.02)
    tab.press("0")
    assert boxes(tab, "#network .land")[0]["width"] == pytest.approx(before["width"])


def test_a_phone_cuts_nothing_off(tab, report):
    tab.open(report, PHONE)
    assert tab.value("document.documentElement.scrollWidth") <= PHONE
    assert max(each(tab, ".rows, .scroll, .sideways", "e.scrollWidth - e.clientWidth")) <= 1
    assert max(box["right"] for box in boxes(tab, "td, .axis, .bars span")) <= PHONE
    labels = each(
        tab, "#cost-to-serve tbody tr:first-child td", "getComputedStyle(e, '::before').content"
    )
    assert "none" not in labels
    spans = boxes(tab, "#bridge .span")
    assert len({(span["left"], span["right"]) for span in spans}) == 1
    assert spans[0]["width"] > 0.75 * PHONE


@pytest.mark.parametrize("chart", ["#plan-map", "#network", ".axis:first-child .track"])
def test_a_swipe_scrolls_the_page_and_a_mouse_drags(tab, report, chart):
    tab.open(report, PHONE)
    box = in_view(tab, chart)
    x = box["x"] + box["width"] / 2
    y = box["y"] + box["height"] / 2
    stroke = (x, y + 70), (x + 12, y - 70)
    drawing = "[document.querySelector('#shown'), ...document.querySelectorAll('.land')]"
    drawing += ".map(e => e.getAttribute('transform') ?? e.textContent)"
    before = tab.value(drawing)
    tab.drag(*stroke)
    dragged = tab.value(drawing)
    assert dragged != before
    top = tab.value("scrollY")
    tab.drag((x - 10, y + 40), (x + 2, y - 40), "touch")
    assert tab.value(drawing) == dragged
    assert set(each(tab, f"{chart}, {chart} > svg", "getComputedStyle(e).touchAction")) == {"auto"}
    if isinstance(tab, ChromiumTab):  # Firefox's made-up touches never scroll
        tab.page.wait_for_function(f"() => scrollY > {top}")


def test_the_map_fits_the_customers_and_names_differ(tab, report):
    tab.open(report)
    (frame,) = boxes(tab, "#plan-map")
    assert boxes(tab, "#plan-map .customer")[0]["height"] > 0.6 * frame["height"]
    (arrow,) = boxes(tab, "#plan-map > svg .arrow")
    assert frame["right"] - 20 < arrow["right"] <= frame["right"]
    names = each(tab, "#plan-map .name")
    assert "Shenzhen" in names
    for word in ("North", "South", "East", "Ulm", "Hof"):
        assert sum(word in name for name in names) == 1
    assert max(map(len, names)) <= 24

    each(tab, "#plan-map .whole", "e.click()")
    assert not boxes(tab, "#plan-map > svg .arrow")
    assert boxes(tab, "#plan-map .customer")[0]["width"] < 0.2 * frame["width"]


def luminance(colour):
    parts = (int(part) / 255 for part in re.findall(r"\d+", colour)[:3])
    linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


def test_the_dark_theme_can_be_read(tab, report):
    tab.open(report)
    grounds = each(
        tab, "body, figure, .card, th, tr.selected, button", "getComputedStyle(e).backgroundColor"
    )
    grounds += each(tab, ".land, .sea", "getComputedStyle(e).fill")
    inks = each(tab, "main :is(h2, h3, p, td, a, button, .tick)", "getComputedStyle(e).color")
    inks += each(tab, ".chart text, .site", "getComputedStyle(e).fill")
    lightest = max(map(luminance, set(grounds)))
    assert (min(map(luminance, set(inks))) + 0.05) / (lightest + 0.05) >= 4.5


def pieces_of(page):
    """A page's texts, each with how high it stands. A PDF does not keep spaces faithfully."""
    pieces = []

    def keep(words, frame, place, *_):
        pieces.append(
            ("".join(words.split()), place[4] * frame[1] + place[5] * frame[3] + frame[5])
        )

    page.extract_text(visitor_text=keep)
    return [piece for piece in pieces if piece[0]]


def test_paper_leads_with_the_selected_plan_and_hides_no_row_unsaid(tab, report):
    tab.open(report, PHONE)
    each(tab, "#plans tr[data-plan='37']", "e.click()")
    each(tab, "#cost-to-serve input", "e.click()")
    rows = each(tab, "#plans tbody td:nth-child(3), #cost-to-serve tbody td:nth-child(3)")
    pages = [pieces_of(page) for page in PdfReader(io.BytesIO(tab.pdf())).pages]
    first, *rest = ("".join(words for words, _ in page) for page in pages)
    assert "Selected:plan37" in first
    assert rows[-PLANS:][36] in first
    assert "Thenetwork" in first
    paper = "".join(rest)
    assert all(row in paper for row in rows)
    assert len(re.findall(r"rst10of\d+rows", paper)) == 1  # the customers that change source
    # The table was scrolled to plan 37, and its heading must still stand above its rows.
    inner = rows[1 - PLANS : -1]  # the first and the last are on an axis too
    for page in pages[2:]:
        costs = [high for words, high in page if any(row in words for row in inner)]
        if len(costs) > 1:  # one alone is the selected plan's card
            assert next(high for words, high in page if "↑" in words) > max(costs)
    assert each(tab, "main > section", "e.id")[0] == "finding"
    assert text(tab, "#plan-title") == "Plan 37"
