"""The individual-based model of pair bonds of Mills & Ryan (2005)."""
