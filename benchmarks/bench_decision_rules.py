"""Simulation against drawing its random numbers, and a sweep against separate solves."""

from functools import partial

import numpy as np

from benchmarks.measure import note, peak_gb, target, timed
from lotsize_lib import decision_rules as rules

demand = rules.NormalDemand(500 * 1.05 ** np.arange(10), 100)
drawing, paths = timed(lambda: demand.sample(1_000_000), 3)
for name, policy in (("forecast 2", rules.solve(demand, "forecast", 2, 0.6)), ("HMMS", rules.hmms(demand))):
    seconds = min(timed(partial(rules.simulate, policy, paths))[0] for _ in range(3))
    target(f"simulating {name} on 1,000,000 x 10, over drawing", seconds / drawing, at_most=10)
target("peak GB", peak_gb(), at_most=1.5)

alphas, levels = np.linspace(0, 1, 11), [0.7, 0.8, 0.9, 0.95]
once = timed(lambda: rules.sweep(demand, "forecast", 1, alphas, levels))[0]
apart = timed(
    lambda: [rules.solve(demand, "forecast", 1, alpha, level) for alpha in alphas for level in levels]
)[0]
note(f"a sweep of 44 points on one model is {apart / once:.1f} times as fast as 44 solves")
