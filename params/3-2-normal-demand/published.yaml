# The study's own numbers.
patterns:
  trend: [500, 525, 551, 579, 608, 638, 670, 704, 739, 776]
  seasonal: [500, 500, 500, 625, 625, 625, 550, 550, 550, 500]
demand_sd: 100
factory: {}
service_level: 0.95
alphas: [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
