"""One model per YAML file, and the strict loader that fills them."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
