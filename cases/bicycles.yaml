# A bicycle maker plans four years: which depots to keep, which to open, when and how large, where
# to make what, and what to send by rail. The places are real. Every other number is assumed.
#
#   supplychain solve case.yaml
#   supplychain solve case.yaml --what-if second_source
format: 2
name: bicycles
description: A bicycle maker's suppliers, plants and depots over four years. All figures are assumed.

units: {money: EUR, quantity: units, time: year, emissions: kg CO2}
objectives: [cost, emission_rate]
periods:
  - {name: "2027", duration: 1}
  - {name: "2028", duration: 1}
  - {name: "2029", duration: 1}
  - {name: "2030", duration: 1}
discount_rate: 0.07

# Eight plans are quick to find. Ask for more with --plans.
solver: {algorithm: exact, plans: 8}

# Weights are in tonnes, packed, so lanes charge by the tonne and km.
products:
  - {name: bike,    weight: 0.025}
  - {name: e-bike,  weight: 0.04}
  - {name: frame,   weight: 0.005}
  - {name: battery, weight: 0.004}

# Both plants build bikes. Only Gyor is fitted out for e-bikes.
recipes:
  - {site: plant, product: bike,   uses: frame,   quantity: 1}
  - {site: Gyor,  product: e-bike, uses: frame,   quantity: 1}
  - {site: Gyor,  product: e-bike, uses: battery, quantity: 1}

sites:
  # A supplier sells only the products that its rows name.
  - {name: Brescia, kind: supplier, lat: 45.54, lon: 10.21, products: listed}
  - {name: Kosice,  kind: supplier, lat: 48.72, lon: 21.26, products: listed}
  - {name: Wroclaw, kind: supplier, lat: 51.11, lon: 17.04, products: listed}
  - {name: Brescia, product: frame,   unit_cost: 63,  emissions: 24}
  - {name: Kosice,  product: frame,   unit_cost: 60,  emissions: 25}
  - {name: Wroclaw, product: battery, unit_cost: 190, emissions: 38}

  # Capacity counts what a plant makes, and an e-bike takes half as much again as a bike.
  - {name: Gyor,      kind: plant, lat: 47.69, lon: 17.63, capacity: 150000, unit_cost: 48, emissions: 7}
  - {name: Bydgoszcz, kind: plant, lat: 53.12, lon: 18.01, capacity: 120000, unit_cost: 46, emissions: 9}
  - {name: Gyor, product: e-bike, capacity_use: 1.5, unit_cost: 75}

  # Two depots exist. Each may close at the start of any year. Kassel's rent rises in 2029.
  - {name: Kassel, kind: depot, status: existing, timing: once, lat: 51.31, lon: 9.48, capacity: 130000, fixed_cost: 220000, closing_cost: 150000, unit_cost: 5, fixed_emissions: 40000}
  - {name: Metz,   kind: depot, status: existing, timing: once, lat: 49.12, lon: 6.18, capacity: 90000,  fixed_cost: 380000, closing_cost: 200000, unit_cost: 5, fixed_emissions: 50000}
  - {name: Kassel, period: "2029", fixed_cost: 1200000}
  - {name: Kassel, period: "2030", fixed_cost: 1200000}

  # Two more may open, at the start of any year and in one of two sizes.
  - {name: Duisburg, kind: depot, status: optional, timing: once, lat: 51.43, lon: 6.76, unit_cost: 4}
  - {name: Lyon,     kind: depot, status: optional, timing: once, lat: 45.76, lon: 4.84, unit_cost: 4}
  - {name: Duisburg, size: small, capacity: 70000,  investment: 500000, fixed_cost: 300000, fixed_emissions: 20000}
  - {name: Duisburg, size: large, capacity: 140000, investment: 850000, fixed_cost: 480000, fixed_emissions: 35000}
  - {name: Lyon,     size: small, capacity: 40000,  investment: 350000, fixed_cost: 200000, fixed_emissions: 10000}
  - {name: Lyon,     size: large, capacity: 80000,  investment: 600000, fixed_cost: 330000, fixed_emissions: 18000}

# Units a year. Bikes sell steadily, and e-bikes more each year.
customers:
  - {name: Hamburg,   lat: 53.55, lon: 9.99,  target_distance: 450}
  - {name: Amsterdam, lat: 52.37, lon: 4.90,  target_distance: 450}
  - {name: Frankfurt, lat: 50.11, lon: 8.68,  target_distance: 450}
  - {name: Paris,     lat: 48.86, lon: 2.35,  target_distance: 450}
  - {name: Marseille, lat: 43.30, lon: 5.37,  target_distance: 450}
  - {name: Hamburg,   product: bike, demand: 24000}
  - {name: Amsterdam, product: bike, demand: 34000}
  - {name: Frankfurt, product: bike, demand: 22000}
  - {name: Paris,     product: bike, demand: 26000}
  - {name: Marseille, product: bike, demand: 16000}
  - {name: Hamburg,   product: e-bike, period: "2027", demand: 8000}
  - {name: Hamburg,   product: e-bike, period: "2028", demand: 10000}
  - {name: Hamburg,   product: e-bike, period: "2029", demand: 12000}
  - {name: Hamburg,   product: e-bike, period: "2030", demand: 14000}
  - {name: Amsterdam, product: e-bike, period: "2027", demand: 12000}
  - {name: Amsterdam, product: e-bike, period: "2028", demand: 15000}
  - {name: Amsterdam, product: e-bike, period: "2029", demand: 18000}
  - {name: Amsterdam, product: e-bike, period: "2030", demand: 21000}
  - {name: Frankfurt, product: e-bike, period: "2027", demand: 8000}
  - {name: Frankfurt, product: e-bike, period: "2028", demand: 10000}
  - {name: Frankfurt, product: e-bike, period: "2029", demand: 12000}
  - {name: Frankfurt, product: e-bike, period: "2030", demand: 14000}
  - {name: Paris,     product: e-bike, period: "2027", demand: 6000}
  - {name: Paris,     product: e-bike, period: "2028", demand: 7500}
  - {name: Paris,     product: e-bike, period: "2029", demand: 9000}
  - {name: Paris,     product: e-bike, period: "2030", demand: 10500}
  - {name: Marseille, product: e-bike, period: "2027", demand: 4000}
  - {name: Marseille, product: e-bike, period: "2028", demand: 5000}
  - {name: Marseille, product: e-bike, period: "2029", demand: 6000}
  - {name: Marseille, product: e-bike, period: "2030", demand: 7000}

lanes:
  - {from: supplier, to: plant,    mode: road, cost_per_km: 0.12, emissions_per_km: 0.08, circuity: 1.25}
  - {from: depot,    to: customer, mode: road, cost_per_km: 0.75, emissions_per_km: 0.3,  circuity: 1.25}
  # Boxed bicycles fill a truck at 7 tonnes, and it is paid by the trip.
  - {from: plant, to: depot, mode: road, vehicle_capacity: 7, trip_cost: 120, trip_cost_per_km: 1.4, trip_emissions_per_km: 0.9, circuity: 1.25}
  # A rail service is a contract for all four years, with a yearly fee.
  - {from: plant, to: Duisburg, mode: rail, status: optional, fixed_cost: 110000, cost: 1.5, cost_per_km: 0.11, emissions_per_km: 0.025, circuity: 1.35}
  - {from: plant, to: Metz,     mode: rail, status: optional, fixed_cost: 110000, cost: 1.5, cost_per_km: 0.11, emissions_per_km: 0.025, circuity: 1.35}

what_ifs:
  second_source:
    description: No supplier delivers more than 70 % of the frames
    rules:
      - {name: second source, total: flow, from: [Brescia, Kosice], product: frame, each: [from], max_share: 0.7}
  local_e_bikes:
    description: Bydgoszcz is fitted out for e-bikes too
    recipes:
      - {site: plant, product: bike,   uses: frame,   quantity: 1}
      - {site: plant, product: e-bike, uses: frame,   quantity: 1}
      - {site: plant, product: e-bike, uses: battery, quantity: 1}
    sites.Bydgoszcz.capacity_use@product:e-bike: 1.5
    sites.Bydgoszcz.unit_cost@product:e-bike: 73
