demand_file: ../data/sample-history.csv
forecast: noisy
error: 0.3
