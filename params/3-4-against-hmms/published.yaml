# The study's own numbers.
patterns:
  stationary: [500, 500, 500, 500, 500, 500, 500, 500, 500, 500]
  trend: [500, 525, 551, 579, 608, 638, 670, 704, 739, 776, 814, 855, 898, 943, 990, 1039, 1091, 1146, 1203, 1263,
    1327]
  seasonal: [500, 500, 500, 625, 625, 625, 550, 550, 550, 500, 500, 500, 500, 500, 500, 625, 625, 625, 550, 550,
    550]
normal_horizons: {trend: 10, seasonal: 10}
exponential_horizons: {stationary: 10, trend: 6, seasonal: 6}
demand_sd: 100
minimum_demand: 100
factory: {}
service_level: 0.95
