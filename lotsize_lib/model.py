"""A formulation as named parts, so that variants are sums of shared pieces."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import cvxpy as cp


@dataclass(frozen=True, eq=False)
class Model:
    """Named variables, cost terms and constraint groups. `a + b` joins two models."""

    variables: dict[str, cp.Expression] = field(default_factory=dict)
    costs: dict[str, cp.Expression] = field(default_factory=dict)
    constraints: dict[str, list[cp.Constraint]] = field(default_factory=dict)

    def __add__(self, other: Model) -> Model:
        costs, constraints = dict(self.costs), dict(self.constraints)
        for name, term in other.costs.items():
            costs[name] = costs.get(name, 0) + term
        for name, group in other.constraints.items():
            constraints[name] = constraints.get(name, []) + group
        return Model(self.variables | other.variables, costs, constraints)

    def __getitem__(self, name: str) -> cp.Expression:
        return self.variables[name]

    @property
    def cost(self) -> cp.Expression:
        """The sum of the cost terms."""
        return sum(self.costs.values())

    @cached_property
    def problem(self) -> cp.Problem:
        """The CVXPY problem of least cost."""
        return self.minimising(self.cost)

    def minimising(self, objective: cp.Expression, *extra: cp.Constraint) -> cp.Problem:
        """The same constraints, and any `extra` ones, under another objective."""
        rows = [row for group in self.constraints.values() for row in group if row.size]
        return cp.Problem(cp.Minimize(objective), [*rows, *extra])
