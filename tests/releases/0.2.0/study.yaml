format: 1
name: released
cases: [cases/starter.yaml]
what_ifs: [base, growth]
sweep:
  sites.Linz.unit_cost: [190]
algorithms: [nsga2]
seeds: [1]
options: {population: 12, generations: 3, plans: 3}
