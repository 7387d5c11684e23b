"""The individual-based model of pair bonds of Mills & Ryan (2005)."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
