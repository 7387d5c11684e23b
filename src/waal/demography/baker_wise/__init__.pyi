from .analyses import (
    bearable_bpue as bearable_bpue,
    drawn_runs as drawn_runs,
    rate_table as rate_table,
    run_summary as run_summary,
    sweep as sweep,
)
