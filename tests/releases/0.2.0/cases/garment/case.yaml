# yaml-language-server: $schema=case.schema.json
# The example in a study of sustainable and resilient operations networks: a maker of trousers in
# Pakistan that has one supplier, one plant and one warehouse, and may add more.
#
# Published: the number of sites, clients, disruptions and periods, the objectives, and each
#   client's demand, price, penalty and province (the paper's Table 5).
# From secondary sources: the provinces' figures.
# Assumed: all else, including the choice of cities and the events. scripts/draw_cases.py draws
#   the assumed_*.csv tables from stated ranges. Nothing here describes a real firm or a real risk.
format: 1
name: garment
description: >-
  A garment network in Pakistan under seven disruptions. The clients' demands, prices, penalties
  and provinces are published; the cities, sites, lanes and disruptions are assumed.
units: {money: USD, quantity: pairs, time: period, emissions: kg CO2}
objectives: [investment, profit_rate, emission_rate, social, systemic_impact]

periods: 5  # in which to recover from a disruption

# Unemployment in 2014-15. The share of GDP in 2018-19 stands in for both other shares.
zones: tables.xlsx#zones

sites:
  - tables.xlsx#sites
  - tables.xlsx#assumed_sites

# Clients 1 to 5 of Table 5.
customers: tables.xlsx#customers

lanes: tables.xlsx#assumed_lanes
disruptions: tables.xlsx#assumed_disruptions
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
