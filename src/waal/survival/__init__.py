"""Capture-recapture models, tests of their fit, and survival against effort. Pure maths: nothing here touches a file."""

from waal.survival.fitting import fit_model
from waal.survival.histories import Histories
from waal.survival.model import Model

__all__ = ["Histories", "Model", "fit_model"]
