"""Users' files in, plans out."""

from lotsize_lib.tables.demand import read_demand

__all__ = ["read_demand"]
