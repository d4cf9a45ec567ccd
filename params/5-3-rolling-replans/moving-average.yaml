# No foresight at all, and a plan only every other week.
demand_file: ../data/sample-history.csv
forecast: moving_average
window: 12
freeze: 2
