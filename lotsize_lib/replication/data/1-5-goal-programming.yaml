study: grewal
parameters:
  demand: [20, 50, 10, 10, 50, 20]
  demand_file: null
  setup_cost: 100
  holding_cost: 1
  backorder_cost: 0.5
  priorities: [total, holding, backorder, deviation]
  targets: {}
  weights: {}
tables:
  "5.1":
    values: {x21: 20, x22: 50, x53: 10, x54: 10, x55: 50, x56: 20, y2: 1, y5: 1, total cost: 245, U1: 20, U3: 10,
      U4: 10, U6: 20, O2: 20, O5: 40, holding cost: 20, backorder cost: 25, all other variables: 0}
  "5.2":
    values: {x21: 20, x22: 50, x23: 10, x54: 10, x55: 50, x56: 20, y2: 1, y5: 1, total cost: 245, U1: 20, U3: 10,
      U4: 10, U6: 20, O2: 30, O5: 30, holding cost: 30, backorder cost: 15, all other variables: 0}
