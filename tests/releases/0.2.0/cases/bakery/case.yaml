# Made up: tables in files, a matrix, single sourcing and a limit.
format: 1
name: bakery
units: {money: EUR, quantity: t, time: week}
objectives: [cost]
sites: sites.csv
customers: customers.csv
lanes:
  - {from: mill, to: depot, cost: 2}
  - {file: rates.csv, matrix: cost}
limits: [{kind: depot, max_open: 2}]
