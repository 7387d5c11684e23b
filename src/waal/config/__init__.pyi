from .bycatch import METHOD_STEPS as METHOD_STEPS
from .doubtful import doubts as doubts
from .scenarios import BASELINE as BASELINE, NO_BYCATCH as NO_BYCATCH, RECENT as RECENT
