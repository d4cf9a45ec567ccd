study: affisco
parameters:
  demand: [500, 500, 500, 500, 500, 500, 500, 500, 500, 500]
  demand_sd: 100
  demand_file: null
  factory: {}
  service_level: 0.95
tables:
  Rule (1.10):
    values:
      S(t): 0.458
      S(t+1): 0.233
      S(t+2): 0.111
      S(t+4): 0.014
      S(t+5): -0.001
      S(t+6): -0.007
      S(t+7): -0.008
      S(t+8): -0.008
      S(t+9): -0.007
      S(t+10): -0.005
      S(t+11): -0.004
      last workforce: 1.005
      last stock: -0.464
      constant: 153.0
    reasons:
      '*': 'Close but not equal: the printed weights are quoted from the original study, and ours are derived to full
        precision.'
  Rule (1.11):
    values:
      S(t): 0.0101
      S(t+1): 0.0088
      S(t+2): 0.0071
      S(t+3): 0.0055
      S(t+4): 0.0042
      S(t+5): 0.0031
      S(t+6): 0.0022
      S(t+7): 0.0016
      S(t+8): 0.0011
      S(t+9): 0.0008
      S(t+10): 0.0005
      S(t+11): 0.0004
      last workforce: 0.742
      last stock: -0.010
      constant: 2.09
    reasons:
      '*': 'Close but not equal: the printed weights are quoted from the original study, and ours are derived to full
        precision.'
