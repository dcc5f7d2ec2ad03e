# The example in a study of sustainable and resilient operations networks: a maker of trousers in
# Pakistan that has one supplier, one plant and one warehouse, and may add more.
#
# Published: the number of sites, clients, disruptions and periods, the objectives, and each
#   client's demand, price, penalty and province (the paper's Table 5).
# From secondary sources: the provinces' figures.
# Assumed: all else, including the choice of cities and the events. scripts/draw_cases.py draws
#   the assumed_*.csv tables from stated ranges. Nothing here describes a real firm or a real risk.
format: 2
name: garment
description: >-
  A garment network in Pakistan under seven disruptions. The clients' demands, prices, penalties
  and provinces are published; the cities, sites, lanes and disruptions are assumed.
units: {money: USD, quantity: pairs, time: period, emissions: kg CO2}
objectives: [investment, profit_rate, emission_rate, social, systemic_impact]

periods: 5  # in which to recover from a disruption

# Unemployment in 2014-15. The share of GDP in 2018-19 stands in for both other shares.
zones:
  - {name: Punjab, unemployment: 0.063, industry_share: 0.554, market_share: 0.554}
  - {name: Sindh, unemployment: 0.046, industry_share: 0.265, market_share: 0.265}
  - {name: Khyber Pakhtunkhwa, unemployment: 0.077, industry_share: 0.137, market_share: 0.137}
  - {name: Balochistan, unemployment: 0.039, industry_share: 0.044, market_share: 0.044}

sites:
  - {name: Faisalabad mill, kind: supplier, status: open, zone: Punjab, lat: 31.42, lon: 73.08}
  - {name: Hyderabad mill, kind: supplier, status: optional, zone: Sindh, lat: 25.40, lon: 68.37}
  - {name: Kohat mill, kind: supplier, status: optional, zone: Khyber Pakhtunkhwa, lat: 33.58, lon: 71.44}
  - {name: Lahore plant, kind: plant, status: open, zone: Punjab, lat: 31.47, lon: 74.25}
  - {name: Karachi plant, kind: plant, status: optional, zone: Sindh, lat: 24.84, lon: 67.13}
  - {name: Peshawar plant, kind: plant, status: optional, zone: Khyber Pakhtunkhwa, lat: 33.99, lon: 71.44}
  - {name: Multan depot, kind: warehouse, status: open, zone: Punjab, lat: 30.20, lon: 71.47}
  - {name: Sukkur depot, kind: warehouse, status: optional, zone: Sindh, lat: 27.71, lon: 68.85}
  - {name: Quetta depot, kind: warehouse, status: optional, zone: Balochistan, lat: 30.14, lon: 66.98}
  - {name: Nowshera depot, kind: warehouse, status: optional, zone: Khyber Pakhtunkhwa, lat: 34.02, lon: 71.98}
  - garment/assumed_sites.csv

# Clients 1 to 5 of Table 5.
customers:
  - {name: Karachi, demand: 8500, price: 20, penalty: 55, zone: Sindh, min_service: 0.2, lat: 24.86, lon: 67.01}
  - {name: Lahore, demand: 8700, price: 22, penalty: 60, zone: Punjab, min_service: 0.2, lat: 31.55, lon: 74.34}
  - {name: Quetta, demand: 8600, price: 19, penalty: 52, zone: Balochistan, min_service: 0.2, lat: 30.19, lon: 67.01}
  - {name: Peshawar, demand: 5500, price: 21, penalty: 57, zone: Khyber Pakhtunkhwa, min_service: 0.2, lat: 34.01, lon: 71.57}
  - {name: Rawalpindi, demand: 5000, price: 22, penalty: 60, zone: Punjab, min_service: 0.2, lat: 33.60, lon: 73.05}

lanes: garment/assumed_lanes.csv
disruptions: garment/assumed_disruptions.csv
recovery: {available: 20, max_added: 200, investment: 4000, upkeep: 30, use_cost: 150}

solver: {algorithm: moga, population: 200, generations: 100}

what_ifs:
  pure_design:
    description: Nothing exists yet; the first three sites cost the middle of their kind's range
    sites.status: optional
    sites.Faisalabad mill.investment: 150000
    sites.Lahore plant.investment: 3000000
    sites.Multan depot.investment: 900000
  pure_redesign:
    description: No new plant or warehouse, though the existing ones may grow
    sites.plant.status: closed
    sites.plant.investment: 0
    sites.Lahore plant.status: open
    sites.warehouse.status: closed
    sites.warehouse.investment: 0
    sites.Multan depot.status: open
  low_risk:
    description: Every disruption is a quarter as likely
    disruptions.probability: x0.25
  high_risk:
    description: Every disruption is four times as likely
    disruptions.probability: x4
