"""From a planner's files to orders: what `lotsize plan` and the part 5 notebooks run."""

from lotsize_lib.planning.capacity import share
from lotsize_lib.planning.problem import Problem, load
from lotsize_lib.planning.result import Result, plan
from lotsize_lib.planning.settings import Defaults

__all__ = ["Defaults", "Problem", "Result", "load", "plan", "share"]
