# The paper's scenario 6: dearer overtime. Scenario 1 is published.yaml.
overtime_cost: 400
