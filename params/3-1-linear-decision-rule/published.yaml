# The study's own numbers.
demand: [500, 500, 500, 500, 500, 500, 500, 500, 500, 500]
demand_sd: 100
factory: {}
service_level: 0.95
