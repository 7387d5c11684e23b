from .fitting import bootstrap as bootstrap, fit_each as fit_each
from .spread import deaths_table as deaths_table, with_spread as with_spread
from .tables import (
    all_parameters as all_parameters,
    check_table as check_table,
    errors_and_series as errors_and_series,
    main_key as main_key,
    yearly_table as yearly_table,
)
