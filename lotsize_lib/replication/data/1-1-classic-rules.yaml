# Chapters 1 and 2 print no results. The notebook runs their rules on the demand of section 3.2.5.
study: grewal
parameters:
  demand: [20, 50, 10, 10, 50, 20]
  demand_file: null
  setup_cost: 100
  holding_cost: 1
tables: {}
