# The study's own numbers.
demand: [20, 50, 10, 10, 50, 20]
setup_cost: 100
holding_cost: 1
backorder_cost: 0.5
demand_tolerance: 0.3
cost_tolerance: 0.0025
demand_tolerances: [0.1, 0.15, 0.2, 0.25, 0.3]
cost_tolerances: [0.0025, 0.005, 0.01, 0.02, 0.03, 0.04, 0.05]
