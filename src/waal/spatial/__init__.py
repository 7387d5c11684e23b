"""The grid, conservative regridding, bird maps and overlap. Pure maths: nothing here touches a file."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
__all__ = ["Birds", "Effort", "Grid", "assign_regions", "overlap_indices"]
