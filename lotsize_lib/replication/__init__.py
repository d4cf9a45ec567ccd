"""The figures that the studies print, and their comparison with computed ones.

data/<notebook>.yaml holds the print. A module for each study turns a notebook's results into the
same cells, and `judge` sets the two side by side.
"""

from lotsize_lib.replication.ledger import Computed, Figure, changed_parameters, judge

__all__ = ["Computed", "Figure", "changed_parameters", "judge"]
