"""Lot sizing and production planning. Import the package you need: none is loaded until then."""

from lotsize_lib.errors import InfeasibleError, InputError, LotsizeError, SolverError

__all__ = ["InfeasibleError", "InputError", "LotsizeError", "SolverError"]
