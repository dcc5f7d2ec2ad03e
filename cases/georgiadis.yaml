# The example in F. Sarwar and M. S. Islam, "Design of Integrated Supply Chain Network under
# Transient Demand and Cost Uncertainty", which builds on Georgiadis et al. (2011).
#
# Published: the network's shape, the seasons, the scenarios' probabilities, the objectives, the
#   population and generations, and the published_*.csv tables (the paper's Tables 1 and 2).
# Assumed: the flexibility weights and the assumed_*.csv tables, which scripts/draw_cases.py draws
#   from stated ranges. Results can match the paper's in size, but not in value.
format: 2
name: georgiadis
description: >-
  Four tiers under seasonal, uncertain demand and cost. Production costs and demands are
  published; all other costs, times and capacities are assumed.
units: {money: rmu, quantity: t, time: week, transit: h}
objectives: [cost, flow_time, service, flexibility]

products: [A, B]  # the paper's products 1 and 2
periods:
  - {name: winter, duration: 4}
  - {name: summer, duration: 4}
  - {name: fall, duration: 4}
scenarios:
  - {name: s1, probability: 0.5}
  - {name: s2, probability: 0.5, parent: s1, branches_at: summer}

sites:
  - {name: P1, kind: plant, flexibility_weight: 0.5}
  - {name: P2, kind: plant, flexibility_weight: 0.5}
  - {name: W1, kind: warehouse, status: optional, flexibility_weight: 0.3}
  - {name: W2, kind: warehouse, status: optional, flexibility_weight: 0.3}
  - {name: W3, kind: warehouse, status: optional, flexibility_weight: 0.3}
  - {name: W4, kind: warehouse, status: optional, flexibility_weight: 0.3}
  - {name: D1, kind: dc, flexibility_weight: 0.2}
  - {name: D2, kind: dc, flexibility_weight: 0.2}
  - {name: D3, kind: dc, flexibility_weight: 0.2}
  - georgiadis/published_production_costs.csv
  - georgiadis/assumed_sites.csv
  - georgiadis/assumed_site_costs.csv

customers:
  - {name: Z1, min_service: 0}
  - {name: Z2, min_service: 0}
  - {name: Z3, min_service: 0}
  - georgiadis/published_demand.csv

lanes:
  - georgiadis/assumed_lanes.csv
  - georgiadis/assumed_lane_costs.csv

solver: {algorithm: nsga2, population: 700, generations: 200}

what_ifs:
  growth:
    description: Demand is a fifth higher
    customers.demand: x1.2
  full_service:
    description: All demand must be met
    customers.min_service: 1
    objectives: [cost, flow_time, flexibility]
