"""Random cases with recipes, modes, sizes, timing and rules: always valid, and mostly feasible."""

import random

from networks import FEATURES, PAPER_OBJECTIVES, TYPICAL_DEMAND, Draw, random_case

LATER_OBJECTIVES = ["coverage", "mean_distance", "site_count", "cost_at_risk"]
SHARE = 0.35  # of the cases that have each part, unless a switch of its name decides


def real_case(seed, **switches):
    """A case as a dict that can be dumped as YAML. The same arguments give the same case.

    A switch is a name in `PARTS` or `EXTRAS` (True or False), or one of `random_case` but
    `coordinates`. An extra is off unless it is asked for, and brings the parts that it needs.
    `objectives` may also name `water`, which brings the part `measures`.
    """
    rng = random.Random(f"real {seed}")
    on = {name: switches.pop(name, rng.random() < SHARE) for name in PARTS}
    extras = [name for name in EXTRAS if switches.pop(name, False)]
    on |= {part: True for name in extras for part in EXTRAS[name][1]}
    linear = [name for name in PAPER_OBJECTIVES if name != "social"]
    names = ["cost"] * 5 + linear + LATER_OBJECTIVES + ["water"] * 3 * on["measures"]
    drawn = list(dict.fromkeys(rng.sample(names, rng.choice([1, 2, 2, 3]))))
    objectives = list(switches.pop("objectives", drawn))
    on["measures"] |= "water" in objectives
    on["laterals"] &= "social" not in objectives
    plain = {"single_source": rng.random() < 0.2}
    plain |= {"minimums": rng.random() < FEATURES["minimums"] / 2}
    case = random_case(seed, **plain | switches, coordinates=True, objectives=objectives)

    periods = [row["name"] for row in case["periods"]]
    on |= {"zones": "zones" in case, "coordinates": True}
    draw = Draw(rng, on, list(case["products"]), periods, case.get("scenarios", []))
    case["products"] = [{"name": name} for name in draw.products]
    case["risk_level"] = rng.choice([0.3, 0.6, 0.9])
    for customer in _firsts(case["customers"]):
        customer |= draw.some(0.7, target_distance=(200, 900)) | draw.some(0.4, target_time=(5, 25))
    for name, add in PARTS.items():
        if on[name]:
            add(draw, case)
    for name in extras:
        EXTRAS[name][0](draw, case)
    for lane in case["lanes"]:
        if "cost" in lane and "coverage" in objectives:
            lane.setdefault("time", 12)
    return case


def _firsts(rows):
    """Each name's first row, which is its broadest."""
    firsts = {}
    for row in rows:
        firsts.setdefault(row["name"], row)
    return list(firsts.values())


def _usable(case):
    return [site for site in _firsts(case["sites"]) if site.get("status") != "closed"]


def _whole_lanes(case):
    """The rows of lanes that hold for every product and period."""
    return [row for row in case["lanes"] if not row.keys() & {"product", "period", "scenario"}]


def _ends(lane):
    return {key: lane[key] for key in ("from", "to", "mode") if key in lane}


def _stage(draw):
    """A period, and at times a scenario that has its own data then."""
    where = {"period": draw.periods[-1] if draw.chance(0.5) else draw.rng.choice(draw.periods)}
    if draw.scenarios and where["period"] == draw.periods[-1]:
        where["scenario"] = draw.rng.choice(draw.scenarios)["name"]
    return where


def _weights(draw, case):
    for product in case["products"]:
        product |= draw.some(0.8, weight=(0.3, 2.5), volume=(0.3, 1.2))
    for site in _usable(case):
        if "capacity" in site and draw.chance(0.5):
            use = draw.rng.choice([0, 0.5, 1.4])
            product = draw.rng.choice(draw.products)
            case["sites"].append({"name": site["name"], "product": product, "capacity_use": use})


def _ranges(draw, case):
    for site in _usable(case):
        narrowed = any("product" in row for row in case["sites"] if row["name"] == site["name"])
        free = not narrowed and not site.keys() & {"min_rate", "initial_stock"}
        if free and not site["name"].endswith("1") and draw.chance(0.6):
            site["products"] = draw.rng.sample(draw.products, max(len(draw.products) - 1, 1))
    for customer in case["customers"]:
        if customer.get("min_service", 0) and draw.chance(0.8):
            customer["min_service"] = 0


def _varying(draw, case):
    for site in _usable(case):
        for field in ("capacity", "fixed_cost"):
            if field in site and draw.chance(0.5):
                value = round(site[field] * draw.number(0.5, 2), 1)
                case["sites"].append({"name": site["name"], **_stage(draw), field: value})


def _existing(draw, case):
    for site in _usable(case):
        if draw.chance(0.5):
            site.pop("investment", None)
            site |= {"status": "existing", **draw.some(0.8, closing_cost=(-150, 400))}


def _timing(draw, case):
    timings = {"optional": ["once", "seasonal"], "existing": ["once"]}
    for site in _usable(case):
        if site["status"] in timings and draw.chance(0.8):
            site["timing"] = draw.rng.choice(timings[site["status"]])
            if "investment" in site:
                site["investment"] = round(site["investment"] / 10, 1)
            if not draw.on["varying"]:
                dear = {
                    "period": draw.rng.choice(draw.periods),
                    "fixed_cost": draw.number(100, 900),
                }
                case["sites"].append({"name": site["name"], **dear})


def _sizes(draw, case):
    varied = {
        (row["name"], field)
        for row in case["sites"]
        if row not in _firsts(case["sites"])
        for field in row
    }
    for site in _usable(case):
        if not draw.chance(0.6):
            continue
        for size, scale in (("small", 0.6), ("large", 1.6)):
            row = {"name": site["name"], "size": size}
            row |= draw.some(0.8, investment=(50 * scale, 400 * scale))
            for field in (
                "capacity",
                "storage",
                "fixed_cost",
                "fixed_emissions",
                "unit_cost",
                "emissions",
            ):
                if field in site and (site["name"], field) not in varied and draw.chance(0.7):
                    factor = 1 / scale if field in ("unit_cost", "emissions") else scale
                    if field == "storage" and "initial_stock" in site:
                        factor += 0.4
                    row[field] = round(site[field] * factor, 3)
            case["sites"].append(row)


def _modes(draw, case):
    for lane in _whole_lanes(case):
        if draw.chance(0.4):
            rail = {"mode": "rail", "cost": round(lane["cost"] * draw.number(0.4, 1.2), 3)}
            rail |= draw.some(0.7, emissions=(0.01, 1), time=(10, 40), capacity=(5, 60))
            case["lanes"].append(_ends(lane) | rail)


def _laterals(draw, case):
    for kind in ("hub", "depot"):
        if sum(site["kind"] == kind for site in _usable(case)) > 1:
            case["lanes"].append({"from": kind, "to": kind, "cost": draw.number(0.1, 2)})


def _named_lanes(case):
    names = {row["name"] for row in case["sites"]}
    return [lane for lane in _whole_lanes(case) if lane["from"] in names]


def _loads(draw, case):
    for lane in _named_lanes(case):
        if "capacity" not in lane and draw.chance(0.3):
            lane["capacity"] = draw.number(60, 300)
            if draw.chance(0.4):
                case["lanes"].append(
                    _ends(lane) | _stage(draw) | {"capacity": draw.number(40, 200)}
                )
        lane |= draw.some(0.08, min_weight=(0.2, 2))


def _optional_lanes(draw, case):
    for lane in _named_lanes(case):
        if draw.chance(0.7 if "mode" in lane else 0.2):
            lane |= {"status": "optional", **draw.some(0.8, fixed_cost=(2, 80))}
            lane |= draw.some(0.4, min_weight=(1, min(lane.get("capacity", 30), 30)))


def _trips(draw, case):
    """Whole trips are a count for each state, which is slow to prove where those are many."""
    lanes, events = _named_lanes(case), {row["name"] for row in case.get("disruptions", [])}
    states = len(draw.periods) * max(len(draw.scenarios), 1) * (len(events) + 1)
    for number, lane in enumerate(draw.rng.sample(lanes, min(len(lanes), 4))):
        lane |= draw.some(1, vehicle_capacity=(15, 90), trip_cost=(5, 90))
        lane |= draw.some(0.5, trip_cost_per_km=(0.01, 0.1), trip_emissions_per_km=(0.01, 0.1))
        lane["whole_trips"] = draw.chance(0.7) and (number + 1) * states <= 10


def _max_sources(draw, case):
    for customer in _firsts(case["customers"]):
        if "single_source" not in customer and draw.chance(0.6):
            customer["max_sources"] = draw.rng.choice([1, 2, 2])


def _recipes(draw, case):
    """Plants make the first product from parts, which they get from mines or make from ore."""
    made, plants = draw.products[0], [s for s in _usable(case) if s["kind"] == "plant"]
    parts = ["part", "ore", "scrap"]
    case["products"] += [{"name": name} for name in parts]
    # Figures that were drawn for every product would otherwise hold for the parts too.
    case["customers"] += [
        {"name": row["name"], "product": part, **where, "demand": 0}
        for row in _firsts(case["customers"])
        for part in parts
        for where in [{}, *({"period": period} for period in draw.periods)]
    ]
    for row in case["sites"] + case["lanes"]:
        for field in ("min_rate", "min_flow", "initial_stock"):
            row.pop(field, None)
    case["recipes"] = [
        {"site": "plant", "product": made, "uses": "part", "quantity": draw.number(0.5, 2)},
        {"site": "plant", "product": made, "yields": "scrap", "quantity": draw.number(0.05, 0.3)},
        {"site": plants[0]["name"], "product": made, "name": "cast", "uses": "ore", "quantity": 3},
        {"site": plants[-1]["name"], "product": "part", "uses": "ore", "quantity": 1.5},
    ]
    for name, products in (("M1", ["part", "ore"]), ("M2", ["ore"])):
        mine = {"name": name, "kind": "mine", "status": "open", **draw.place(zoned=1)}
        mine |= {"products": products + draw.products[1:], **draw.some(1, unit_cost=(0.2, 3))}
        case["sites"].append(mine | draw.some(0.5, capacity=(300, 2000)))
    yard = {"name": "Yard", **draw.place(zoned=1), "min_service": 0, "lost_sale_cost": 0}
    case["customers"] += [yard, {"name": "Yard", "product": "scrap", "demand": 5 * TYPICAL_DEMAND}]
    case["lanes"] += [
        {"from": "mine", "to": "plant", "cost_per_km": 0.001},
        {"from": "plant", "to": "Yard", "cost": 0.5},
    ]


def _outages(draw, case):
    if "disruptions" not in case:
        return
    lane, site = draw.rng.choice(_named_lanes(case)), draw.rng.choice(_usable(case))
    impact = draw.number(0.2, 0.9) if "capacity" in lane and "mode" in lane else 1
    target = draw.rng.choice([site["name"], site["kind"]])
    case["disruptions"] += [
        {"name": "strike", "probability": 0.1, **_ends(lane), "impact": impact},
        {
            "name": "flood",
            "probability": 0.05,
            "site": target,
            "impact": 1,
            "starts": draw.periods[-1],
        },
    ]


def _money(draw, case):
    case |= draw.some(0.7, carbon_price=(0.1, 3), discount_rate=(0.02, 0.3))


def _measures(draw, case):
    """Where goods can circle, moving them must be no gain."""
    low = 0 if draw.on["laterals"] else -1
    best = "low" if draw.on["laterals"] else draw.rng.choice(["low", "high"])
    case["measures"] = [{"name": "water", "best": best, **draw.some(0.5, price=(0.1, 1))}]
    for row in _usable(case) + [row for row in case["sites"] if "size" in row]:
        row |= draw.some(0.6, water=(low, 3), fixed_water=(-20, 60))
    for lane in _whole_lanes(case):
        lane |= draw.some(0.4, water=(low, 2), water_per_km=(0, 0.004))
    for customer in _firsts(case["customers"]):
        customer |= draw.some(0.5, water=(-6, 2))


def _rules(draw, case):
    rng, site = draw.rng, draw.rng.choice(_usable(case))
    customers = [row["name"] for row in _firsts(case["customers"]) if row["name"] != "Yard"]
    load = TYPICAL_DEMAND * len(customers) * len(draw.products)
    horizon = sum(row["duration"] for row in case["periods"])
    rules = [
        {"total": "intake", "site": site["name"], "max": draw.number(0.5, 1.2) * load},
        {"total": "intake", "site": "plant", "each": ["site", "product"], "max": 1.2 * load},
        {"total": "flow", "from": "plant", "over": "horizon", "min": 0.1 * load * horizon},
        {"total": "flow", "to": customers, "each": ["to"], "period": draw.periods[-1], "min": 5},
        {"total": "emission_rate", "max": draw.number(4, 12) * load},
        {"total": "service", "min": draw.number(0.1, 0.5)},
        {"total": "cost_at_risk", "max": draw.number(40, 90) * load * horizon},
    ]
    if sum(other["kind"] == "plant" for other in _usable(case)) > 1:
        share = {"total": "flow", "from": "plant", "over": rng.choice(["state", "horizon"])}
        rules += [share | {"each": ["from"], "max_share": draw.number(0.3, 0.8)}] * 2
    if any("mode" in lane for lane in case["lanes"]):
        rules.append({"total": "flow", "mode": "rail", "over": "horizon", "min_share": 0.03})
    if "storage" in site:
        rules += [{"total": "stock", "site": site["name"], "period": draw.periods[0], "min": 3}] * 2
    case["rules"] = [{"name": f"rule {n + 1}"} | row for n, row in enumerate(rng.sample(rules, 2))]


def _last_lanes(case):
    customers = {row["name"] for row in case["customers"]} - {"Yard"} | {"customer"}
    return [lane for lane in _whole_lanes(case) if lane["to"] in customers]


def _min_sources(draw, case):
    for customer in _firsts(case["customers"]):
        lanes = [lane for lane in _last_lanes(case) if lane["to"] == customer["name"]]
        lanes = [lane for lane in lanes if lane in _named_lanes(case)]
        most = 1 if customer.get("single_source") else customer.get("max_sources", 2)
        if lanes and draw.chance(0.7):
            customer["min_sources"] = min(most, len({lane["from"] for lane in lanes}))
            for lane in lanes:
                lane |= {"status": "optional", "min_weight": draw.number(0.2, 2)}


def _assignment_costs(draw, case):
    for lane in _last_lanes(case):
        lane |= draw.some(0.8, assignment_cost=(10, 400))
        if draw.chance(0.3):
            case["lanes"].append(
                _ends(lane) | _stage(draw) | draw.some(1, assignment_cost=(0, 900))
            )


def _size_rates(draw, case):
    rated = {row["name"] for row in case["sites"] if row.keys() & {"min_rate", "max_rate"}}
    for row in case["sites"]:
        if "size" in row and row["name"] not in rated:
            scale = 1 if row["size"] == "small" else 3
            row |= draw.some(0.6, min_rate=(scale, 6 * scale), max_rate=(20 * scale, 90 * scale))


def _leases(draw, case):
    for site in _usable(case):
        field = "closing_cost" if site["status"] == "existing" else "investment"
        if site.get("timing") == "once":
            site.setdefault(field, 50)
            row = {"name": site["name"], "period": draw.rng.choice(draw.periods)}
            case["sites"].append(row | {field: draw.number(0, 300)})


def _period_rules(draw, case):
    rules = [
        {"total": "service", "each": "period", "min": draw.number(0.1, 0.6)},
        {"total": "mean_distance", "each": "period", "max": draw.number(500, 1200)},
        {"total": "site_count", "period": draw.periods[-1], "min": 1},
        {"total": "investment", "each": "period", "max": draw.number(300, 3000)},
    ]
    case.setdefault("rules", []).extend(draw.rng.sample(rules, 2))


def _distance_cap(draw, case):
    case.setdefault("rules", []).append({"total": "worst_distance", "max": draw.number(700, 1500)})


# In the order in which they are added.
PARTS = {
    "weights": _weights,
    "ranges": _ranges,
    "varying": _varying,
    "existing": _existing,
    "timing": _timing,
    "sizes": _sizes,
    "modes": _modes,
    "laterals": _laterals,
    "loads": _loads,
    "optional_lanes": _optional_lanes,
    "trips": _trips,
    "max_sources": _max_sources,
    "recipes": _recipes,
    "outages": _outages,
    "money": _money,
    "measures": _measures,
    "rules": _rules,
}
EXTRAS = {
    "min_sources": (_min_sources, ()),
    "assignment_costs": (_assignment_costs, ()),
    "size_rates": (_size_rates, ("sizes",)),
    "leases": (_leases, ("existing", "timing")),
    "period_rules": (_period_rules, ()),
    "distance_cap": (_distance_cap, ()),
}
