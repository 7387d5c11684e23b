"""Longline bycatch of albatrosses, from hooks and bird maps to the fate of a colony."""

import sys

from waal.interrupts import quieten_interrupts

quieten_interrupts()

from waal.compat.moved import MovedModules  # noqa: E402

sys.meta_path.insert(0, MovedModules())
