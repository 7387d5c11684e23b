"""The viability model of Baker & Wise (2005)."""
