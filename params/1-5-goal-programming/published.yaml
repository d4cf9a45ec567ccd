# The study's own numbers.
demand: [20, 50, 10, 10, 50, 20]
setup_cost: 100
holding_cost: 1
backorder_cost: 0.5
priorities: [total, holding, backorder, deviation]
targets: {}
weights: {}
