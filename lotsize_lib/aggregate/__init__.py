"""Production, overtime and storage under uncertain demand, after Biazzi (2018)."""

from lotsize_lib.aggregate.plan import Plan, evaluate
from lotsize_lib.aggregate.plant import Plant
from lotsize_lib.aggregate.policy import Policy, best_policy
from lotsize_lib.aggregate.rounds import MODELS, solve
from lotsize_lib.aggregate.simulation import Simulation, simulate

__all__ = ["MODELS", "Plan", "Plant", "Policy", "Simulation", "best_policy", "evaluate", "simulate", "solve"]
