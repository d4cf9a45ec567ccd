# The study's own numbers.
demand: [20, 50, 10, 10, 50, 20]
setup_cost: 100
holding_cost: 1
backorder_cost: 0.5
price_breaks: {0: 10, 100: 8, 150: 7}
discount: interpolated
demand_tolerance: 0.05
cost_tolerance: 0.0025
