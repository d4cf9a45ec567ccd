# The paper's scenario 7: more uneven demand. Scenario 1 is published.yaml.
demand: [4900, 4200, 4900, 12650, 13800, 12650, 8900]
