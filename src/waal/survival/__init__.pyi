from .effort import principal_components as principal_components, regress_on_effort as regress_on_effort
from .fit_tests import goodness_of_fit as goodness_of_fit, goodness_of_fit_by_group as goodness_of_fit_by_group
from .fitting import fit_model as fit_model
from .histories import Histories as Histories
from .model import Model as Model
from .selection import (
    Fitter as Fitter,
    all_coefficients as all_coefficients,
    all_estimates as all_estimates,
    best_yearly_model as best_yearly_model,
    model_table as model_table,
)
