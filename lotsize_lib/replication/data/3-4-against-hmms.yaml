study: affisco
parameters:
  patterns:
    stationary: [500, 500, 500, 500, 500, 500, 500, 500, 500, 500]
    trend: [500, 525, 551, 579, 608, 638, 670, 704, 739, 776, 814, 855, 898, 943, 990, 1039, 1091, 1146, 1203, 1263, 1327]
    seasonal: [500, 500, 500, 625, 625, 625, 550, 550, 550, 500, 500, 500, 500, 500, 500, 625, 625, 625, 550, 550, 550]
  normal_horizons: {trend: 10, seasonal: 10}
  exponential_horizons: {stationary: 10, trend: 6, seasonal: 6}
  demand_sd: 100
  minimum_demand: 100
  demand_file: null
  factory: {}
  service_level: 0.95
tables:
  "34":
    columns: ["normal trend: sales 1", "normal trend: HMMS", "normal seasonal: sales 3", "normal seasonal: HMMS"]
    rows:
      mean: 505732 507289 447167 462564
      sd: 11500 12105 16180 19581
    reasons:
      '*': The print uses its own sales-rule solution, which is not reproduced.
  "38":
    columns: ["exponential stationary: lagged 2", "exponential stationary: HMMS", "exponential trend: forecast 1", "exponential trend: sales 1", "exponential trend: HMMS", "exponential seasonal: sales 1", "exponential seasonal: HMMS"]
    rows:
      mean: 715927 591526 898704 898757 422880 813460 404058
      sd: 147771 212320 44148 44425 125426 88395 164872
    reasons:
      '*': The printed plans make too little in period 5 to meet their own constraints, and so cost less.
  Chapter V tests:
    columns: [T, Z]
    rows:
      normal trend: 555 -0.796
      normal seasonal: 115 -5.04
      exponential stationary: 45 -5.72
      exponential trend: 0 -6.15
      exponential seasonal: 0 -6.15
    reasons:
      '*': The print tests its own sales-rule solution, which is not reproduced. Solved exactly, the rule costs more
        than HMMS.
  # 1 where the null hypothesis is rejected. The computed value is the share of samples of 50 that reject it.
  Hypotheses:
    decimals: 2
    values:
      "1, exponential stationary: the best rule beats HMMS": 0
      "2, normal trend: the best rule beats HMMS": 0
      "2, exponential trend: the best rule beats HMMS": 0
      "3, normal seasonal: the best rule beats HMMS": 1
      "3, exponential seasonal: the best rule beats HMMS": 0
