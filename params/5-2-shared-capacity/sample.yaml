demand_file: ../data/sample-demand.csv
overtime_cost: 25
