"""The only place that calls a solver or knows its option names."""

from __future__ import annotations

import math
import time
import warnings
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from lotsize_lib._inputs import number
from lotsize_lib._names import choice
from lotsize_lib.errors import InfeasibleError, SolverError

if TYPE_CHECKING:
    import cvxpy as cp

INTEGER_SOLVERS = ("SCIP", "GLPK_MI", "HIGHS")
Status = Literal["optimal", "feasible"]


@dataclass(frozen=True)
class Outcome:
    """What a solver claims. `bound` is None where it gives none."""

    status: Status
    value: float
    bound: float | None


@dataclass(frozen=True)
class Solver:
    """A solver and its stopping rules.

    `time_limit` is in seconds. It runs from the moment this object is made, so it covers model
    building and is shared by every call to `run`. `gap` is the relative gap at which to stop.
    """

    name: str = "SCIP"
    time_limit: float | None = None
    gap: float = 0
    started: float = field(default_factory=time.monotonic, repr=False)

    @classmethod
    def choose(
        cls,
        name: str | None,
        time_limit: float | None = None,
        gap: float = 0,
        among: tuple[str, ...] = INTEGER_SOLVERS,
    ) -> Solver:
        """Check a caller's arguments. The name may be in any case; None is the first of `among`."""
        if isinstance(name, str) and name.upper() in among:
            name = name.upper()
        return cls(
            among[0] if name is None else choice("solver", name, among),
            None if time_limit is None else number("time_limit", time_limit, above=0),
            number("gap", gap, below=1),
        )

    @property
    def remaining(self) -> float:
        """Seconds left."""
        return math.inf if self.time_limit is None else self.started + self.time_limit - time.monotonic()

    @property
    def timed_out(self) -> bool:
        """Whether the time is up. Solvers keep their own clocks, and may stop a moment early."""
        return self.time_limit is not None and self.remaining < 0.05 * self.time_limit + 0.01

    def within(self, seconds: float) -> Solver:
        """The same solver with a clock of its own, which ends no later than this one's."""
        limit = min(seconds, self.remaining)
        return replace(self, time_limit=limit if math.isfinite(limit) else None, started=time.monotonic())

    def run(self, problem: cp.Problem) -> Outcome:
        """Minimise, leaving the answer in the problem's variables.

        Raises InfeasibleError if no solution exists, and SolverError if none was found.
        """
        import cvxpy as cp

        with np.errstate(invalid="ignore"):  # CVXPY multiplies infinite bounds by zero, then discards them
            data, chain, inverse = problem.get_problem_data(self.name, solver_opts={})
        try:
            raw = chain.solve_via_data(problem, data, solver_opts=self._options())
            if self.name == "SCIP":
                raw.pop("eq_dual", None)  # CVXPY misaligns SCIP's duals, and fails, when a row is empty
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                problem.unpack_results(raw, chain, inverse)
        except cp.SolverError as error:
            raise self._no_plan() from error
        if problem.status in cp.settings.INF_OR_UNB and problem.status != cp.UNBOUNDED:
            raise InfeasibleError("No plan satisfies all the constraints.")
        # HiGHS reports a value even when it has no solution; 2 is its code for a feasible one.
        if problem.status not in cp.settings.SOLUTION_PRESENT or (
            self.name == "HIGHS" and raw["info"].primal_solution_status != 2
        ):
            raise self._no_plan()
        value = float(problem.objective.value)
        gap = self._absolute_gap(raw, problem.status == cp.OPTIMAL, problem.is_mixed_integer())
        if gap <= 1e-9 * max(1.0, abs(value)):
            return Outcome("optimal", value, value)
        return Outcome("feasible", value, value - gap if gap < 1e19 else None)

    def _options(self) -> dict[str, Any]:
        """Gap and tolerances are always set: the defaults lose setups (GLPK) and better plans (HiGHS)."""
        seconds = min(max(self.remaining, 1e-3), 2e6)  # GLPK counts milliseconds in 32 bits
        options: dict[str, dict[str, Any]] = {
            "SCIP": {
                "scip_params": {
                    "limits/time": seconds,
                    "limits/gap": self.gap,
                    "limits/absgap": 0.0,
                    "numerics/feastol": 1e-7,
                }
            },
            "GLPK_MI": {
                "tm_lim": math.ceil(1000 * seconds),
                "mip_gap": float(self.gap),
                "tol_int": 1e-9,
                "tol_obj": 1e-11,
            },
            "HIGHS": {
                "time_limit": seconds,
                "mip_rel_gap": float(self.gap),
                "mip_abs_gap": 0.0,
                "mip_feasibility_tolerance": 1e-7,
                "primal_feasibility_tolerance": 1e-7,
            },
            "CLARABEL": {"time_limit": seconds, "tol_gap_rel": 1e-10, "tol_gap_abs": 1e-9, "tol_feas": 1e-9},
        }
        return options[self.name]

    def _absolute_gap(self, raw: Any, finished: bool, integer: bool) -> float:
        """How far below the solution the proven bound lies; infinite where there is none."""
        if self.name == "SCIP":
            return 0.0 if finished else float(raw["model"].getPrimalbound() - raw["model"].getDualbound())
        if self.name == "HIGHS" and integer:
            return float(raw["info"].objective_function_value - raw["info"].mip_dual_bound)
        return 0.0 if finished else math.inf

    def _no_plan(self) -> SolverError:
        if self.timed_out:
            return SolverError(
                f"{self.name} reached the time limit of {self.time_limit:.3g} s before it found a plan. "
                "One may still exist: allow more time."
            )
        return SolverError(f"{self.name} stopped without a plan. Try another solver, or rescale the data.")
