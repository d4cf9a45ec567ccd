# The study's own numbers.
demand: [20, 50, 10, 10, 50, 20]
setup_cost: 100
holding_cost: 1
