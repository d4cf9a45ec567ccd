# A year at a small ice-cream plant, with a summer peak and a small cold store.
demand: [180, 190, 260, 380, 560, 760, 840, 780, 470, 290, 200, 240]
demand_sd: [25, 25, 35, 50, 80, 110, 120, 110, 70, 40, 25, 30]
regular_hours: 320
overtime_hours: 80
hours_per_unit: 0.6
price: 2400
unit_cost: 1100
overtime_cost: 150
internal_capacity: 300
internal_holding_cost: 45
external_holding_cost: 130
shortage_penalty: 200
opening_stock: 60
uneven_demand: null
