# An example study of the made-up starter case: 2 x 2 x 2 x 3 = 24 short runs.
format: 1
name: Demand and wind power
cases: [starter]                # a bundled name, or a path from this file
what_ifs: [base, green_poznan]  # base is the case as it is
sweep:
  customers.demand: [x1, x1.1]  # any key of --set
algorithms: [nsga2, moga]
seeds: 3                        # 1, 2 and 3; or a list
options:
  population: 40
  generations: 20
