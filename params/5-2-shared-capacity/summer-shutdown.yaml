# The machine runs short in August. There is no overtime, but customers will wait at a price.
demand_file: ../data/sample-demand.csv
capacity: [200, 200, 200, 200, 200, 200, 200, 60, 200, 200, 200, 200]
overtime_cost: null
other_defaults: {backorder_cost: 3}
