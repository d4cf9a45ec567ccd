# The paper's scenario 2: dearer internal storage. Scenario 1 is published.yaml.
internal_holding_cost: 600
