# A small case to copy and edit: which depots should a drinks maker run, and which plant should
# supply them? The places are real. Every other number is made up.
#
#   supplychain check case.yaml
#   supplychain solve case.yaml
#   supplychain solve case.yaml --what-if growth
format: 2
name: starter
description: Two plants, five candidate depots and ten cities, with made-up costs and emissions.

# Labels only: nothing is converted. With no periods given, the case covers one week.
units: {money: EUR, quantity: t, time: week, emissions: kg CO2}

# The result is a front of plans, from the cheapest to the cleanest.
objectives: [cost, emission_rate]

# Goods start at the plants, because no lane leads there. Capacity, fixed_cost and fixed_emissions
# are per week; unit_cost and emissions are per tonne.
sites:
  # Poznan is cheap and burns coal. Linz is dearer and runs on hydropower.
  - {name: Poznan, kind: plant, lat: 52.41, lon: 16.93, capacity: 1400, unit_cost: 150, emissions: 120}
  - {name: Linz,   kind: plant, lat: 48.31, lon: 14.29, capacity: 1200, unit_cost: 195, emissions: 45}

  # The solver decides whether to open an optional site.
  - {name: Hanover,  kind: depot, status: optional, lat: 52.37, lon: 9.73,  capacity: 800, fixed_cost: 9000, fixed_emissions: 400}
  - {name: Potsdam,  kind: depot, status: optional, lat: 52.39, lon: 13.06, capacity: 800, fixed_cost: 8000, fixed_emissions: 400}
  - {name: Dortmund, kind: depot, status: optional, lat: 51.51, lon: 7.47,  capacity: 700, fixed_cost: 16000, fixed_emissions: 300}
  - {name: Mannheim, kind: depot, status: optional, lat: 49.49, lon: 8.47,  capacity: 700, fixed_cost: 12000, fixed_emissions: 300}
  - {name: Augsburg, kind: depot, status: optional, lat: 48.37, lon: 10.90, capacity: 600, fixed_cost: 14000, fixed_emissions: 250}

# The depots that are open today. Each plan is measured against this network.
baseline: [Hanover, Potsdam, Dortmund]

# Tonnes per week, all of which must be delivered: min_service, a share, would allow less.
# Any table can be a file with the same columns instead, as in "customers: customers.csv".
customers:
  - {name: Berlin,    lat: 52.52, lon: 13.40, demand: 280}
  - {name: Hamburg,   lat: 53.55, lon: 9.99,  demand: 190}
  - {name: Munich,    lat: 48.14, lon: 11.58, demand: 180}
  - {name: Cologne,   lat: 50.94, lon: 6.96,  demand: 170}
  - {name: Frankfurt, lat: 50.11, lon: 8.68,  demand: 140}
  - {name: Stuttgart, lat: 48.78, lon: 9.18,  demand: 120}
  - {name: Essen,     lat: 51.46, lon: 7.01,  demand: 130}
  - {name: Leipzig,   lat: 51.34, lon: 12.37, demand: 90}
  - {name: Bremen,    lat: 53.08, lon: 8.80,  demand: 70}
  - {name: Nuremberg, lat: 49.45, lon: 11.08, demand: 80}

# A row between two kinds makes a lane for every pair of their members. Its distance comes from
# the coordinates, times circuity because roads are not straight. Rates are per tonne and km.
lanes:
  - {from: plant, to: depot,    cost_per_km: 0.06, emissions_per_km: 0.06, circuity: 1.2}
  - {from: depot, to: customer, cost_per_km: 0.16, emissions_per_km: 0.14, circuity: 1.25}
  # Names beat kinds, field by field: this one lane goes by rail.
  - {from: Linz, to: Mannheim, cost_per_km: 0.07, emissions_per_km: 0.02}

# Named changes, chosen with --what-if. For a single change: --set sites.Linz.capacity=900
what_ifs:
  growth:
    description: Demand grows by a fifth
    customers.demand: x1.2
  green_poznan:
    description: Poznan buys wind power
    sites.Poznan.emissions: 60
    sites.Poznan.unit_cost: 165
