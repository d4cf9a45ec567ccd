# A year of a summer part that may not be late, against a budget set by management.
demand_file: ../data/sample-demand.csv
demand_item: fan-blade
setup_cost: 120
holding_cost: 0.8
backorder_cost: null
budget: 1000
demand_tolerance: 0.15
cost_tolerance: 0.08
demand_tolerances: [0.1, 0.15, 0.25]
cost_tolerances: [0.04, 0.08, 0.12]
