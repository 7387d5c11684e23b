from .figures import gain_figure as gain_figure, recovery_figure as recovery_figure, widowing_figure as widowing_figure
from .sentences import (
    implied_sentences as implied_sentences,
    scope_sentences as scope_sentences,
    widowing_sentences as widowing_sentences,
)
from .stored_runs import StoredRuns as StoredRuns
from .study import gain_by_year as gain_by_year, recovery as recovery, scenario_widowing as scenario_widowing
from .widowing import implied_longlining as implied_longlining
