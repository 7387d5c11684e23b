from .fitting import bootstrap as bootstrap, fit_each as fit_each
from .tables import (
    all_parameters as all_parameters,
    check_table as check_table,
    deaths_table as deaths_table,
    errors_and_series as errors_and_series,
    main_key as main_key,
    with_spread as with_spread,
    yearly_table as yearly_table,
)
