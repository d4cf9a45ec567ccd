# A growing part on a quicker machine.
demand: [200, 260, 240, 380, 420, 400, 560, 610]
setup_cost: 180
holding_cost: 0.4
backorder_cost: 2
tag_quantity: 250
cost_tolerance: 0.01
