"""Runs numbered scripts: what is out of date, and how results reach the disk. It knows no albatross."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
