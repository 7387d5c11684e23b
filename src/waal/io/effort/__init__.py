"""Fishing effort from the agencies' layouts, plain tables and rasters, with a ledger of every row."""
