# The figures that the two papers print, digit for digit. Nothing here is computed or corrected.

first:
  # Table 1. By period and scenario, a row for each product and a column for each plant.
  production_cost:
    1 1: [[102, 105], [79, 76]]
    2 1: [[104, 101], [78, 76]]
    2 2: [[105, 103], [81, 78]]
    3 1: [[106, 103], [84, 81]]
    3 2: [[107, 104], [83, 84]]
  # Table 2. Likewise, with a column for each customer zone.
  demand:
    1 1: [[650, 362, 521], [383, 506, 515]]
    2 1: [[507, 466, 422], [408, 671, 455]]
    2 2: [[497, 659, 486], [533, 354, 374]]
    3 1: [[529, 341, 498], [570, 467, 385]]
    3 2: [[589, 473, 309], [362, 388, 442]]
  # Tables 3 to 6: the minimum and the maximum.
  ranges:
    cost: [3077710, 4277040]
    flow_time: [2333080, 3049880]
    service: [47.4507, 69.0927]
    flexibility: [7770.732, 27001.43]
  averages:
    service: [0.439358, 0.65806]
    flexibility: [16.18, 56.25]
  # Table 7.
  plan: {cost: 4016149.799, flow_time: 2348823.428, service: 52.85, flexibility: 8333.33}

second:
  # Table 5: demand, unit revenue, penalty and province of clients 1 to 5.
  clients:
    - [8500, 20, 55, Sindh]
    - [8700, 22, 60, Punjab]
    - [8600, 19, 52, Balochistan]
    - [5500, 21, 57, Khyber Pakhtunkhwa]
    - [5000, 22, 60, Punjab]
  # Table 6, and then Table 7: minimum, "medium", maximum and standard deviation.
  single:
    investment: [0, 0, 0, 0]
    profit_rate: [-31657.24, 53829.227, 114875.22, 44123.972]
    emission_rate: [29695.18, 41117.75, 48868.44, 5357.1181]
    social: [2.6200469, 2.8228153, 3.0271044, 0.1667161]
    systemic_impact: [0, 0, 0, 0]
  front:
    investment: [0, 21614847, 290000000, 45158015]
    profit_rate: [-411332.8, -249872.1, -164538, 41726.102]
    emission_rate: [11825.34, 54763.31, 90753.13, 12204.228]
    social: [0.9643679, 1.733073, 2.1635301, 0.1841237]
    systemic_impact: [0, 715.978, 1894.677, 330.57178]
