"""Longline bycatch of albatrosses, from hooks and bird maps to the fate of a colony."""

import sys

from waal.pipeline.interrupts import quieten_interrupts

quieten_interrupts()

from lazy_loader import attach_stub  # noqa: E402

from waal.compat.moved import MovedModules  # noqa: E402

sys.meta_path.insert(0, MovedModules())

# Each package's front is listed in its __init__.pyi, and a name is imported when it is first used.
__getattr__, __dir__, _ = attach_stub(__name__, __file__)
__all__ = ["Results", "Step", "StudyError", "assess_risk", "load_study", "run_scenarios", "run_step"]
