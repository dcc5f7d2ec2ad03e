"""Small cases whose numbers lie far apart, and their optima by enumeration in exact fractions."""

import random
from fractions import Fraction
from itertools import product
from pathlib import Path

import yaml

NEVER = 1e15


def wide_case(seed):
    """Two plants, four depots and six customers. Each seed is extreme in its own few ways."""
    rng = random.Random(seed)
    ways = ("demand", "fixed", "never", "penalty", "capacity", "single", "unlimited")
    on = {way: rng.random() < (0.75 if way == "demand" else 0.35) for way in ways}

    def between(low, high):
        return float(f"{low * (high / low) ** rng.random():.3g}")

    unit = rng.choice([1, 1, 1e-8, 1e6])
    customers = [
        {"name": f"C{n}", "demand": between(1e-3, 1e9) if on["demand"] else between(20, 200) * unit}
        for n in range(6)
    ]
    for customer in customers:
        if on["penalty"] and rng.random() < 0.7:
            customer |= {"min_service": 0, "lost_sale_cost": rng.choice([NEVER, NEVER, 1e9, 25])}
    if on["single"] and "min_service" not in customers[0]:
        customers[0]["single_source"] = True
    total = sum(customer["demand"] for customer in customers)
    plants, depots = ["P0", "P1"], [f"D{n}" for n in range(4)]
    sites = [{"name": name, "kind": name[0], "status": "optional"} for name in plants + depots]
    for site in sites:
        site["fixed_cost"] = between(1e-2, 1e12) if on["fixed"] else between(500, 3000)
        if on["capacity"] and rng.random() < 0.7:
            site["capacity"] = float(f"{total * rng.choice([between(0.3, 1.2), 1e-5]):.3g}")
        elif on["unlimited"]:
            site["capacity"] = NEVER
    lanes = []
    for origins, ends in ((plants, depots), (depots, [c["name"] for c in customers])):
        for end in ends:
            sure = rng.choice(origins)
            for origin in origins:
                if origin == sure or rng.random() < 0.55:
                    lanes.append({"from": origin, "to": end, "cost": between(1, 20)})
                elif on["never"]:
                    lanes.append({"from": origin, "to": end, "cost": NEVER})
    shipping = {lane["from"] for lane in lanes}
    lanes += [
        {"from": s["name"], "to": "C1", "cost": 30} for s in sites if s["name"] not in shipping
    ]
    return {"objectives": ["cost"], "sites": sites, "customers": customers, "lanes": lanes}


def trickle_case(seed):
    """Demands of a tenth beside millions, around a case on which HiGHS's presolve errs."""
    rng = random.Random(seed)
    data = yaml.safe_load((Path(__file__).parent / "data/true-unused-depot/case.yaml").read_text())
    shrink = 10 ** rng.uniform(-3, 0)
    for customer in data["customers"]:
        demand = customer["demand"] * rng.uniform(0.5, 2)
        customer["demand"] = float(f"{demand * shrink if customer['demand'] > 1e4 else demand:.3g}")
    data["sites"][0] |= {"status": "optional", "fixed_cost": 0}
    return data


def exact_optimum(case):
    """The least cost over every design, or None if no design is feasible."""
    sole = [c["name"] for c in case["customers"] if c.get("single_source")]
    costs = []
    for choice in product([False, True], repeat=len(case["sites"])):
        opened = {s["name"]: s for s, wanted in zip(case["sites"], choice, strict=True) if wanted}
        fixed = sum(_exact(site["fixed_cost"]) for site in opened.values())
        lanes = [lane for lane in case["lanes"] if lane["from"] in opened]
        for chosen in product(*([x for x in lanes if x["to"] == name] for name in sole)):
            usable = [lane for lane in lanes if lane["to"] not in sole or lane in chosen]
            if (running := _running_cost(opened, case["customers"], usable)) is not None:
                costs.append(fixed + running)
    return min(costs, default=None)


def _exact(number):
    return Fraction(repr(number))


def _running_cost(sites, customers, lanes):
    """A minimum-cost flow, by successive shortest paths."""
    left = sum(_exact(customer["demand"]) for customer in customers)
    arcs = []  # [tail, head, room, cost], each followed by its reverse

    def add(tail, head, room, cost):
        arcs.extend([[tail, head, room, cost], [head, tail, 0, -cost]])

    for name, site in sites.items():
        room = _exact(site["capacity"]) if "capacity" in site else left
        add("start" if name[0] == "P" else name, f"{name} out", room, 0)
    for lane in lanes:
        add(f"{lane['from']} out", lane["to"], left, _exact(lane["cost"]))
    for customer in customers:
        add(customer["name"], "end", _exact(customer["demand"]), 0)
        if "lost_sale_cost" in customer:
            add("start", customer["name"], left, _exact(customer["lost_sale_cost"]))
    total = 0
    while left:
        cost, path, changed = {"start": 0}, {"start": []}, True
        while changed:
            changed = False
            for index, (tail, head, room, rate) in enumerate(arcs):
                if room and tail in cost and (head not in cost or cost[tail] + rate < cost[head]):
                    cost[head], path[head], changed = cost[tail] + rate, [*path[tail], index], True
        if "end" not in cost:
            return None
        amount = min(arcs[index][2] for index in path["end"])
        for index in path["end"]:
            arcs[index][2] -= amount
            arcs[index ^ 1][2] += amount
        total, left = total + amount * cost["end"], left - amount
    return total
