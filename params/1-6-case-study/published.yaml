# The study's own numbers.
demand: [500, 900, 700, 900, 800, 500]
setup_cost: 300
holding_cost: 1
backorder_cost: 0.5
tag_quantity: 600
demand_tolerance: 0.15
cost_tolerance: 0.0005
