# Stay within a budget, then keep customers waiting as little as possible.
demand: [35, 0, 80, 45, 20, 0, 60, 75]
setup_cost: 150
holding_cost: 1
backorder_cost: 0.6
priorities: [total, backorder, [holding, deviation]]
targets: {total: 650}
weights: {holding: 2}
