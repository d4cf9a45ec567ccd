study: grewal
parameters:
  demand: [20, 50, 10, 10, 50, 20]
  demand_file: null
  setup_cost: 100
  holding_cost: 1
  backorder_cost: 0.5
tables:
  "3.2":
    values: {x21: 20, x22: 50, x23: 10, x54: 10, x55: 50, x56: 20, y2: 1, y5: 1, total cost: 245}
  "3.2.1":
    columns: [order, stock, backlog]
    rows:
      period 1: 0 0 20
      period 2: 80 10 0
      period 3: 0 0 0
      period 4: 0 0 10
      period 5: 80 20 0
      period 6: 0 0 0
