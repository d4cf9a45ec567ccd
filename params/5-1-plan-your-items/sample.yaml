demand_file: ../data/sample-demand.csv
items_file: ../data/sample-items.csv
holding_cost: 24%
write_to: plan.xlsx
