# A year of a winter part, whose customers mind waiting more in the cold months.
demand_file: ../data/sample-demand.csv
demand_item: heater-coil
setup_cost: 150
holding_cost: 0.8
backorder_cost: [3, 3, 2, 1, 0.5, 0.5, 0.5, 0.5, 0.5, 1, 2, 3]
