# A true all-units list, over a year, with a supplier minimum of 50.
demand_file: ../data/sample-demand.csv
demand_item: drive-belt
setup_cost: 40
holding_cost: 0.3
backorder_cost: null
price_breaks: {50: 6.5, 150: 6.1, 400: 5.8}
discount: all_units
