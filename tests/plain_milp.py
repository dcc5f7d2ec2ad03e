"""Small seeded cases with leases, sizes' rates, sources and rules, and a MILP for them alone."""

import random
from collections import defaultdict
from itertools import product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

SITES, CUSTOMERS, GOODS, SIZES = ("Old", "New", "Sized"), "XYZ", "ab", ("small", "large")
DURATIONS = {"p1": 1, "p2": 2, "p3": 1}
STARTS = {"p1": 0, "p2": 1, "p3": 3}
CHANCES = {"low": 0.4, "high": 0.6}
STATES = list(product(DURATIONS, CHANCES))
RATE, LEAST_LOAD, LOST_SITE, PENALTY = 0.1, 3, 0.2, 12


class Drawn:
    """X has a single source and Y needs two. If `struck`, Sized may be lost from the start."""

    def __init__(self, seed, struck=False):
        rng = random.Random(seed)

        def each(low, high, *axes):
            return {key: rng.randint(low, high) for key in product(*axes)}

        self.struck = struck
        self.demand = each(3, 14, CUSTOMERS, GOODS, DURATIONS, CHANCES)
        self.distance = each(10, 99, SITES, CUSTOMERS)
        self.cost = each(1, 6, SITES, CUSTOMERS)
        self.assignment = each(0, 90, SITES, CUSTOMERS, DURATIONS)
        self.lease = each(0, 300, SITES[:2], DURATIONS)
        self.fixed = each(20, 200, SITES)
        self.least = {"small": rng.randint(0, 3), "large": rng.randint(4, 9)}
        self.most = {"small": rng.randint(5, 12), "large": rng.randint(15, 40)}
        self.mean_distance = rng.randint(50, 70)

    def case(self):
        status = {"Old": "existing", "New": "optional", "Sized": "optional"}
        sites = [{"name": s, "status": status[s], "fixed_cost": self.fixed[s,]} for s in SITES]
        for (site, period), price in self.lease.items():
            field = "closing_cost" if site == "Old" else "investment"
            sites.append({"name": site, "timing": "once", "period": period, field: price})
        for size in SIZES:
            rates = {"min_rate": self.least[size], "max_rate": self.most[size]}
            sites.append({"name": "Sized", "size": size, **rates})
        customers = [{"name": "X", "single_source": True}, {"name": "Y", "min_sources": 2}]
        for (name, good, period, scenario), demand in self.demand.items():
            where = {"product": good, "period": period, "scenario": scenario}
            customers.append({"name": name, **where, "demand": demand, "penalty": PENALTY})
        lanes = []
        for site, end in self.distance:
            lane = {"from": site, "to": end}
            lanes.append(
                lane | {"distance": self.distance[site, end], "cost": self.cost[site, end]}
            )
            if end == "Y":
                lanes[-1] |= {"status": "optional", "min_weight": LEAST_LOAD}
            for period in DURATIONS:
                price = self.assignment[site, end, period]
                lanes.append(lane | {"period": period, "assignment_cost": price})
        fire = {"name": "fire", "site": "Sized", "impact": 1, "probability": LOST_SITE}
        return {
            "objectives": ["cost", "worst_distance"],
            "discount_rate": RATE,
            "products": list(GOODS),
            "periods": [{"name": name, "duration": d} for name, d in DURATIONS.items()],
            "scenarios": [{"name": name, "probability": p} for name, p in CHANCES.items()],
            "sites": sites,
            "customers": customers,
            "lanes": lanes,
            "disruptions": [fire] if self.struck else [],
            "rules": [{"total": "mean_distance", "each": "period", "max": self.mean_distance}],
        }

    def front(self):
        """The least cost for each cap on the distance that lowers it."""
        points = []
        for cap in sorted(set(self.distance.values())):
            cost = self.least_cost(cap)
            if cost < (points[-1][0] - 1e-6 if points else np.inf):
                points.append((cost, cap))
        return points[::-1]

    def least_cost(self, cap):
        costs, rows, constant = defaultdict(float), [], 0.0
        before = None
        for period, duration in DURATIONS.items():
            worth = (1 + RATE) ** -STARTS[period]
            for site in SITES:
                costs["on", site, period] += worth * duration * self.fixed[site,]
            for site, way in (("New", 1), ("Old", -1)):
                price = worth * self.lease[site, period]
                costs["on", site, period] += way * price
                if before:
                    costs["on", site, before] -= way * price
                    rows.append(({("on", site, period): way, ("on", site, before): -way}, 0, 1))
                elif site == "Old":
                    constant += price
            rows.append(({("on", "Sized", period): -1} | {("size", s): 1 for s in SIZES}, 0, 0))
            self.operate(period, cap, costs, rows)
            before = period
        rows.append(({("source", site): 1 for site in SITES}, 0, 1))
        return constant + solved(costs, rows)

    def operate(self, period, cap, costs, rows):
        worth = DURATIONS[period] * (1 + RATE) ** -STARTS[period]
        for site in SITES:  # whether it owes Y its minimum
            both = ("on", site, period), ("chosen", site)
            rows.append(({("owes", site, period): -1} | dict.fromkeys(both, 1), -np.inf, 1))
            rows += [({("owes", site, period): 1, switch: -1}, -np.inf, 0) for switch in both]
        rows.append(({("owes", site, period): 1 for site in SITES}, 2, np.inf))
        hauled, wanted = {}, 0.0
        events = {"calm": 1 - LOST_SITE, "fire": LOST_SITE} if self.struck else {"calm": 1.0}
        for scenario, event in product(CHANCES, events):
            chance, state = CHANCES[scenario] * events[event], (period, scenario, event)
            calm = event == "calm"
            for end, good in product(CUSTOMERS, GOODS):
                demand = self.demand[end, good, period, scenario]
                whole = sum(self.demand[end, other, period, scenario] for other in GOODS)
                wanted += chance * demand
                met = {} if calm else {("short", end, good, state): 1}
                costs["short", end, good, state] += chance * worth * PENALTY
                for site in SITES:
                    flow = ("flow", site, end, good, state)
                    share = self.assignment[site, end, period] / whole
                    costs[flow] += chance * worth * (self.cost[site, end] + share)
                    hauled[flow] = chance * self.distance[site, end]
                    barred = self.distance[site, end] > cap if calm else site == "Sized"
                    rows.append(({flow: 1, ("on", site, period): -demand * (not barred)}, -99, 0))
                    if end == "Y" or (end == "X" and calm):
                        switch = ("chosen" if end == "Y" else "source", site)
                        rows.append(({flow: 1, switch: -demand}, -99, 0))
                    met[flow] = 1
                rows.append((met, demand, demand))
            if calm:
                self.keep_minima(state, rows)
        rows.append((hauled, 0, self.mean_distance * wanted))

    def keep_minima(self, state, rows):
        for site in SITES:
            load = {("flow", site, "Y", good, state): 1 for good in GOODS}
            rows.append((load | {("owes", site, state[0]): -LEAST_LOAD}, 0, np.inf))
        for good in GOODS:
            made = {("flow", "Sized", end, good, state): 1 for end in CUSTOMERS}
            rows.append((made | {("size", s): -self.least[s] for s in SIZES}, 0, np.inf))
            rows.append((made | {("size", s): -self.most[s] for s in SIZES}, -np.inf, 0))


def solved(costs, rows):
    """The least cost, or infinity. All but flows and shortfalls are 0 or 1."""
    names = list(dict.fromkeys([*costs, *(name for terms, _, _ in rows for name in terms)]))
    position = {name: number for number, name in enumerate(names)}
    matrix = np.zeros((len(rows), len(names)))
    for number, (terms, _, _) in enumerate(rows):
        matrix[number, [position[name] for name in terms]] = list(terms.values())
    whole = np.array([name[0] not in ("flow", "short") for name in names])
    _, lower, upper = zip(*rows, strict=True)
    result = milp(
        [costs.get(name, 0.0) for name in names],
        constraints=LinearConstraint(matrix, lower, upper),
        integrality=whole,
        bounds=Bounds(0, np.where(whole, 1, np.inf)),
        options={"mip_rel_gap": 0},
    )
    return result.fun if result.success else np.inf
