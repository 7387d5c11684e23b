"""The density-dependent hindcast of Tuck et al. (2001)."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
