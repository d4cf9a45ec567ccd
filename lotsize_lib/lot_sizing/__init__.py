"""What to order in each period."""

from lotsize_lib.lot_sizing.item import Item
from lotsize_lib.lot_sizing.many import Plans, solve_many
from lotsize_lib.lot_sizing.plan import Plan, evaluate
from lotsize_lib.lot_sizing.routes import solve

__all__ = ["Item", "Plan", "Plans", "evaluate", "solve", "solve_many"]
