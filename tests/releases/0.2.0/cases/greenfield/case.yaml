# Every figure is assumed.
name: greenfield
objectives: [cost]
units: {money: USD, quantity: t, time: month, distance: mi}
sites:
  - {name: Mill, kind: plant, city: Memphis, state: TN}
  - {name: DC, kind: depot, candidates: 8, fixed_cost: 40000}
customers: customers.csv
lanes:
  - {from: plant, to: depot, cost_per_mile: 0.06, circuity: 1.2}
  - {from: depot, to: customer, cost_per_mile: 0.25, circuity: 1.2}
