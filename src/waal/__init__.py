"""Longline bycatch of albatrosses, from hooks and bird maps to the fate of a colony."""

import sys

from waal.moved import MovedModules

sys.meta_path.append(MovedModules())
