# The paper's scenario 5: half the internal space. Scenario 1 is published.yaml.
internal_capacity: 1000
