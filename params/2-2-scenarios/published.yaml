# The study's own numbers.
demand: [7000, 6000, 7000, 11000, 12000, 11000, 8000]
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
uneven_demand: [4900, 4200, 4900, 12650, 13800, 12650, 8900]
