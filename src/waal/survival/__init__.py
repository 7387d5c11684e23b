"""Capture-recapture models, tests of their fit, and survival against effort. Pure maths: nothing here touches a file."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
__all__ = ["Histories", "Model", "fit_model"]
