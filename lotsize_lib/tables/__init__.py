"""Users' files in, plans out."""

from lotsize_lib.tables.demand import DemandTable, read_demand, read_table
from lotsize_lib.tables.options import ReadOptions

__all__ = ["DemandTable", "ReadOptions", "read_demand", "read_table"]
