"""Fiscal years, periods of several weeks, and dates that workbooks make unsure."""

import pytest

from supplychain_cli.case.load import load_case

APRIL = "{starts: {FY27: 2026-04-01}}"
RETAIL = "{starts: {FY27: 2027-01-31, FY28: 2028-02-06}, weeks: 4-4-5}"


def rows(cells, periods="from tables", time="month", summed=False, **keys):
    """Kiln's demand is 1 in the first of the cells, 2 in the next, and so on."""
    lines = "".join(f"Kiln;{cell};{n}\n" for n, cell in enumerate(cells.split("|"), 1))
    return {
        "files": {"d.csv": f"name;period;demand\n{lines}"},
        "customers": "{file: d.csv, sum: demand}" if summed else "d.csv",
        "periods": periods,
        "units": f"{{time: {time}}}",
        **keys,
    }


def read(path):
    case = load_case(path).case
    rates = case.customers.demand[:, 0, 0].tolist()
    return [(p.name, p.duration, rate) for p, rate in zip(case.periods, rates, strict=True)]


@pytest.mark.parametrize(
    ("cells", "time", "order", "durations"),
    [
        ("2028-04-01|2027-04-01", "month", [2, 1], [12, 12]),
        ("2027-03-31|2028-03-31", "month", [1, 2], [12, 12]),
        ("2027-04-06|2028-04-06", "year", [1, 2], [1, 1]),
        ("2027-02-01|2027-05-01|2027-08-01", "month", [1, 2, 3], [3, 3, 3]),
        ("2027-01-01|2027-07-01|2028-01-01", "month", [1, 2, 3], [6, 6, 6]),
        ("2027-01-04|2027-02-01|2027-03-01|2027-03-29", "week", [1, 2, 3, 4], [4] * 4),
        ("2027-01-04|2027-01-18|2027-02-01", "week", [1, 2, 3], [2] * 3),
        ("2027-01-04|2027-02-01|2027-03-01|2027-04-05", "week", [1, 2, 3, 4], [4, 4, 5, 4]),
        ("Q1 FY28|Q3 FY27|FY27 Q4", "month", [2, 3, 1], [3, 3, 3]),
        ("4QFY27|FY2027-Q3", "month", [2, 1], [3, 3]),
        ("FY28|FY27", "month", [2, 1], [12, 12]),
        ("2028/29|2027/28", "month", [2, 1], [12, 12]),
        ("H1 2027/28|H2 2026/27", "month", [2, 1], [6, 6]),
        ("FY28 P01|FY27 P13|2027-P12", "week", [3, 2, 1], [4, 4, 4]),
        ("Jan 11|Jan 18|Jan 25", "day", [1, 2, 3], [365 / 52] * 3),
        ("Dec 28|Jan 4|Jan 11", "week", [1, 2, 3], [1, 1, 1]),
        ("11-Jan|28-Dec|4-Jan", "week", [2, 3, 1], [1, 1, 1]),
        ("Jan 11|Feb 11|Dec 10", "month", [3, 1, 2], [1, 1, 1]),
        ("2027.09|2027.1|2027.11", "month", [1, 2, 3], [1, 1, 1]),
        ("2027.1|2027.11|2027.12", "month", [1, 2, 3], [1, 1, 1]),
        ("2027.8|2027.9|2027.1", "month", [1, 2, 3], [1, 1, 1]),
        ("2027.9|2027.1|2027.11|2027.12|2028.2", "month", [1, 2, 3, 4, 5], [1] * 5),
        ("2027.2|2027.1|2026.12", "month", [3, 2, 1], [1, 1, 1]),
        ("2027-W01|2026-W53|2026-W52", "week", [3, 2, 1], [1, 1, 1]),
    ],
)
def test_order_and_length(write, cells, time, order, durations):
    found = read(write(**rows(cells, time=time)))
    assert [rate for *_, rate in found] == order
    assert [duration for _, duration, _ in found] == pytest.approx(durations)


@pytest.mark.parametrize(
    ("cells", "keys", "amounts"),
    [
        ("2028-03-31|2028-04-01|Jan-28", {"periods": "[2027-04-01, 2028-04-01]"}, [4, 2]),
        ("2027-01-31|2027-02-01", {"periods": "[2027-01-04, 2027-02-01, 2027-03-01]"}, [1, 2, 0]),
        (
            "2026-12-31|2027-01-01|Q3 FY27",
            {"periods": "[FY27 Q3, FY27 Q4]", "fiscal": APRIL},
            [4, 2],
        ),
        ("2026-04-01|2026-07-01", {"periods": "[Q1, Q2]", "fiscal": APRIL}, [1, 2]),
        ("FY27 Q1|FY27 Q4", {"periods": "[2026, 2027]", "fiscal": APRIL}, [1, 2]),
        ("FY27 Q1|FY27 P07|FY28 H2", {"periods": "[FY27, FY28]"}, [3, 3]),
        ("2027-03-31|2027-04-01|2027-05-09", {"time": "year", "fiscal": APRIL}, [1, 5]),
        ("2028-02-05|2028-02-06", {"time": "week", "fiscal": RETAIL}, [1, 2]),
        ("2027-04-01|2028-04-01", {}, [1, 2]),
        ("Jan 11|Jan 25|Feb 3", {"periods": "[2027-01, 2027-02]"}, [3, 3]),
        ("Jan 11|Jan 18", {"periods": "[2027-W02, 2027-W03]"}, [1, 2]),
        ("2027.01|2027.1", {"periods": "[2027-01, 2027-10]"}, [1, 2]),
        ("2027.1", {"periods": "[2027.09, 2027.10]"}, [0, 1]),
    ],
)
def test_order_lines_fall_in_their_periods(write, cells, keys, amounts):
    found = read(write(**rows(cells, summed=True, **keys)))
    assert [duration * rate for _, duration, rate in found] == pytest.approx(amounts)


def test_a_53rd_week_lengthens_the_last_period(write):
    found = read(write(**rows("FY27 P11|FY27 P12|FY28 P01", time="week", fiscal=RETAIL)))
    assert [duration for _, duration, _ in found] == pytest.approx([4, 6, 4])


@pytest.mark.parametrize(
    ("cells", "keys", "said"),
    [
        ("2027-05-01", {"periods": "[FY27, FY28]"}, "Say when a fiscal year begins"),
        ("FY27 Q1", {"periods": "[2026, 2027]"}, "fiscal: {starts"),
        ("Jan 4|Jan 11", {"periods": "[2027, 2028]"}, "could be 2027-01-04 or 2028-01-04"),
        ("FY27", {"fiscal": "{starts: April}"}, "which year"),
        ("FY27", {"fiscal": "{starts: {FY27: 01/04/2026}}"}, "not clearly a date"),
        ("FY27", {"fiscal": RETAIL.replace("02-06", "02-07")}, "neither 52 weeks nor 53"),
    ],
)
def test_what_is_in_doubt_is_refused(refused, cells, keys, said):
    assert said in refused(**rows(cells, **keys))


@pytest.mark.parametrize(
    ("cells", "keys", "amounts", "said"),
    [
        ("2027.1", {}, [1], "could be January, or October"),
        ("2027.1", {"periods": "[2027-01, 2027-10]"}, [1, 0], "could be January, or October"),
        ("2027.1|2027.2|2027.1|2027.11", {"summed": True}, [4, 2, 4], "January, or October"),
        ("01/02/2027", {"periods": "[2027-01-01, 2027-02-01]", "summed": True}, [0, 1], "01-02"),
    ],
)
def test_format_1_warns_where_format_2_refuses(write, warned, refused, cells, keys, amounts, said):
    case = rows(cells, **keys)
    assert [rate for *_, rate in read(write(**case))] == amounts
    assert said in warned(**case)
    assert said in refused(**case, format="2")


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ("2027-W52|2027-W53|2028-W01", "2027 has 52 ISO weeks"),
        ("Jan 11|Jan 18", "not as 2011-01"),
        ("FY27 P01|FY27 P02", "may be a month, four weeks or five"),
        ("2027-01-04|2027-02-01|2027-03-01|2027-04-05", "of 4, 4, 5, 4 weeks"),
        ("FY27 Q1|FY27 Q3", "no row falls in FY27 Q2"),
    ],
)
def test_what_is_assumed_is_said(warned, cells, said):
    assert said in warned(**rows(cells))
