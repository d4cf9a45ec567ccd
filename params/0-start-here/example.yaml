demand: [40, 60, 15, 10, 90, 70, 20, 35]
setup_cost: 120
holding_cost: 1
