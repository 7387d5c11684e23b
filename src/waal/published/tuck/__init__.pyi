from .figures import females_figure as females_figure, fit_figure as fit_figure, hypotheses_figure as hypotheses_figure
from .fitting import bootstrap as bootstrap, fit_each as fit_each
from .sentences import hindcast_sentences as hindcast_sentences
from .study import (
    FEWEST_COUNTS as FEWEST_COUNTS,
    counts_in_span as counts_in_span,
    hindcast_problems as hindcast_problems,
)
from .tables import (
    all_parameters as all_parameters,
    check_table as check_table,
    deaths_table as deaths_table,
    errors_and_series as errors_and_series,
    main_key as main_key,
    with_spread as with_spread,
    yearly_table as yearly_table,
)
