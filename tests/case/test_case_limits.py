"""An input past a limit is refused before its memory is taken."""

import os
import tracemalloc
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from supplychain_cli.case import input_limits as case_limits
from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InputError
from supplychain_cli.tables import input_limits

PARTS = {
    "objectives": "cost",
    "sites": "[{name: A}]",
    "customers": "[{name: B, demand: 1}]",
    "lanes": "[{from: site, to: customer, cost: 1}]",
}


def listed(row, count):
    return f"[{', '.join(row.replace('#', str(number)) for number in range(count))}]"


def refusal(folder, **parts):
    text = "".join(f"{key}: {value}\n" for key, value in (PARTS | parts).items())
    (folder / "case.yaml").write_text(text)
    tracemalloc.start()
    try:
        with pytest.raises(InputError) as error:
            load_case(folder)
        assert tracemalloc.get_traced_memory()[1] < 100 * input_limits.MB
    finally:
        tracemalloc.stop()
    return " ".join(map(str, error.value.faults))


def chain(link, count):
    links = (f"&a{n + 1} {link.replace('#', f'*a{n}')}" for n in range(count))
    return f"[&a0 {{x: y}}, {', '.join(links)}]"


OVERSIZED = {
    "count of periods": {"periods": "1000000000"},
    "nested": {"description": "[" * 200_000},
    "levels deep": {"description": chain("[#]", 100)},
    "aliases": {"what_ifs": chain("[#, #, #, #, #, #, #, #, #]", 12)},
    "expand to": {"what_ifs": chain("{<<: [#, #, #, #]}", 20)},
    "1,001 scenarios": {"scenarios": listed("{name: s#, probability: 0}", 1001)},
    "10,001 products": {"products": listed("p#", 10_001)},
    "1,000,000 states": {
        "periods": "10000",
        "scenarios": listed("{name: s#, probability: 0.01}", 100),
    },
    "disruptions make": {
        "periods": "1000",
        "disruptions": listed("{name: d#, site: A, impact: 1, probability: 0}", 200),
    },
    "25,000,000 lanes": {"sites": "s.csv", "customers": "c.csv"},
    "5,000 lanes × 100 products × 1,000 states": {
        "sites": listed("{name: s#}", 50),
        "customers": listed("{name: c#}", 100),
        "products": listed("p#", 100),
        "periods": "1000",
    },
    "6,000,000 lanes × 3 products × 12 states": {
        "sites": listed("{name: s#}", 1000),
        "customers": "c.csv",
        "lanes": """[
            {from: site, to: customer}, {from: s1, to: customer, cost: 2}, {from: site, to: site},
            {from: site, to: site, mode: air, adds_lanes: false}, {from: site, to: c1, cost: 3},
            {from: site, to: c1, mode: rail}]""",
        "products": "[a, b, c]",
        "periods": "12",
    },
    "5,000 lanes × 100 products × 1,010 states": {
        "sites": listed("{name: s#, capacity: 1}", 50),
        "customers": listed("{name: c#}", 100),
        "products": listed("p#", 100),
        "periods": "10",
        "disruptions": listed("{name: d#, site: s1, impact: 1, probability: 0}", 100),
    },
}


@pytest.mark.parametrize("says", OVERSIZED)
def test_an_oversized_case_is_refused(tmp_path, says):
    for letter in "sc":
        (tmp_path / f"{letter}.csv").write_text(
            "name" + "".join(f"\n{letter}{n}" for n in range(5000))
        )
    found = refusal(tmp_path, **OVERSIZED[says])
    assert says in found
    assert "limit" in found


def test_an_oversized_file_is_not_read(tmp_path):
    with (tmp_path / "c.csv").open("wb") as file:
        file.truncate(513 * input_limits.MB)
    assert "513 MB" in refusal(tmp_path, customers="c.csv")


def test_parquet_is_measured_before_it_is_read(tmp_path):
    piece = pa.table({"name": pa.nulls(1_000_000, pa.int8())})
    pq.write_table(pa.concat_tables([piece] * 51), tmp_path / "c.parquet")
    assert "51,000,000 cells" in refusal(tmp_path, customers="c.parquet")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "c.csv")
    assert "pipe" in refusal(tmp_path, customers="c.csv")


def test_the_manual_states_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    for limit in (vars(input_limits) | vars(case_limits)).values():
        if isinstance(limit, input_limits.InputLimit):
            assert f"{limit.most:,} {limit.unit}" in page
