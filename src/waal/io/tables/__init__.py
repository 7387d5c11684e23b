"""The one reader of tables. Every input goes through it, so each way of saving a file is handled once."""

from waal.io.tables.table import Table, read_table

__all__ = ["Table", "read_table"]
