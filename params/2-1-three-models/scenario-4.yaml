# The paper's scenario 4: a higher price. Scenario 1 is published.yaml.
price: 4500
