"""Each step's glue: joins a study and its stored results to the maths."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
__all__ = ["build_scenarios"]
