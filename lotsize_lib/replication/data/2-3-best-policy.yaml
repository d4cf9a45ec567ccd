# This notebook goes beyond the paper, so it has the paper's plant but no printed figures.
study: biazzi
parameters:
  demand: [7000, 6000, 7000, 11000, 12000, 11000, 8000]
  demand_file: null
  demand_sd: 1000
  regular_hours: [600, 570, 570, 590, 560, 590, 600]
  overtime_hours: 120
  hours_per_unit: 0.0667
  price: 3000
  unit_cost: 500
  overtime_cost: 40
  internal_capacity: 2000
  internal_holding_cost: 400
  external_holding_cost: 800
  shortage_penalty: 600
  opening_stock: 1204
tables: {}
