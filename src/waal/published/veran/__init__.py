"""Capture-recapture, and survival against effort, after Veran et al. (2007). Its home is `waal.published.veran`."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
__all__ = ["Histories", "Model", "fit_model"]
