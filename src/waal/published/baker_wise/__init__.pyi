from .analyses import (
    bearable_bpue as bearable_bpue,
    drawn_runs as drawn_runs,
    rate_table as rate_table,
    run_summary as run_summary,
    sweep as sweep,
)
from .figures import distributions_figure as distributions_figure, sweep_figure as sweep_figure
from .sentences import viability_sentences as viability_sentences
from .study import viability_inputs as viability_inputs
