"""Draw the values that the two papers do not publish, as the bundled cases' assumed_*.csv tables.

    python scripts/draw_cases.py [--seed N] [--out FOLDER]

Every value is uniform in the range stated here. The default seed gives the committed tables.
"""

import argparse
import csv
from collections.abc import Mapping
from itertools import pairwise, product
from pathlib import Path
from random import Random
from typing import NamedTuple

SEED = 1

Row = dict[str, str | float]
Tables = dict[str, list[Row]]


class Range(NamedTuple):
    low: float
    high: float
    decimals: int = 0  # negative to round to tens, hundreds, …

    def draw(self, rng: Random) -> float:
        return self.at(rng.random())

    def at(self, share: float) -> float:
        value = round(self.low + share * (self.high - self.low), self.decimals)
        return value if self.decimals > 0 else int(value)


def draw(rng: Random, ranges: Mapping[str, Range]) -> Row:
    return {field: span.draw(rng) for field, span in ranges.items()}


# The georgiadis case: rmu, tons, weeks, and hours in transit.

PRODUCTS = ("A", "B")
STAGES = (("winter", "s1"), ("summer", "s1"), ("summer", "s2"), ("fall", "s1"), ("fall", "s2"))
PLANTS = ("P1", "P2")
WAREHOUSES = ("W1", "W2", "W3", "W4")
CENTRES = ("D1", "D2", "D3")
ZONES = ("Z1", "Z2", "Z3")

PLANT_STORAGE = Range(800, 1200, -1)
MIN_RATE = Range(100, 200, -1)
MAX_RATE = Range(800, 1000, -1)
DEPOT_CAPACITY = Range(1000, 1500, -1)
WAREHOUSE_INVESTMENT = Range(90_000, 160_000, -3)
HANDLING_COST = Range(4, 10, 1)
HOLDING_COST = Range(0.5, 2, 2)
LANE_HOURS = Range(20, 55, 1)
LANE_COST = Range(20, 6, 2)  # from the fastest possible lane to the slowest
LANE_COST_FACTOR = Range(0.9, 1.1, 3)
LANE_FLOWS = {"min_flow": Range(10, 40), "max_flow": Range(300, 500, -1)}


def georgiadis_sites(rng: Random) -> list[Row]:
    rows: list[Row] = []
    for name in PLANTS:
        max_rates = [MAX_RATE.draw(rng) for _ in PRODUCTS]
        rows.append({"name": name, "capacity": sum(max_rates), "storage": PLANT_STORAGE.draw(rng)})
        rows += [
            {"name": name, "product": item, "min_rate": MIN_RATE.draw(rng), "max_rate": max_rate}
            for item, max_rate in zip(PRODUCTS, max_rates, strict=True)
        ]
    for name in WAREHOUSES + CENTRES:
        capacity = DEPOT_CAPACITY.draw(rng)
        rows.append({"name": name, "capacity": capacity, "storage": capacity})
        if name in WAREHOUSES:
            rows[-1]["investment"] = WAREHOUSE_INVESTMENT.draw(rng)
    return rows


def georgiadis_site_costs(rng: Random) -> list[Row]:
    rows: list[Row] = []
    for name, item, (period, scenario) in product(PLANTS + WAREHOUSES + CENTRES, PRODUCTS, STAGES):
        rows.append({"name": name, "product": item, "period": period, "scenario": scenario})
        rows[-1]["holding_cost"] = HOLDING_COST.draw(rng)
        if name not in PLANTS:  # a plant's unit cost is published
            rows[-1]["unit_cost"] = HANDLING_COST.draw(rng)
    return rows


def georgiadis_lanes(rng: Random) -> Tables:
    # All lanes share a product's factor in a state, so that the faster of two is always dearer.
    factors = {key: LANE_COST_FACTOR.draw(rng) for key in product(PRODUCTS, STAGES)}
    lanes: list[Row] = []
    costs: list[Row] = []
    for origins, destinations in pairwise((PLANTS, WAREHOUSES, CENTRES, ZONES)):
        for origin, destination in product(origins, destinations):
            ends: Row = {"from": origin, "to": destination}
            hours = LANE_HOURS.draw(rng)
            lanes.append(ends | {"time": hours} | draw(rng, LANE_FLOWS))
            base_cost = LANE_COST.at((hours - LANE_HOURS.low) / (LANE_HOURS.high - LANE_HOURS.low))
            for (item, (period, scenario)), factor in factors.items():
                where: Row = {"product": item, "period": period, "scenario": scenario}
                costs.append(ends | where | {"cost": round(base_cost * factor, 2)})
    return {"lanes": lanes, "lane_costs": costs}


def georgiadis(rng: Random) -> Tables:
    sites = {"sites": georgiadis_sites(rng), "site_costs": georgiadis_site_costs(rng)}
    return sites | georgiadis_lanes(rng)


# The garment case: dollars, pairs of trousers, periods, and kg of CO2.

# The first site of each kind already exists, and needs no investment.
GARMENT_SITES = {
    "supplier": ("Faisalabad mill", "Hyderabad mill", "Kohat mill"),
    "plant": ("Lahore plant", "Karachi plant", "Peshawar plant"),
    "warehouse": ("Multan depot", "Sukkur depot", "Quetta depot", "Nowshera depot"),
}
GARMENT_RANGES = {
    "supplier": {
        "investment": Range(100_000, 200_000, -3),
        "capacity": Range(16_000, 22_000, -2),
        "unit_cost": Range(5, 6.5, 2),
        "emissions": Range(0.55, 0.95, 2),
        "jobs": Range(0.003, 0.005, 4),
    },
    "plant": {
        "investment": Range(2_000_000, 4_000_000, -4),
        "capacity": Range(11_000, 16_000, -2),
        "unit_cost": Range(3, 4.5, 2),
        "emissions": Range(0.4, 0.7, 2),
        "jobs": Range(0.02, 0.03, 4),
        "fixed_cost": Range(18_000, 26_000, -2),
        "max_expansion": Range(10_000, 15_000, -3),
        "expansion_cost": Range(140, 200),
        "recovery_effort": Range(0.02, 0.03, 3),
    },
    "warehouse": {
        "investment": Range(600_000, 1_200_000, -4),
        "capacity": Range(9_000, 14_000, -2),
        "unit_cost": Range(0.8, 1.4, 2),
        "jobs": Range(0.004, 0.008, 4),
        "fixed_cost": Range(6_000, 10_000, -2),
        "max_expansion": Range(10_000, 15_000, -3),
        "expansion_cost": Range(40, 70),
        "recovery_effort": Range(0.01, 0.02, 3),
    },
}
GARMENT_LANE = {
    "cost_per_km": Range(0.0012, 0.002, 5),
    "emissions_per_km": Range(0.0003, 0.0006, 5),
    "handling_cost": Range(0.1, 0.3, 2),
}
CIRCUITY = 1.25

# Each plant and warehouse is the centre of one event, which also reaches a second site.
EVENTS = {
    "Lahore flood": ("Lahore plant", "Multan depot"),
    "Karachi cyclone": ("Karachi plant", "Sukkur depot"),
    "Peshawar earthquake": ("Peshawar plant", "Nowshera depot"),
    "Multan blackout": ("Multan depot", "Lahore plant"),
    "Sukkur flood": ("Sukkur depot", "Multan depot"),
    "Quetta earthquake": ("Quetta depot", "Sukkur depot"),
    "Nowshera flood": ("Nowshera depot", "Peshawar plant"),
}
EVENT_CENTRE = {"impact": Range(0.5, 0.9, 2), "probability": Range(0.005, 0.02, 3)}
EVENT_EDGE = {"impact": Range(0.1, 0.4, 2)}


def garment(rng: Random) -> Tables:
    sites: list[Row] = []
    for kind, names in GARMENT_SITES.items():
        for name in names:
            sites.append({"name": name, **draw(rng, GARMENT_RANGES[kind])})
            if name == names[0]:
                sites[-1]["investment"] = 0
    lanes: list[Row] = [
        {"from": name, "to": next_kind, "circuity": CIRCUITY, **draw(rng, GARMENT_LANE)}
        for kind, next_kind in pairwise((*GARMENT_SITES, "customer"))
        for name in GARMENT_SITES[kind]
    ]
    disruptions: list[Row] = [
        {"name": name, "site": site, **draw(rng, ranges)}
        for name, struck in EVENTS.items()
        for site, ranges in zip(struck, (EVENT_CENTRE, EVENT_EDGE), strict=True)
    ]
    return {"sites": sites, "lanes": lanes, "disruptions": disruptions}


def write_tables(folder: Path, seed: int = SEED) -> None:
    for case, tables in (("georgiadis", georgiadis), ("garment", garment)):
        (folder / case).mkdir(parents=True, exist_ok=True)
        for name, rows in tables(Random(seed)).items():
            write_csv(folder / case / f"assumed_{name}.csv", rows)


def write_csv(path: Path, rows: list[Row]) -> None:
    used = dict.fromkeys(column for row in rows for column in row)
    columns = sorted(used, key=lambda column: column not in ("name", "from", "to", "product"))
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw the bundled cases' assumed tables.")
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--out", type=Path, default=Path(__file__).resolve().parents[1] / "cases")
    options = parser.parse_args()
    write_tables(options.out, options.seed)


if __name__ == "__main__":
    main()
