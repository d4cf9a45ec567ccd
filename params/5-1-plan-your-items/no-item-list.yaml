# The same costs and one pack size for every item.
demand_file: ../data/sample-demand.csv
items_file: null
setup_cost: 120
holding_cost: 0.4
other_defaults: {order_multiple: 12}
