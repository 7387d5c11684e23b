from .agreement import doubts as doubts
from .bycatch import METHOD_STEPS as METHOD_STEPS
from .scenarios import BASELINE as BASELINE, NO_BYCATCH as NO_BYCATCH, RECENT as RECENT
