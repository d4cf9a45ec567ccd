# The paper's scenario 3: dearer external storage. Scenario 1 is published.yaml.
external_holding_cost: 1200
